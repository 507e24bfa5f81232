"""Elevation, population density and nearness to the coast, on any grid in the world."""

from functools import cache

import numpy as np
from scipy import ndimage

from sstqr_core.files import shipped
from sstqr_core.geography.projection import Projection

_CELLS_A_DEGREE = 12
_EARTH_RADIUS = 6_371_000.0
# Only points this far apart are projected. Between them the error is some tens of metres.
_MESH_STEP = 40_000.0
_DENSITY_RADII = {"population_5km": 5_000.0, "population_40km": 40_000.0}
_TRUNCATE = 4.0


def covariate_rasters(
    projection: Projection, x: np.ndarray, y: np.ndarray
) -> dict[str, np.ndarray]:
    """Finite float32 rasters, shaped (y, x), at cell centres that are evenly spaced in metres.

    - ``elevation``: the square root of metres above the sea, and 0 at or below it.
    - ``population_5km``, ``population_40km``: log1p of people a square km, smoothed with a
      Gaussian whose standard deviation is half that radius.
    - ``coast``: 1 on the sea and the Great Lakes, falling by a factor of e every 25 km inland.
    """
    x, y = np.asarray(x, float), np.asarray(y, float)
    mesh_x, mesh_y = (_covering(axis, _MESH_STEP, 0) for axis in (x, y))
    mesh = _directions(*projection.inverse(*np.meshgrid(mesh_x, mesh_y)))
    # Unlike longitudes, directions can be interpolated across the date line and the poles.
    metres, coast = _terrain_at(*(_resample(part, mesh_x, mesh_y, x, y) for part in mesh))
    points, people = _people_near(projection, mesh)
    densities = {
        name: np.log1p(_density(points, people, x, y, radius / 2))
        for name, radius in _DENSITY_RADII.items()
    }
    return {"elevation": np.sqrt(metres), **densities, "coast": coast}


@cache
def _terrain() -> list[tuple[np.ndarray, np.ndarray]]:
    """For height and the coast: codes from the north-west corner on, and what each stands for."""
    with np.load(shipped("covariates", "terrain.npz")) as table:
        return [
            (table[name], table[f"{name}_values"].astype(np.float32))
            for name in ("height", "coast")
        ]


@cache
def world_people() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Longitudes, latitudes and people. The file holds the bytes of little-endian integers."""
    with np.load(shipped("covariates", "people.npz")) as table:
        planes = table["planes"]
    lat_steps, lon_steps, people = np.stack(list(planes.swapaxes(0, 1)), -1).view("<i4")[..., 0]
    return lon_steps.cumsum() / 100, lat_steps.cumsum() / 100, people


def _directions(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """Unit vectors on the first axis. What is off the globe goes to the empty South Pole."""
    known = np.isfinite(lon) & np.isfinite(lat)
    lon = np.radians(np.where(known, lon, 0), dtype=np.float32)
    lat = np.radians(np.where(known, lat, -90), dtype=np.float32)
    return np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _covering(axis: np.ndarray, step: float, margin: int) -> np.ndarray:
    """An ascending axis that reaches ``margin`` steps or more beyond each end of ``axis``."""
    return axis.min() + step * np.arange(-margin, int(np.ptp(axis) / step) + margin + 2)


def _resample(
    field: np.ndarray, from_x: np.ndarray, from_y: np.ndarray, x: np.ndarray, y: np.ndarray
) -> np.ndarray:
    for axis, (old, new) in {1: (from_x, x), 0: (from_y, y)}.items():
        position = (new - old[0]) / (old[1] - old[0])
        below = np.clip(position.astype(int), 0, len(old) - 2)
        share = np.clip(position - below, 0, 1).astype(np.float32)
        field = _mix(
            field.take(below, axis), field.take(below + 1, axis), np.expand_dims(share, 1 - axis)
        )
    return field


def _mix(start: np.ndarray, end: np.ndarray, share: np.ndarray) -> np.ndarray:
    """Overwrites ``end``: on a large grid, allocating costs more than the arithmetic."""
    end -= start
    end *= share
    end += start
    return end


def _terrain_at(a: np.ndarray, b: np.ndarray, up: np.ndarray) -> list[np.ndarray]:
    """Height and nearness to the coast, bilinearly, in the directions given."""
    rows, columns = 180 * _CELLS_A_DEGREE, 360 * _CELLS_A_DEGREE
    row = np.clip(np.arctan2(np.sqrt(a * a + b * b), up) * (rows / np.pi) - 0.5, 0, rows - 1.001)
    column = np.arctan2(b, a) * (rows / np.pi) + (rows - 0.5)
    top, left = np.floor(row), np.floor(column)
    row -= top
    column -= left
    start = top.astype(np.intp) * columns
    west = start + np.where(left < 0, columns - 1, left).astype(np.intp)
    east = start + np.where(left >= columns - 1, 0, left + 1).astype(np.intp)
    fields = []
    for codes, values in _terrain():
        north, south = (
            _mix(values.take(part.take(west)), values.take(part.take(east)), column)
            for part in (codes, codes[1:])
        )
        fields.append(_mix(north, south, row))
    return fields


def _people_near(projection: Projection, mesh: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Projected points and their people, in a cap of the globe that holds the mesh and more."""
    lon, lat, people = world_people()
    centre = mesh[:, mesh.shape[1] // 2, mesh.shape[2] // 2]
    reach = np.arccos(np.clip(np.tensordot(centre, mesh, 1).min(), -1, 1))
    reach += 2 * _TRUNCATE * max(_DENSITY_RADII.values()) / _EARTH_RADIUS
    near = centre @ _directions(lon, lat) >= np.cos(min(reach, np.pi))
    return projection.points(lon[near], lat[near]), people[near]


def _density(
    points: np.ndarray, people: np.ndarray, x: np.ndarray, y: np.ndarray, spread: float
) -> np.ndarray:
    """People a square km, smoothed with a Gaussian of standard deviation ``spread``."""
    cell = max(np.ptp(axis) / max(len(axis) - 1, 1) for axis in (x, y))
    step = max(cell, spread / 2)
    margin = int(np.ceil(_TRUNCATE * spread / step)) + 1
    bins_x, bins_y = _covering(x, step, margin), _covering(y, step, margin)
    position = (points - [bins_x[0], bins_y[0]]) / step
    inside = ((position >= 0) & (position < [len(bins_x) - 1, len(bins_y) - 1])).all(axis=1)
    (across, up), (column, row) = np.modf(position[inside].T)
    corner = (row * len(bins_x) + column).astype(np.intp)
    density = people[inside] / (step / 1000) ** 2
    field = np.zeros((len(bins_y), len(bins_x)), np.float32)
    for rise, share_y in ((0, 1 - up), (len(bins_x), up)):
        for run, share_x in ((0, 1 - across), (1, across)):
            shares = (density * share_y * share_x).astype(np.float32)
            np.add.at(field.ravel(), corner + rise + run, shares)
    # Sharing a point among four cells has already spread it, by a variance of a sixth of a cell.
    rest = np.sqrt(max((spread / step) ** 2 - 1 / 6, 0))
    field = ndimage.gaussian_filter(field, rest, mode="constant", truncate=_TRUNCATE)
    return _resample(field, bins_x, bins_y, x, y)
