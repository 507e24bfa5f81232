"""A study region: where a posterior may be asked, and what its maps show."""

import threading
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike

from sstqr_core.geography.atlas import US_CODE, outlines
from sstqr_core.geography.projection import Projection

EDGE_TOLERANCE = 50_000
"""Metres beyond the edge that still count as inside, for monitors on coasts and lakes."""
_OUTLINE_ERROR = 2_000
_OFFSHORE = 20_000
# A prepared geometry builds its index on first use, and regions are shared between threads.
_GEOS_LOCK = threading.Lock()


@dataclass(frozen=True, eq=False)
class Region:
    name: str
    label: str
    projection: Projection
    extent: shapely.Geometry
    """Where questions are answered, in projected metres."""
    outline: shapely.Geometry
    """What a map shows. For a box it is the land inside ``extent``."""
    codes: tuple[str, ...] = ()
    """FIPS codes of the states or counties that make it up; none for a box."""

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        return self.extent.bounds

    def contains(self, lon: ArrayLike, lat: ArrayLike) -> np.ndarray:
        return self._within(EDGE_TOLERANCE, lon, lat)

    def shows(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """Which projected points lie inside the outline."""
        with _GEOS_LOCK:
            shapely.prepare(self.outline)
            return shapely.contains_xy(self.outline, x, y)

    def covers(self, lon: ArrayLike, lat: ArrayLike) -> np.ndarray:
        """Which homes are on the map: those that it shows, or just off a shore that it shows."""
        lon, lat = np.asarray(lon, float), np.asarray(lat, float)
        x, y = self.projection.forward(lon, lat)
        covered = self.shows(x, y)
        left, bottom, right, top = self.bounds
        margin = _OFFSHORE if self.codes else 0
        across = (left - margin <= x) & (x <= right + margin)
        doubtful = np.flatnonzero(~covered & across & (bottom - margin <= y) & (y <= top + margin))
        with _GEOS_LOCK:
            points = shapely.points(x[doubtful], y[doubtful])
            near = doubtful[shapely.dwithin(self.outline, points, _OFFSHORE)]
        covered[near] = ~is_on_land(lon[near], lat[near])
        return covered

    def selects(self, site: ArrayLike, lon: ArrayLike, lat: ArrayLike) -> np.ndarray:
        """Which monitors belong here: by the codes in an AQS id, or else by position."""
        near = self.contains(lon, lat)
        if not self.codes:
            return near
        ids = pd.Series(np.asarray(site), dtype=str)
        is_aqs = ids.str.fullmatch(r"(\d\d|CC)-\d{3}-\d{4}").to_numpy(bool)
        by_code = ids.str.replace("-", "").str.startswith(self.codes).to_numpy(bool)
        if is_aqs.all():
            return near & by_code
        return near & np.where(is_aqs, by_code, self._in_or_offshore(lon, lat))

    def _in_or_offshore(self, lon: ArrayLike, lat: ArrayLike) -> np.ndarray:
        """False on a neighbour's land, beyond the error of the outlines."""
        return self._within(_OUTLINE_ERROR, lon, lat) | ~is_on_land(lon, lat)

    def _within(self, distance: float, lon: ArrayLike, lat: ArrayLike) -> np.ndarray:
        x, y = self.projection.forward(lon, lat)
        finite = np.isfinite(x + y)
        points = shapely.points(np.where(finite, x, 0), np.where(finite, y, 0))
        with _GEOS_LOCK:
            shapely.prepare(self.extent)
            return np.asarray(finite & shapely.dwithin(self.extent, points, distance))


def is_on_land(lon: ArrayLike, lat: ArrayLike) -> np.ndarray:
    states = outlines("states").outline
    countries = outlines("countries")
    land = shapely.STRtree([*states, *countries.outline[countries.code != US_CODE]])
    points = shapely.points(np.asarray(lon, float), np.asarray(lat, float))
    return np.isin(np.arange(len(points)), land.query(points, "within")[0])
