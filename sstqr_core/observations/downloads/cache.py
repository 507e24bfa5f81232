"""The user's folder of downloaded files."""

import os
from collections.abc import Collection
from pathlib import Path

import platformdirs

from sstqr_core.observations.metrics import DEFAULT_METRIC, METRICS, Metric

AIRDATA_URL = "https://aqs.epa.gov/aqsweb/airdata/"
YEARLY = METRICS[DEFAULT_METRIC]
"""It stands for all yearly metrics, which share one file."""


def cache_folder() -> Path:
    return Path(os.environ.get("SSTQR_CACHE_DIR") or platformdirs.user_cache_path("sstqr", False))


def file_name(year: int | str, metric: Metric = YEARLY) -> str:
    """Of AirData's file for that metric. Its daily file has no 1-hour maxima."""
    if not metric.is_daily:
        return f"annual_conc_by_monitor_{year}.zip"
    return f"{'daily' if metric.hours == 8 else 'hourly'}_44201_{year}.zip"


def cached_path(year: int, metric: Metric = YEARLY) -> Path:
    return cache_folder() / file_name(year, metric)


def cached_files(years: Collection[int] | None = None, metric: Metric = YEARLY) -> dict[int, Path]:
    """By year, earliest first."""
    paths = sorted(cache_folder().glob(file_name("[0-9]" * 4, metric)))
    by_year = {int(path.stem[-4:]): path for path in paths}
    return {year: path for year, path in by_year.items() if years is None or year in years}
