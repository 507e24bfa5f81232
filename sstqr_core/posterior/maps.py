"""Maps of a posterior, from summaries that are worked out once and then only mixed."""

import threading
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.special import ndtr, ndtri

from sstqr_core.geography.grid import Grid, coarse_mesh
from sstqr_core.models.surface import Reading
from sstqr_core.models.time import curves_at
from sstqr_core.posterior import checks
from sstqr_core.posterior.posterior import Posterior, draws_of

_TAIL = np.array([0.0005, 0.003, 0.01, 0.025])
_LEVELS = np.concatenate([_TAIL, np.linspace(0.05, 0.95, 19), 1 - _TAIL[::-1]])
_BAND_IN_DEVIATIONS = 2 * ndtri(0.95)


class Maps:
    """Float32 rasters (y, x), NaN outside the region. Safe to share between threads.

    Ozone and slope are posterior means. The other maps take Q(τ) at each cell as normal,
    with the mean and variance of its draws.
    """

    def __init__(self, posterior: Posterior, grid: Grid | None = None) -> None:
        self.posterior = posterior
        self._draws = draws_of(posterior)
        self._surface = self._draws.surface
        self.grid = grid or Grid.over(self._draws.region)
        self._kept: dict[Hashable, Any] = {}
        self._lock = threading.RLock()

    def weights(self, tau: float | np.ndarray) -> np.ndarray:
        return self._surface.curve.weights(checks.quantile_levels(tau)).astype(np.float32)

    def layers(self, weather_year: int | None = None) -> np.ndarray:
        """Mean coefficients (end, coefficient, y, x), to be mixed by `weights` and by time."""
        return self.grid.raster(self._mean(weather_year).transpose(1, 2, 0))

    def ozone(self, year: float, tau: float, weather: bool = False) -> np.ndarray:
        return self.grid.raster(self._curves(year, weather) @ self.weights(tau))

    def slope(self, tau: float) -> np.ndarray:
        first, last = self._draws.period
        return self.grid.raster(self._change(tau) / (last - first))

    def threshold(self, year: float, threshold: float, weather: bool = False) -> np.ndarray:
        from sstqr_core.posterior.kernels import chance_at_or_below

        mean = self._curves(year, weather) @ self.weights(_LEVELS).T
        deviation = self._refine() @ np.sqrt(self._variance_in(year, weather))
        level = checks.threshold_level(threshold)
        return self.grid.raster(chance_at_or_below(mean, deviation, _LEVELS, level))

    def band_width(self, year: float, tau: float, weather: bool = False) -> np.ndarray:
        """The width of the 90% credible band of the ozone map."""
        deviation = self._deviation(self._variance_in(year, weather), tau)
        return self.grid.raster(_BAND_IN_DEVIATIONS * deviation)

    def decline_probability(self, tau: float) -> np.ndarray:
        deviation = np.maximum(self._deviation(self._variance(-1, 1, None), tau), 1e-9)
        return self.grid.raster(ndtr(-self._change(tau) / deviation))

    def variance_layers(self) -> tuple[np.ndarray, np.ndarray]:
        """Levels τ, and rasters (3, level, y, x) at every second cell, for mixing elsewhere.

        They are the variance of Q in the first year, its covariance, and that in the last.
        """
        grid, moments = self.grid, self._moments(None)
        steps = (self._mesh()[0] - (grid.x[0], grid.y[0])) / (2 * grid.cell_size)
        column, row = np.rint(steps).astype(int).T
        layers = np.zeros((3, len(_LEVELS), len(grid.y) // 2 + 1, len(grid.x) // 2 + 1), "f4")
        layers[:, :, row, column] = moments.transpose(0, 2, 1)
        return _LEVELS, layers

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
        return float(self._draws.time(checks.years_near(year, self._draws.period)))

    def _weather_year(self, year: float, weather: bool) -> int | None:
        return self._draws.weather_year(year) if weather else None

    def _curves(self, year: float, weather: bool) -> np.ndarray:
        return curves_at(self._mean(self._weather_year(year, weather)), self._time(year))

    def _change(self, tau: float) -> np.ndarray:
        return (self._mean()[:, 1] - self._mean()[:, 0]) @ self.weights(tau)

    def _variance_in(self, year: float, weather: bool) -> np.ndarray:
        time = self._time(year)
        return self._variance(1 - time, time, self._weather_year(year, weather))

    def _variance(self, first: float, last: float, weather_year: int | None) -> np.ndarray:
        """Of ``first``·Q(first year) + ``last``·Q(last year), shaped (coarse cell, level)."""
        mix = np.array([first**2, 2 * first * last, last**2], np.float32)
        return np.maximum(np.einsum("m,mcl->cl", mix, self._moments(weather_year)), 0)

    def _deviation(self, variance: np.ndarray, tau: float) -> np.ndarray:
        level = checks.quantile_levels(tau)
        share = [np.interp(level, _LEVELS, column) for column in np.eye(len(_LEVELS))]
        return self._refine() @ np.sqrt(variance @ np.array(share, np.float32))

    def _once(self, key: Hashable, compute: Callable[[], Any]) -> Any:
        if key not in self._kept:
            with self._lock:
                if key not in self._kept:
                    self._kept[key] = compute()
        return self._kept[key]

    def _mean(self, weather_year: int | None = None) -> np.ndarray:
        def compute() -> np.ndarray:
            return self._surface.mean_ends(self.grid.xy, weather_year).astype(np.float32)

        return self._once(("mean", weather_year), compute)

    def _mesh(self) -> tuple[np.ndarray, sparse.csr_array]:
        """Variances are smooth and need every draw, so every second cell each way is enough."""
        grid = self.grid
        corner = np.array([grid.x[0], grid.y[0]])
        return self._once("mesh", lambda: coarse_mesh(grid.xy, 2 * grid.cell_size, corner))

    def _refine(self) -> sparse.csr_array:
        return self._mesh()[1]

    def _moments(self, weather_year: int | None) -> np.ndarray:
        def compute() -> np.ndarray:
            reading, weights = Reading(weather_year), self.weights(_LEVELS)
            nodes = self._mesh()[0]
            parts = np.array_split(nodes, 1 + len(nodes) // self._draws.points_at_once)
            moments = [_end_moments(self._surface.ends(xy, reading), weights) for xy in parts]
            return np.hstack(moments)

        return self._once(("moments", weather_year), compute)


def _end_moments(ends: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Variance at the first end, covariance, and variance at the last: (3, cell, level)."""
    ends = ends.astype(np.float32, copy=False)
    cells, draws, _, size = ends.shape
    centred = (ends - ends.mean(axis=1, keepdims=True)).reshape(cells, draws, -1)
    covariance = (centred.transpose(0, 2, 1) @ centred / draws).reshape(cells, 2, size, 2, size)
    pairs = np.einsum("lj,lk->jkl", weights, weights).reshape(size**2, -1)
    blocks = (covariance[:, a, :, b].reshape(cells, -1) for a, b in ((0, 0), (0, 1), (1, 1)))
    return np.stack([block @ pairs for block in blocks])
