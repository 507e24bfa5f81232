"""Maps of a posterior, from summaries that are worked out once and then only mixed."""

import threading
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.special import ndtr, ndtri

from sstqr_core.geography import Grid, coarse_mesh
from sstqr_core.models.surface import Reading
from sstqr_core.posterior.questions import checks
from sstqr_core.posterior.questions.bands import BAND
from sstqr_core.posterior.questions.draws import Draws

_TAIL = np.array([0.0005, 0.003, 0.01, 0.025])
LEVELS = np.concatenate([_TAIL, np.linspace(0.05, 0.95, 19), 1 - _TAIL[::-1]])
"""The τ at which posterior variances are kept."""
HALF_BAND = float(ndtri(BAND[1]))
"""From the mean to the edge of a 90% band, in standard deviations."""
_RUNGS = 60


class Maps:
    """Float32 rasters (y, x), NaN outside the region. Safe to share between threads.

    Ozone and slope are posterior means. The other maps take Q(τ) at each cell as normal,
    with the mean and variance of its draws. Variances are smooth and need every draw, so they
    are worked out on a mesh of every second cell each way.
    """

    def __init__(self, draws: Draws, grid: Grid | None = None) -> None:
        self.draws = draws
        self.grid = grid or Grid.over(draws.region)
        self._kept: dict[Hashable, Any] = {}
        self._lock = threading.RLock()

    def ozone(self, year: float, tau: float, weather: bool = False) -> np.ndarray:
        return self.grid.raster(self._curves(year, weather) @ self.weights(tau))

    def slope(self, tau: float) -> np.ndarray:
        return self.grid.raster(self.draws.time.slopes(self.mean_ends()) @ self.weights(tau))

    def threshold(self, year: float, threshold: float, weather: bool = False) -> np.ndarray:
        from sstqr_core.posterior.maps.threshold_integral import chance_at_or_below

        mean = self._curves(year, weather) @ self.weights(LEVELS).T
        deviation = self.mesh[1] @ np.sqrt(self._variance_in(year, weather))
        level = checks.threshold_level(threshold)
        return self.grid.raster(chance_at_or_below(mean, deviation, LEVELS, level))

    def band_width(self, year: float, tau: float, weather: bool = False) -> np.ndarray:
        """The width of the 90% credible band of the ozone map."""
        return 2 * HALF_BAND * self._deviation(self._variance_in(year, weather), tau)

    def decline_probability(self, tau: float) -> np.ndarray:
        deviation = self._deviation(self.variance(self.draws.time.slope_weights), tau)
        return ndtr(-self.slope(tau) / np.maximum(deviation, 1e-9))

    def ozone_range(self) -> tuple[float, float]:
        """Limits for a colour scale that serves every year, and τ from 0.05 to 0.95."""
        low = np.quantile((self.mean_ends() @ self.weights(0.05)).min(axis=1), 0.03)
        high = np.quantile((self.mean_ends() @ self.weights(0.95)).max(axis=1), 0.97)
        return 5 * float(np.floor(low / 5)), 5 * float(np.floor(high / 5) + 1)

    def weights(self, tau: float | np.ndarray) -> np.ndarray:
        """Of each coefficient, at ``tau``."""
        return self.draws.surface.curve.weights(checks.quantile_levels(tau)).astype(np.float32)

    def mean_ends(self, weather_year: int | None = None) -> np.ndarray:
        """Posterior mean coefficients, shaped (cell, end, coefficient)."""

        def compute() -> np.ndarray:
            return self.draws.surface.mean_ends(self.grid.xy, weather_year).astype(np.float32)

        return self._once(("mean", weather_year), compute)

    @property
    def mesh(self) -> tuple[np.ndarray, sparse.csr_array]:
        """Its nodes, and the weights (cell, node) that interpolate between them."""
        grid = self.grid
        corner = np.array([grid.x[0], grid.y[0]])
        return self._once("mesh", lambda: coarse_mesh(grid.xy, 2 * grid.cell_size, corner))

    def variance(self, weights: np.ndarray, weather_year: int | None = None) -> np.ndarray:
        """Of the ends' quantiles mixed with these ``weights``, shaped (node, level)."""
        first, second = np.triu_indices(len(weights))
        products = (weights[first] * weights[second] * (1 + (first != second))).astype(np.float32)
        return np.maximum(np.einsum("p,pnl->nl", products, self._covariances(weather_year)), 0)

    def predictive_widening(self, year: float) -> np.ndarray:
        """The predictive quantile less the posterior mean one, shaped (node, level).

        The threshold map is the τ at which their sum reaches the threshold, so a browser can read
        it off and needs no integral of its own.
        """
        from sstqr_core.posterior.maps.threshold_integral import chance_at_or_below

        ends = self._once("nodes", lambda: self.draws.surface.mean_ends(self.mesh[0]))
        mean = self.draws.quantiles(self.draws.time.curves(ends, year), LEVELS).astype(np.float32)
        deviation = np.sqrt(self._variance_in(year, False))
        reach = 3 * deviation.max(axis=1) + 0.01
        rungs = np.linspace(mean[:, 0] - reach, mean[:, -1] + reach, _RUNGS, dtype=np.float32)
        chances = [chance_at_or_below(mean - at[:, None], deviation, LEVELS, 0.0) for at in rungs]
        # A distribution function is nearly straight in the normal score, so it is inverted there.
        scores, wanted = ndtri(np.clip(np.transpose(chances), 1e-6, 1 - 1e-6)), ndtri(LEVELS)
        return (
            np.array([np.interp(wanted, *row) for row in zip(scores, rungs.T, strict=True)]) - mean
        )

    def _weather_year(self, year: float, weather: bool) -> int | None:
        checks.years_near(year, self.draws.period)
        return self.draws.weather_year(year) if weather else None

    def _curves(self, year: float, weather: bool) -> np.ndarray:
        return self.draws.time.curves(self.mean_ends(self._weather_year(year, weather)), year)

    def _variance_in(self, year: float, weather: bool) -> np.ndarray:
        return self.variance(self.draws.time.weights(year), self._weather_year(year, weather))

    def _deviation(self, variance: np.ndarray, tau: float) -> np.ndarray:
        level = checks.quantile_levels(tau)
        share = [np.interp(level, LEVELS, column) for column in np.eye(len(LEVELS))]
        return self.grid.raster(self.mesh[1] @ np.sqrt(variance @ np.array(share, np.float32)))

    def _covariances(self, weather_year: int | None) -> np.ndarray:
        def compute() -> np.ndarray:
            reading, weights, nodes = Reading(weather_year), self.weights(LEVELS), self.mesh[0]
            parts = np.array_split(nodes, 1 + len(nodes) // self.draws.points_at_once)
            ends = (self.draws.surface.ends(xy, reading) for xy in parts)
            return np.hstack([_covariances_of_ends(each, weights) for each in ends])

        return self._once(("covariances", weather_year), compute)

    def _once(self, key: Hashable, compute: Callable[[], Any]) -> Any:
        if key not in self._kept:
            with self._lock:
                if key not in self._kept:
                    self._kept[key] = compute()
        return self._kept[key]


def _covariances_of_ends(ends: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Of Q(τ) at each pair of ends, in the order of ``triu_indices``: (pair, node, level)."""
    ends = ends.astype(np.float32, copy=False)
    nodes, draws, count, size = ends.shape
    centred = (ends - ends.mean(axis=1, keepdims=True)).reshape(nodes, draws, -1)
    covariance = (centred.transpose(0, 2, 1) @ centred / draws).reshape(
        nodes, count, size, count, -1
    )
    products = np.einsum("lj,lk->jkl", weights, weights).reshape(size**2, -1)
    pairs = zip(*np.triu_indices(count), strict=True)
    return np.stack([covariance[:, a, :, b].reshape(nodes, -1) @ products for a, b in pairs])
