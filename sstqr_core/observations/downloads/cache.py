"""The user's folder of downloaded files."""

import os
from collections.abc import Collection
from pathlib import Path

import platformdirs

AIRDATA_URL = "https://aqs.epa.gov/aqsweb/airdata/"
_PREFIX = "annual_conc_by_monitor_"


def cache_folder() -> Path:
    return Path(os.environ.get("SSTQR_CACHE_DIR") or platformdirs.user_cache_path("sstqr", False))


def annual_path(year: int) -> Path:
    return cache_folder() / f"{_PREFIX}{year}.zip"


def cached_files(years: Collection[int] | None = None) -> dict[int, Path]:
    """By year, earliest first."""
    paths = sorted(cache_folder().glob(f"{_PREFIX}{'[0-9]' * 4}.zip"))
    by_year = {int(path.stem.removeprefix(_PREFIX)): path for path in paths}
    return {year: path for year, path in by_year.items() if years is None or year in years}
