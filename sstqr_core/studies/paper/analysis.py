"""One fit, boiled down to the maps and regional draws that the report needs."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.geography import regions_within
from sstqr_core.metrics import METRICS
from sstqr_core.posterior.fitting import fit
from sstqr_core.posterior.locating import points_over
from sstqr_core.posterior.maps import Maps
from sstqr_core.posterior.posterior import Posterior, region_of
from sstqr_core.scheduling.tasks import Task
from sstqr_core.studies.paper.sources import Case

MAP_YEARS = (2006, 2010, 2015)
SLOPE_LEVELS = (0.25, 0.5, 0.75)


@dataclass
class Analysis:
    years: tuple[int, ...]
    source: str
    cautions: list[str]
    monitors: np.ndarray
    bounds: tuple[float, float, float, float]
    maps: dict[tuple[str, float], np.ndarray]
    """By kind and by year, or by τ for slopes."""
    slopes: dict[str, np.ndarray]
    """By region's name: draws of its average median slope."""
    chances: dict[str, np.ndarray]
    """By region's name: draws of its threshold quantile, averaged over area and `MAP_YEARS`."""


def analysis_tasks(tables: dict[Case, pd.DataFrame], arguments: dict[str, Any]) -> list[Task]:
    # Attributes go apart from their table, so that they count in telling tasks from each other.
    return [partial(analyse, rows, rows.attrs, arguments) for rows in tables.values()]


def analyse(rows: pd.DataFrame, attrs: dict, arguments: dict[str, Any]) -> Analysis | str:
    """Or why the fit was refused."""
    rows.attrs = attrs
    try:
        posterior = fit(rows, **arguments)
    except SSTQRError as error:
        return str(error)
    maps, metric, region = Maps(posterior), METRICS[posterior.metric], region_of(posterior)
    years = [year for year in MAP_YEARS if posterior.period[0] <= year <= posterior.period[1]]
    rasters: dict[tuple[str, float], np.ndarray] = {}
    if metric.is_mean:
        rasters |= {("ozone", year): maps.ozone(year, 0.5) for year in years}
        rasters |= {("slope", tau): maps.slope(tau) for tau in SLOPE_LEVELS}
    else:
        rasters |= {("threshold", year): maps.threshold(year, metric.threshold) for year in years}
    kind = "Climate region" if region.name == "conus" else "California region"
    names = [region.name, *(each.name for each in regions_within(region)[kind])]
    has_chances = years and not metric.is_mean and kind == "California region"
    return Analysis(
        posterior.years,
        posterior.source,
        ["Simulated data."] * posterior.simulated + posterior.cautions,
        np.unique(region.projection.points(rows.lon, rows.lat), axis=0),
        maps.grid.bounds,
        rasters,
        {name: posterior.area_average(name)["slope"].to_numpy().ravel() for name in names},
        {name: _chance(posterior, name, years, metric.threshold) for name in names if has_chances},
    )


def _chance(posterior: Posterior, name: str, years: list[int], threshold: float) -> np.ndarray:
    points = points_over(region_of(posterior), name)
    draws = posterior.threshold_quantile(points.lon[::3], points.lat[::3], years, threshold)
    return draws.mean(["point", "year"]).to_numpy().ravel()
