"""Maps of a posterior, from summaries that are worked out once and then only mixed."""

import threading
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.special import ndtr, ndtri

from sstqr_core.posterior import checks
from sstqr_core.posterior.curves import curves_at
from sstqr_core.posterior.grid import Grid
from sstqr_core.posterior.posterior import Posterior

_TAIL = np.array([0.0005, 0.003, 0.01, 0.025])
_LEVELS = np.concatenate([_TAIL, np.linspace(0.05, 0.95, 19), 1 - _TAIL[::-1]])
_BAND_IN_DEVIATIONS = 2 * ndtri(0.95)
_DRAWS_AT_ONCE = 100_000
_CELLS_AT_ONCE = 1_000


class Maps:
    """Float32 rasters (y, x), NaN outside the region. Safe to share between threads.

    Ozone and slope are exact posterior means. The other maps take Q(τ) at each cell as normal,
    with the mean and variance of its draws.
    """

    def __init__(self, posterior: Posterior, grid: Grid | None = None) -> None:
        self.posterior = posterior
        self.grid = grid or Grid.over(posterior.region)
        self._surface = posterior._surface
        self._kept: dict[Hashable, Any] = {}
        self._lock = threading.RLock()

    def weights(self, tau: float | np.ndarray) -> np.ndarray:
        return self._surface.curve.weights(checks.quantile_levels(tau)).astype(np.float32)

    def layers(self) -> np.ndarray:
        """Mean coefficients (end, coefficient, y, x), to be mixed by `weights` and by time."""
        return self.grid.raster(self._mean().transpose(1, 2, 0))

    def ozone(self, year: float, tau: float) -> np.ndarray:
        return self.grid.raster(curves_at(self._mean(), self._time(year)) @ self.weights(tau))

    def slope(self, tau: float) -> np.ndarray:
        first, last = self.posterior.period
        return self.grid.raster(self._change(tau) / (last - first))

    def threshold(self, year: float, threshold: float) -> np.ndarray:
        from sstqr_core.posterior.kernels import chance_at_or_below

        time = self._time(year)
        mean = curves_at(self._mean(), time) @ self.weights(_LEVELS).T
        deviation = np.sqrt(self._refine() @ self._variance(1 - time, time))
        level = checks.threshold_level(threshold)
        return self.grid.raster(chance_at_or_below(mean, deviation, _LEVELS, level))

    def band_width(self, year: float, tau: float) -> np.ndarray:
        """The width of the 90% credible band of the ozone map."""
        time = self._time(year)
        return self.grid.raster(_BAND_IN_DEVIATIONS * self._deviation(1 - time, time, tau))

    def decline_probability(self, tau: float) -> np.ndarray:
        deviation = np.maximum(self._deviation(-1, 1, tau), 1e-9)
        return self.grid.raster(ndtr(-self._change(tau) / deviation))

    def ozone_range(self) -> tuple[float, float]:
        """Limits for a colour scale that serves every year, and τ from 0.05 to 0.95."""
        low = np.quantile((self._mean() @ self.weights(0.05)).min(axis=1), 0.03)
        high = np.quantile((self._mean() @ self.weights(0.95)).max(axis=1), 0.97)
        return 5 * float(np.floor(low / 5)), 5 * float(np.floor(high / 5) + 1)

    def slope_limit(self) -> float:
        """The same for slopes, whose scale runs from minus this to this."""
        slopes = np.abs([self.slope(tau) for tau in (0.05, 0.5, 0.95)])
        largest = max(float(np.nanquantile(slopes, 0.99)), 0.1)
        step = 0.5 if largest > 1 else 0.1
        return round(step * float(np.ceil(largest / step)), 1)

    def _time(self, year: float) -> float:
        return float(self.posterior._time(checks.years_near(year, self.posterior.period)))

    def _change(self, tau: float) -> np.ndarray:
        return (self._mean()[:, 1] - self._mean()[:, 0]) @ self.weights(tau)

    def _variance(self, first: float, last: float) -> np.ndarray:
        """Of ``first``·Q(first year) + ``last``·Q(last year), shaped (coarse cell, level)."""
        mix = np.array([first**2, 2 * first * last, last**2], np.float32)
        return np.maximum(np.tensordot(mix, self._moments(), 1), 0)

    def _deviation(self, first: float, last: float, tau: float) -> np.ndarray:
        level = checks.quantile_levels(tau)
        share = [np.interp(level, _LEVELS, column) for column in np.eye(len(_LEVELS))]
        return np.sqrt(self._refine() @ (self._variance(first, last) @ np.array(share)))

    def _once(self, key: Hashable, compute: Callable[[], Any]) -> Any:
        if key not in self._kept:
            with self._lock:
                if key not in self._kept:
                    self._kept[key] = compute()
        return self._kept[key]

    def _mean(self) -> np.ndarray:
        def compute() -> np.ndarray:
            parts = _batches(self.grid.xy, _CELLS_AT_ONCE)
            return np.concatenate([self._surface.mean_ends(xy) for xy in parts], dtype=np.float32)

        return self._once("mean", compute)

    def _coarse(self) -> tuple[np.ndarray, sparse.csr_array]:
        return self._once("coarse", lambda: _every_second_cell(self.grid))

    def _refine(self) -> sparse.csr_array:
        return self._coarse()[1]

    def _moments(self) -> np.ndarray:
        def compute() -> np.ndarray:
            size = max(1, _DRAWS_AT_ONCE // int(np.prod(self.posterior._shape)))
            weights = self.weights(_LEVELS)
            parts = _batches(self._coarse()[0], size)
            return np.hstack([_end_moments(self._surface.ends(xy), weights) for xy in parts])

        return self._once("moments", compute)


def _batches(xy: np.ndarray, size: int) -> list[np.ndarray]:
    return [xy[start : start + size] for start in range(0, len(xy), size)]


def _end_moments(ends: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Variance at the first end, covariance, and variance at the last: (3, cell, level)."""
    ends = ends.astype(np.float32, copy=False)
    cells, draws, _, size = ends.shape
    centred = (ends - ends.mean(axis=1, keepdims=True)).reshape(cells, draws, -1)
    covariance = (centred.transpose(0, 2, 1) @ centred / draws).reshape(cells, 2, size, 2, size)
    pairs = np.einsum("lj,lk->jkl", weights, weights).reshape(size**2, -1)
    blocks = (covariance[:, a, :, b].reshape(cells, -1) for a, b in ((0, 0), (0, 1), (1, 1)))
    return np.stack([block @ pairs for block in blocks])


def _every_second_cell(grid: Grid) -> tuple[np.ndarray, sparse.csr_array]:
    """Coarse cell centres, and the bilinear weights that carry their values to the grid.

    Variances are smooth, and need every draw, so a quarter of the cells is enough.
    """
    rows, columns = np.nonzero(grid.mask)
    width = len(grid.x)
    corners = [(rows + up) // 2 * width + (columns + on) // 2 for up in (0, 1) for on in (0, 1)]
    kept, column = np.unique(np.concatenate(corners), return_inverse=True)
    entries = np.full(len(column), 0.25, np.float32), (np.tile(np.arange(len(rows)), 4), column)
    steps = np.column_stack([kept % width, kept // width])
    return (grid.x[0], grid.y[0]) + 2 * grid.cell_size * steps, sparse.csr_array(entries)
