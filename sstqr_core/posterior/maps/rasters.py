"""Maps of a posterior, from summaries that are worked out once and then only mixed."""

import threading
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse
from scipy.interpolate import CubicSpline
from scipy.special import ndtr, ndtri

from sstqr_core.geography import Grid, coarse_mesh
from sstqr_core.models.surface import Reading
from sstqr_core.posterior.questions import checks
from sstqr_core.posterior.questions.bands import BAND
from sstqr_core.posterior.questions.draws import Draws

_TAIL = np.array([0.0005, 0.003, 0.01, 0.025])
LEVELS = np.concatenate([_TAIL, np.linspace(0.05, 0.95, 19), 1 - _TAIL[::-1]])
"""The τ at which posterior variances are given."""
HALF_BAND = float(ndtri(BAND[1]))
"""From the mean to the edge of a 90% band, in standard deviations."""
_RUNGS = 60
# A bending trend has many pairs of anchors. Their covariances are nearly quadratic in the normal
# score, so they are kept at a few levels and interpolated.
_FEW_LEVELS = LEVELS[[0, 4, 13, 22, 26]]
_FROM_FEW = CubicSpline(ndtri(_FEW_LEVELS), np.eye(5))(ndtri(LEVELS)).T.astype(np.float32)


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

    def slope(
        self, tau: float, year: float | None = None, since: float | None = None
    ) -> np.ndarray:
        slopes = self.draws.time.slopes(self.mean_anchors(), *self.draws.window(year, since))
        return self.grid.raster(slopes @ self.weights(tau))

    def threshold(self, year: float, threshold: float, weather: bool = False) -> np.ndarray:
        from sstqr_core.posterior.maps.threshold_integral import chance_at_or_below

        mean = self._curves(year, weather) @ self.weights(LEVELS).T
        deviation = self.mesh[1] @ np.sqrt(self._variance_in(year, weather))
        level = self.draws.boundary(self.draws.checked_threshold(threshold))
        return self.grid.raster(chance_at_or_below(mean, deviation, LEVELS, level))

    def band_width(self, year: float, tau: float, weather: bool = False) -> np.ndarray:
        """The width of the 90% credible band of the ozone map."""
        return 2 * HALF_BAND * self._deviation(self._variance_in(year, weather), tau)

    def decline_probability(
        self, tau: float, year: float | None = None, since: float | None = None
    ) -> np.ndarray:
        weights = self.draws.time.slope_weights(*self.draws.window(year, since))
        deviation = self.deviation(weights, tau)
        return ndtr(-self.slope(tau, year, since) / np.maximum(deviation, 1e-9))

    def deviation(self, weights: np.ndarray, tau: float) -> np.ndarray:
        """The posterior standard deviation of the trend's anchors, mixed with these weights."""
        return self._deviation(self.variance(weights), tau)

    def ozone_range(self) -> tuple[float, float]:
        """Limits that hold nearly all of every year's map, for τ from 0.05 to 0.95."""
        low = np.quantile((self.mean_anchors() @ self.weights(0.05)).min(axis=1), 0.03)
        high = np.quantile((self.mean_anchors() @ self.weights(0.95)).max(axis=1), 0.97)
        return 5 * float(np.floor(low / 5)), 5 * float(np.floor(high / 5) + 1)

    def weights(self, tau: float | np.ndarray) -> np.ndarray:
        """Of each coefficient, at ``tau``."""
        return self.draws.surface.curve.weights(checks.quantile_levels(tau)).astype(np.float32)

    def mean_anchors(self, weather_year: int | None = None) -> np.ndarray:
        """Posterior mean coefficients, shaped (cell, anchor, coefficient).

        For a year's weather they are only the anchors that `Draws.needed_in` gives.
        """

        def compute() -> np.ndarray:
            return self.means_at_cells(self._reading(weather_year)).astype(np.float32)

        return self._once(("mean", weather_year), compute)

    def means_at_cells(self, reading: Reading) -> np.ndarray:
        return self.draws.surface.mean_anchors(self.grid.xy, reading)

    def draws_at_nodes(self, reading: Reading) -> Iterator[np.ndarray]:
        """The anchors at the nodes of `mesh`, a few nodes at a time."""
        nodes = self.mesh[0]
        for xy in np.array_split(nodes, 1 + len(nodes) // self.draws.points_at_once):
            yield self.draws.surface.anchors(xy, replace(reading, shares_siting=True))

    @property
    def mesh(self) -> tuple[np.ndarray, sparse.csr_array]:
        """Its nodes, and the weights (cell, node) that interpolate between them."""
        grid = self.grid
        corner = np.array([grid.x[0], grid.y[0]])
        return self._once("mesh", lambda: coarse_mesh(grid.xy, 2 * grid.cell_size, corner))

    def variance(self, weights: np.ndarray, weather_year: int | None = None) -> np.ndarray:
        """Of the anchors' quantiles mixed with these ``weights``, shaped (node, level)."""
        first, second = np.triu_indices(len(weights))
        products = (weights[first] * weights[second] * (1 + (first != second))).astype(np.float32)
        used = np.flatnonzero(products)
        kept = np.tensordot(products[used], self._covariances(weather_year)[used], 1)
        return np.maximum(kept @ _FROM_FEW if self.draws.time.bends else kept, 0)

    def predictive_widening(self, year: float) -> np.ndarray:
        """The predictive quantile less the posterior mean one, shaped (node, level).

        The threshold map is the τ at which their sum reaches the threshold, so a browser can read
        it off and needs no integral of its own.
        """
        from sstqr_core.posterior.maps.threshold_integral import chance_at_or_below

        anchors = self._once("nodes", lambda: self.draws.surface.mean_anchors(self.mesh[0]))
        mean = self.draws.quantiles(self.draws.time.curves(anchors, year), LEVELS).astype(
            np.float32
        )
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
        known = self._weather_year(year, weather)
        return self.draws.needed_in(known)[1].curves(self.mean_anchors(known), year)

    def _variance_in(self, year: float, weather: bool) -> np.ndarray:
        known = self._weather_year(year, weather)
        return self.variance(self.draws.needed_in(known)[1].weights(year), known)

    def _reading(self, weather_year: int | None) -> Reading:
        return Reading(weather_year, anchors=self.draws.needed_in(weather_year)[0])

    def _deviation(self, variance: np.ndarray, tau: float) -> np.ndarray:
        level = checks.quantile_levels(tau)
        share = [np.interp(level, LEVELS, column) for column in np.eye(len(LEVELS))]
        return self.grid.raster(self.mesh[1] @ np.sqrt(variance @ np.array(share, np.float32)))

    def _covariances(self, weather_year: int | None) -> np.ndarray:
        def compute() -> np.ndarray:
            weights = self.weights(_FEW_LEVELS if self.draws.time.bends else LEVELS)
            anchors = self.draws_at_nodes(self._reading(weather_year))
            return np.hstack([_covariances_of(each, weights) for each in anchors])

        return self._once(("covariances", weather_year), compute)

    def _once(self, key: Hashable, compute: Callable[[], Any]) -> Any:
        if key not in self._kept:
            with self._lock:
                if key not in self._kept:
                    self._kept[key] = compute()
        return self._kept[key]


def _covariances_of(anchors: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Of Q(τ) at each pair of anchors, in the order of ``triu_indices``: (pair, node, level)."""
    nodes, draws, count, size = anchors.shape
    by_anchor = anchors.astype(np.float32, copy=False).transpose(2, 0, 1, 3).reshape(-1, size)
    quantiles = (weights @ by_anchor.T).reshape(-1, count, nodes, draws).transpose(2, 0, 1, 3)
    quantiles -= quantiles.mean(axis=-1, keepdims=True)
    first, second = np.triu_indices(count)
    return (quantiles @ quantiles.swapaxes(2, 3))[..., first, second].transpose(2, 0, 1) / draws
