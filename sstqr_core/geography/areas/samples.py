"""The points that stand for areas on a map, and how much each counts."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import shapely
from scipy import sparse

from sstqr_core.geography.areas.census import Area, everyone, residents, residents_in
from sstqr_core.geography.features import visible
from sstqr_core.geography.region import Region, is_on_land

# Outlines are not exact, so where they decide, this share on the map counts as the whole.
_NEARLY_ALL = 0.99
# About this many points of land are shared among the areas, within these limits for each.
_LAND_POINTS, _FEWEST_EACH, _MOST_EACH = 50_000, 16, 5_000
_MOST_CANDIDATES = 250_000


@dataclass(frozen=True, eq=False)
class Samples:
    areas: tuple[Area, ...]
    xy: np.ndarray
    """(point, 2), in the map's metres."""
    people: sparse.csr_array
    """(area, point)."""
    weights: sparse.csr_array
    """(area, point), of a mean. A row sums to one, or is empty for an area off the map."""
    covered: np.ndarray
    """By area: the share of its people that is on the map, or of a polygon's land if less."""

    @cached_property
    def population(self) -> np.ndarray:
        return self.people.sum(axis=1)

    @property
    def is_mapped(self) -> np.ndarray:
        return np.diff(self.weights.indptr) > 0

    def of(self, rows: slice) -> "Samples":
        """Some of the areas, with only their own points."""
        people, weights = self.people[rows], self.weights[rows]
        used = np.union1d(people.indices, weights.indices)
        return Samples(
            self.areas[rows], self.xy[used], people[:, used], weights[:, used], self.covered[rows]
        )


def sample(areas: Sequence[Area], region: Region, *, by_land: bool = False) -> Samples:
    """Areas of one kind. One in which nobody is known to live is averaged by land."""
    is_polygon = areas[0].polygon is not None
    homes = _homes_in_polygons(areas, region) if is_polygon else _homes_in_counties(areas, region)
    in_all = np.bincount(homes.row, homes.people, len(areas))
    homes = homes[homes.is_covered]
    population = np.bincount(homes.row, homes.people, len(areas))
    covered = np.divide(population, in_all, out=np.ones(len(areas)), where=in_all > 0)
    if is_polygon:
        covered = np.minimum(covered, _land_covered(areas, region))
    if is_polygon or not region.codes:
        covered[covered >= _NEARLY_ALL] = 1

    x, y = region.projection.forward(homes.lon, homes.lat)
    points = homes.assign(x=x, y=y, weight=homes.people.astype(float))
    land = _land(areas, np.flatnonzero(by_land | (population == 0)), region)
    points.loc[points.row.isin(land.row), "weight"] = 0
    points = pd.concat([points, land.assign(people=0)])
    xy, column = np.unique(points[["x", "y"]].to_numpy(float), axis=0, return_inverse=True)

    def matrix(values: pd.Series) -> sparse.csr_array:
        at = points.row.to_numpy(int), column.ravel()
        result = sparse.csr_array((values.to_numpy(float), at), shape=(len(areas), len(xy)))
        result.eliminate_zeros()
        return result

    weights = matrix(points.weight / points.groupby("row").weight.transform("sum"))
    is_mapped = np.diff(weights.indptr) > 0
    return Samples(tuple(areas), xy, matrix(points.people), weights, covered * is_mapped)


def _homes_in_counties(areas: Sequence[Area], region: Region) -> pd.DataFrame:
    row_of = {county: row for row, area in enumerate(areas) for county in area.counties}
    homes = residents().assign(is_covered=residents_in(region))
    homes = homes[homes.county.isin(row_of)]
    return homes.assign(row=homes.county.map(row_of)).drop(columns="county")


def _homes_in_polygons(areas: Sequence[Area], region: Region) -> pd.DataFrame:
    lon, lat, people = everyone()[["lon", "lat", "people"]].to_numpy().T
    # The points lie on round hundredths, as borders often do. Moved a hair, each is on one side.
    tree = shapely.STRtree(shapely.points(lon + 1e-7, lat + 2e-7))
    row, at = tree.query([area.polygon for area in areas], "contains")
    homes = pd.DataFrame({"row": row, "lon": lon[at], "lat": lat[at], "people": people[at]})
    return homes.assign(is_covered=region.covers(homes.lon, homes.lat))


def _land(areas: Sequence[Area], rows: np.ndarray, region: Region) -> pd.DataFrame:
    """Evenly spread points of the map's land in those areas: ``row``, ``x``, ``y``, ``weight``."""
    count = int(np.clip(_LAND_POINTS / len(areas), _FEWEST_EACH, _MOST_EACH))
    frame, parts = region.outline.envelope, [np.empty((0, 4))]
    for row in rows:
        if areas[row].polygon is None:
            shapes = shapely.make_valid([region.projection.project(areas[row].outline)])
        else:
            shapes = visible([areas[row].outline], region.projection, frame)
        points = _lattice(shapely.union_all(shapely.intersection(shapes, frame)), count)
        parts.append(np.column_stack([np.full(len(points), row), points]))
    land = pd.DataFrame(np.vstack(parts), columns=["row", "x", "y", "weight"]).astype({"row": int})
    is_shown = pd.Series(region.shows(land.x.to_numpy(), land.y.to_numpy()))
    # A small place on a shore can lie wholly beyond the simplified coast.
    is_offshore = ~is_shown.groupby(land.row).transform("any")
    if is_offshore.any():
        lon, lat = region.projection.inverse(land.x[is_offshore], land.y[is_offshore])
        is_shown[is_offshore] = region.covers(lon, lat)
    return land[is_shown]


def _land_covered(areas: Sequence[Area], region: Region) -> np.ndarray:
    """The share of each polygon's land that is on the map, to a percent or two."""
    count = int(np.clip(_LAND_POINTS / len(areas), _FEWEST_EACH, 1_000))
    lattices = [_lattice(area.outline, count) for area in areas]
    row = np.repeat(np.arange(len(areas)), [len(each) for each in lattices])
    lon, lat, weight = np.vstack(lattices).T
    weight = weight * np.cos(np.radians(lat))
    is_shown = region.shows(*region.projection.forward(lon, lat))
    is_land = is_shown.copy()
    is_land[~is_shown] = is_on_land(lon[~is_shown], lat[~is_shown])
    shown, land = (np.bincount(row, weight * each, len(areas)) for each in (is_shown, is_land))
    return np.divide(shown, land, out=np.ones(len(areas)), where=land > 0)


def _lattice(shape: shapely.Geometry, count: int) -> np.ndarray:
    """About ``count`` rows of x, y and the area that each stands for. Every part gets a point."""
    rows = [np.empty((0, 3))]
    for part in shapely.get_parts(shape):
        if part.area > 0:
            low, high = np.reshape(part.bounds, (2, 2))
            step = np.sqrt(max(shape.area / count, (high - low).prod() / _MOST_CANDIDATES))
            cells = np.clip(np.round((high - low) / step), 1, _MOST_CANDIDATES).astype(int)
            axes = (
                np.linspace(*ends, 2 * n + 1)[1::2]
                for *ends, n in zip(low, high, cells, strict=True)
            )
            x, y = np.meshgrid(*axes)
            inside = shapely.contains_xy(part, x, y)
            xy = np.column_stack([x[inside], y[inside]])
            xy = xy if len(xy) else shapely.get_coordinates(part.representative_point())
            rows.append(np.column_stack([xy, np.full(len(xy), part.area / len(xy))]))
    return np.vstack(rows)
