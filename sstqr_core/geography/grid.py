"""The square cells on which a region is mapped."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse

from sstqr_core.geography.region import Region


@dataclass(frozen=True, eq=False)
class Grid:
    x: np.ndarray
    """Cell centres in projected metres, west to east."""
    y: np.ndarray
    """South to north."""
    mask: np.ndarray
    """(y, x): the cells that get a value."""

    @classmethod
    def over(cls, region: Region, cells: int = 100_000) -> "Grid":
        """About ``cells`` in all: 400 by 250 for the contiguous US."""
        left, bottom, right, top = region.outline.bounds
        size = np.sqrt((right - left) * (top - bottom) / cells)
        x, y = np.arange(left, right + size, size), np.arange(bottom, top + size, size)
        # Cells that the outline cuts are kept, so that no coast or island goes blank.
        reach = region.outline.simplify(size / 8).buffer(0.6 * size, quad_segs=2)
        return cls(x, y, shapely.contains_xy(reach, *np.meshgrid(x, y)))

    def within(self, outline: shapely.Geometry) -> "Grid":
        """The same grid, with only the cells that lie in ``outline`` or that it cuts."""
        reach = outline.buffer(0.6 * self.cell_size, quad_segs=2)
        inside = shapely.contains_xy(reach, *np.meshgrid(self.x, self.y))
        return Grid(self.x, self.y, self.mask & inside)

    def cropped(self) -> "Grid":
        """Without the empty rows and columns around it, but for one on each side."""
        rows, columns = (slice(max(at.min() - 1, 0), at.max() + 2) for at in np.nonzero(self.mask))
        return Grid(self.x[columns], self.y[rows], self.mask[rows, columns])

    @property
    def cell_size(self) -> float:
        return float(self.x[1] - self.x[0])

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """Left, bottom, right and top edges."""
        half = self.cell_size / 2
        x, y = self.x.tolist(), self.y.tolist()
        return x[0] - half, y[0] - half, x[-1] + half, y[-1] + half

    @cached_property
    def xy(self) -> np.ndarray:
        """The centres of the kept cells, shaped (cell, 2)."""
        rows, columns = np.nonzero(self.mask)
        return np.column_stack([self.x[columns], self.y[rows]])

    def raster(self, values: np.ndarray) -> np.ndarray:
        """Spread (..., cell) over (..., y, x), with NaN outside."""
        raster = np.full(values.shape[:-1] + self.mask.shape, np.nan, np.float32)
        raster[..., self.mask] = values
        return raster


def coarse_mesh(
    xy: np.ndarray, step: float, origin: np.ndarray
) -> tuple[np.ndarray, sparse.csr_array]:
    """Nodes ``step`` apart around ``xy``, and the bilinear weights (point, node) between them."""
    cell, within = np.divmod(np.round((xy - origin) / step, 6), 1)
    corners = np.array([[0, 0], [0, 1], [1, 0], [1, 1]])[:, None]
    weight = np.where(corners, within, 1 - within).prod(axis=-1)
    low = cell.min(axis=0).astype(int)
    shape = tuple(cell.max(axis=0).astype(int) - low + 2)
    index = np.ravel_multi_index(tuple((cell.astype(int) - low + corners)[weight > 0].T), shape)
    used, node = np.unique(index, return_inverse=True)
    weights = sparse.csr_array((weight[weight > 0], (np.nonzero(weight > 0)[1], node)), dtype="f4")
    return origin + step * (low + np.column_stack(np.unravel_index(used, shape))), weights
