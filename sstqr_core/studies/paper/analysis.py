"""One fit, boiled down to the maps and regional draws that the report needs."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.geography import Grid, Spot, regions_within
from sstqr_core.observations import METRICS
from sstqr_core.posterior import (
    MAP_KINDS,
    MapKind,
    MapSetting,
    Posterior,
    Scale,
    fit,
    maps_of,
    region_of,
)
from sstqr_core.posterior.questions.locating import points_over
from sstqr_core.scheduling.tasks import Task
from sstqr_core.studies.paper.sources import Case

MAP_YEARS = (2006, 2010, 2015)
SLOPE_LEVELS = (0.25, 0.5, 0.75)


@dataclass
class Analysis:
    years: tuple[int, ...]
    source: str
    cautions: list[str]
    monitors: list[Spot]
    grid: Grid
    scales: dict[str, Scale]
    maps: dict[tuple[str, float], np.ndarray]
    """By kind and by year, or by τ for slopes."""
    slopes: dict[str, np.ndarray]
    """By region's name: draws of its average median slope."""
    chances: dict[str, np.ndarray]
    """By region's name: draws of its threshold quantile, averaged over area and `MAP_YEARS`."""


def panels_of(kind: MapKind) -> tuple[str, tuple[float, ...]]:
    """What differs between the panels of a figure, and its value in each."""
    return ("tau", SLOPE_LEVELS) if kind.has_window else ("year", MAP_YEARS)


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
    maps, metric, region = maps_of(posterior), METRICS[posterior.metric], region_of(posterior)
    first, last = posterior.period
    years = [year for year in MAP_YEARS if first <= year <= last]
    views = ("ozone", "slope") if metric.is_mean else ("threshold",)
    rasters: dict[tuple[str, float], np.ndarray] = {}
    for view in views:
        field, panels = panels_of(MAP_KINDS[view])
        for at in years if field == "year" else panels:
            year, tau = (at, 0.5) if field == "year" else (last, at)
            rasters[view, at] = MAP_KINDS[view].values(
                maps, MapSetting(year, tau, metric.threshold, since=first)
            )
    kind = "Climate region" if region.name == "conus" else "California region"
    names = [region.name, *(each.name for each in regions_within(region)[kind])]
    has_chances = years and not metric.is_mean and kind == "California region"
    return Analysis(
        posterior.years,
        posterior.source,
        ["Simulated data."] * posterior.simulated + posterior.cautions,
        [Spot(*position) for position in np.unique(rows[["lon", "lat"]], axis=0)],
        maps.grid,
        {view: MAP_KINDS[view].scale(maps) for view in views},
        rasters,
        {name: posterior.area_average(name)["slope"].to_numpy().ravel() for name in names},
        {name: _chance(posterior, name, years, metric.threshold) for name in names if has_chances},
    )


def _chance(posterior: Posterior, name: str, years: list[int], threshold: float) -> np.ndarray:
    points = points_over(region_of(posterior), name)
    draws = posterior.threshold_quantile(points.lon[::3], points.lat[::3], years, threshold)
    return draws.mean(["point", "year"]).to_numpy().ravel()
