"""Maps as labelled arrays, and the exact map that every draw at every cell gives."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyproj
import xarray as xr
from threadpoolctl import threadpool_limits

from sstqr_core.errors import SSTQRError
from sstqr_core.geography import Grid, Projection, find_region, outline_in
from sstqr_core.posterior.maps.kind import Column, MapSetting, Quantity
from sstqr_core.posterior.maps.kinds import QUANTITIES
from sstqr_core.posterior.questions import checks
from sstqr_core.posterior.questions.bands import mean_and_band
from sstqr_core.posterior.questions.draws import Draws, LocalDraws
from sstqr_core.posterior.questions.locating import locate, points_over
from sstqr_core.posterior.questions.points import Points
from sstqr_core.scheduling.threads import in_parallel


def quantity_named(name: str) -> Quantity:
    if not isinstance(name, str) or name not in QUANTITIES:
        raise SSTQRError(f"Unknown map {name!r}. Choose one of {', '.join(QUANTITIES)}.")
    return QUANTITIES[name]


def checked_setting(
    draws: Draws,
    kind: Quantity,
    year: float | None,
    tau: float,
    threshold: float | None,
    weather: bool,
    since: float | None,
) -> MapSetting:
    """The options of `Posterior.map`, with their defaults filled in."""
    if "year" not in kind.uses_in(draws.time, since) and since is None:
        year = None
    if kind.has_window:
        start, end = (checks.one("year", each) for each in draws.window(year, since))
        year, since = end, start
    level = draws.checked_threshold(draws.metric.threshold if threshold is None else threshold)
    return MapSetting(
        checks.one("year", draws.checked_years(year)),
        checks.one("τ", checks.quantile_levels(tau)),
        level,
        bool(weather) and "weather" in kind.uses,
        since if kind.has_window else None,
    )


def map_with_bounds(draws: Draws, kind: Quantity, at: MapSetting, region: str | None) -> xr.Dataset:
    """The mean and 90% bounds of the draws, as `predict` gives them, on the page's own cells."""
    grid, projection = Grid.over(draws.region), draws.region.projection
    if region is not None:
        points_over(draws.region, region)  # Which refuses a region that is mostly off the map.
        grid = grid.within(outline_in(find_region(region), projection)).cropped()

    def summarise(part: Points) -> np.ndarray:
        return mean_and_band(kind.draws(LocalDraws(draws, part), at).reshape(len(part), -1))

    cells = locate(draws, *projection.inverse(*grid.xy.T), None)
    with threadpool_limits(1, "blas"):
        parts = (part for _, part in cells.batches(draws.points_at_once))
        summary = grid.raster(np.hstack(list(in_parallel(summarise, parts))))
    if draws.count == 1:
        summary[1:] = np.nan
    return as_dataset(grid, projection, kind.bounded(draws, at, summary))


def as_dataset(grid: Grid, projection: Projection, columns: Mapping[str, Column]) -> xr.Dataset:
    """By the CF conventions, with NaN outside the grid's mask."""
    yx, (lon, lat) = ("y", "x"), projection.inverse(*np.meshgrid(grid.x, grid.y))
    variables = {
        name: (
            yx,
            np.where(grid.mask, column.values, np.nan),
            {"units": column.units, "long_name": column.long_name, "grid_mapping": "crs"},
        )
        for name, column in columns.items()
    }
    coordinates: dict[str, Any] = {
        "x": ("x", grid.x, {"standard_name": "projection_x_coordinate", "units": "m"}),
        "y": ("y", grid.y, {"standard_name": "projection_y_coordinate", "units": "m"}),
        "lon": (yx, lon, {"standard_name": "longitude", "units": "degrees_east"}),
        "lat": (yx, lat, {"standard_name": "latitude", "units": "degrees_north"}),
        "crs": ((), np.int32(0), pyproj.CRS(projection.proj4).to_cf()),
    }
    return xr.Dataset(variables, coordinates, {"Conventions": "CF-1.8"})
