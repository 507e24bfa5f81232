"""The basis of equation (2): cubic tensor B-splines at several spacings."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
import xarray as xr
from scipy import sparse
from scipy.spatial import KDTree

from sstqr_core.geography import Region
from sstqr_core.geography.region import EDGE_TOLERANCE

# Each level has this ratio to the next, and the finest would put this many knots on the region.
_RATIO = 3.0
_FINEST_KNOTS = 7_500
_LEVELS = 4
# One more level is added if the coarsest spacing is under this share of the region's width.
_COARSEST_SHARE = 0.15
# Spacings under this share of the median distance to the nearest monitor are dropped.
_FINEST_SHARE_OF_GAP = 0.25
_MARGIN_IN_SPACINGS = 1.3
_STORED = ("spacing", "knot_level", "knot_steps")
# A limit for stored lattices on the box around the knots, which for islands is mostly sea.
_MOST_CELLS = 50_000_000


@dataclass(frozen=True, eq=False)
class Lattice:
    """Knot 0 is the constant, at level 0. The others follow level by level, coarsest first."""

    spacing: np.ndarray
    """Metres, by level; infinite for the constant."""
    level: np.ndarray
    """By knot."""
    steps: np.ndarray
    """(knot, 2): a knot's position in units of its own spacing."""

    @classmethod
    def over(cls, region: Region, monitors: np.ndarray) -> "Lattice":
        corners = np.reshape(region.bounds, (2, 2))
        spacings = _spacings(region, monitors)
        steps = [np.zeros((1, 2), int)]
        for spacing in spacings:
            # Coarse levels must serve the whole tolerated margin; fine ones may fade out in it.
            margin = _MARGIN_IN_SPACINGS * spacing + min(EDGE_TOLERANCE, 2 * spacing)
            low, high = (corners + np.array([[-margin], [margin]])) // spacing
            mesh = np.mgrid[low[0] : high[0] + 1, low[1] : high[1] + 1].reshape(2, -1).T
            outline = shapely.simplify(shapely.get_parts(region.extent), spacing / 5)
            around = shapely.union_all(shapely.buffer(outline, margin, quad_segs=2))
            near = shapely.contains_xy(around, *(mesh * spacing).T)
            steps.append(mesh[near].astype(int))
        level = np.repeat(np.arange(len(steps)), [len(part) for part in steps])
        return cls(np.append(np.inf, spacings), level, np.concatenate(steps))

    @classmethod
    def from_arrays(cls, constants: xr.Dataset) -> "Lattice":
        spacing, level, steps = (constants[key].values for key in _STORED)
        cells = np.ptp(steps.astype(float), axis=0).prod()
        if not (len(spacing) <= _LEVELS + 2 and spacing.min() >= 1 and cells <= _MOST_CELLS):
            raise ValueError("no region has such a lattice")
        return cls(spacing, level, steps)

    def to_arrays(self) -> dict[str, tuple]:
        return {
            "spacing": ("lattice_level", self.spacing),
            "knot_level": ("knot", self.level),
            "knot_steps": (("knot", "axis"), self.steps),
        }

    def __len__(self) -> int:
        return len(self.level)

    def without_finest(self, region: Region, dropped: int) -> "Lattice":
        """Without the ``dropped`` finest spacings that ``region`` could have had."""
        levels = max(2, int((self.spacing > _finest(region) * _RATIO ** (dropped - 0.5)).sum()))
        kept = self.level < levels
        return Lattice(self.spacing[:levels], self.level[kept], self.steps[kept])

    @property
    def positions(self) -> np.ndarray:
        return self.steps * np.append(0, self.spacing[1:])[self.level, None]

    def design(self, xy: np.ndarray) -> sparse.csr_array:
        """Weights (point, knot). Each level's row has unit length, so its variance is even."""
        count = len(xy)
        weights, columns = [np.ones((count, 1))], [np.zeros((count, 1), np.int32)]
        for spacing, (corner, table) in zip(self.spacing[1:], self._tables, strict=True):
            cell, within = np.divmod(xy / spacing, 1)
            index = (cell - corner).astype(int)[..., None] + np.arange(-1, 3)
            index = np.clip(index, 0, np.array(table.shape)[:, None] - 1)
            column = table[index[:, 0, :, None], index[:, 1, None, :]].reshape(count, 16)
            along = _cubic_weights(within)
            weight = (along[:, 0, :, None] * along[:, 1, None, :]).reshape(count, 16) * (column > 0)
            length = np.sqrt(np.einsum("pk,pk->p", weight, weight))
            weights.append(weight / np.maximum(length, 0.05)[:, None])
            columns.append(column)
        data, indices = np.hstack(weights, dtype=np.float32), np.hstack(columns)
        starts = np.arange(count + 1, dtype=np.int32) * data.shape[1]
        design = sparse.csr_array((data.ravel(), indices.ravel(), starts), shape=(count, len(self)))
        design.eliminate_zeros()
        return design

    @cached_property
    def _tables(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """For each level, knot numbers by position, in a frame of zeros that mean no knot."""
        tables = []
        for level in range(1, len(self.spacing)):
            knots = np.flatnonzero(self.level == level)
            corner = self.steps[knots].min(axis=0) - 1
            index = self.steps[knots] - corner
            table = np.zeros(index.max(axis=0) + 2, np.int32)
            table[index[:, 0], index[:, 1]] = knots
            tables.append((corner, table))
        return tables


def _finest(region: Region) -> float:
    return float(np.sqrt(max(region.outline.area, region.extent.area / 3) / _FINEST_KNOTS))


def _spacings(region: Region, monitors: np.ndarray) -> np.ndarray:
    """From a good part of the region's width down to what its monitors can resolve."""
    width = np.ptp(np.reshape(region.bounds, (2, 2)), axis=0).max()
    spacings = _finest(region) * _RATIO ** np.arange(_LEVELS)
    if spacings[-1] < _COARSEST_SHARE * width:
        spacings = np.append(spacings, _RATIO * spacings[-1])
    distinct = np.unique(monitors, axis=0)
    median_gap = np.median(KDTree(distinct).query(distinct, k=2)[0][:, 1])
    return spacings[spacings >= min(_FINEST_SHARE_OF_GAP * median_gap, spacings[-2])][::-1]


def _cubic_weights(t: np.ndarray) -> np.ndarray:
    """The four uniform cubic B-splines that are not zero at the share ``t`` of a cell."""
    s = 1 - t
    tt, ss = t * t, s * s
    return np.stack([ss * s, tt * (3 * t - 6) + 4, ss * (3 * s - 6) + 4, tt * t], axis=-1) / 6
