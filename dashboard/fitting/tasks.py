"""What jobs do. Each takes a progress function last, and returns JSON values."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from dashboard.fitting.messages import for_page
from dashboard.fitting.preview import table_previews
from dashboard.fitting.site_map import site_map
from sstqr_core import SSTQRError, fit, open_posterior, read_observations
from sstqr_core.cli import Selection
from sstqr_core.models import study_rows
from sstqr_core.observations import (
    AIRDATA_URL,
    DEFAULT_METRIC,
    METRICS,
    cached_path,
    checked_rows,
    parse_years,
    preview_observations,
)
from sstqr_core.posterior import maps_of

Progress = Callable[[str, float | None], None]
_SIMULATED_YEARS = range(3, 41)


def read_files(
    files: dict[Path, str], selection: Selection, table: Path, progress: Progress
) -> dict[str, Any]:
    """Write the observations to ``table``. ``files`` gives the name to show for each.

    A refusal is no error here: it is the result's ``question``, beside all that was understood.
    """
    progress("Reading", None)
    understood = preview_observations(list(files), **vars(selection))
    shown = table_previews(understood.tables, files)
    if understood.observations is not None:
        return shown | _keep(understood.observations, files, table)
    return shown | {
        "question": for_page(understood.question, files),
        "map": site_map(understood.sites),
    }


def read_from_epa(selection: Selection, table: Path, progress: Progress) -> dict[str, Any]:
    from sstqr_core.observations import fetch_years

    if not (years := selection.calendar_years):
        raise SSTQRError("Say which years to download in --years, such as 2015-2024.")
    metric, base_url = selection.wanted_metric, os.environ.get("SSTQR_BASE_URL") or AIRDATA_URL
    fetch_years(years, progress, base_url=base_url, metric=metric)
    files = {path: path.name for path in (cached_path(year, metric) for year in sorted(years))}
    return read_files(files, selection, table, progress)


def simulate(selection: Selection, table: Path, progress: Progress) -> dict[str, Any]:
    from sstqr_core.studies import SimulatedNetwork

    progress("Simulating", None)
    years = parse_years(selection.years or "2006-2015")
    if max(years) - min(years) + 1 not in _SIMULATED_YEARS:
        fewest, most = _SIMULATED_YEARS[0], _SIMULATED_YEARS[-1]
        raise SSTQRError(f"A simulation spans {fewest} to {most} years. Change --years.")
    region = selection.region or "conus"
    monitors = 300 if region == "conus" else 80
    network = SimulatedNetwork(region, monitors=monitors, years=(min(years), max(years)))
    return _keep(read_observations(network.observations, years=selection.years), {}, table)


def _keep(observations: pd.DataFrame, names: dict[Path, str], table: Path) -> dict[str, Any]:
    attrs, sites = observations.attrs, observations.drop_duplicates("site")
    unfitted: set[str] = set()
    is_daily = METRICS[attrs["metric"]].is_daily
    try:
        site_years = checked_rows(observations, DEFAULT_METRIC)[0] if is_daily else observations
        rows, region, left_out = study_rows(site_years, attrs.get("region"))
        unfitted = set(sites.site) - set(rows.site)
        counted = f"{rows.day_count.sum():,} days" if is_daily else f"{len(rows):,} values"
        summary = f"{counted} at {rows.site.nunique():,} sites · {region.label}"
        obstacle = ""
    except SSTQRError as error:
        summary, left_out, obstacle = "", [], for_page(str(error), names)
    attrs["source"] = for_page(attrs["source"], names)
    # What the fit leaves out must still be known when the account is gone.
    attrs["cautions"] = [for_page(line, names) for line in [*attrs["cautions"], *left_out]]
    observations.to_pickle(table)
    return {
        "summary": summary,
        "obstacle": obstacle,
        "range": _range_of(observations.value, "daily" if is_daily else "yearly"),
        "lines": [for_page(line, names) for line in attrs["account"]],
        "cautions": attrs["cautions"],
        "simulated": bool(attrs["simulated"]),
        "map": site_map(sites, unfitted),
    }


def _range_of(values: pd.Series, step: str) -> str:
    """A wrong unit or column shows here first."""
    lowest, median, highest = values.quantile([0, 0.5, 1])
    if lowest == highest:
        return f"Every {step} value is {median:.1f} ppb."
    span = f"from {lowest:.1f} to {highest:.1f} ppb"
    return f"{step.capitalize()} values run {span}; the median is {median:.1f}."


def fit_table(table: Path, arguments: dict[str, Any], output: Path, progress: Progress) -> None:
    observations = pd.read_pickle(table)
    progress("Preparing the model", None)
    posterior = fit(observations, progress=progress, **arguments)
    progress("Saving", None)
    posterior.save(output)


def check_posterior(path: Path, progress: Progress) -> None:
    """A file that would crash or exhaust its reader does so here, not in the server."""
    progress("Checking the posterior", None)
    maps_of(open_posterior(path)).ozone_range()


def hold_out(observations: pd.DataFrame, model: str, progress: Progress) -> dict[str, Any]:
    from sstqr_core.studies import trend_scores

    return trend_scores(observations, progress, model=model)
