"""The posterior mean of every term, given their scales, for many data sets at once.

value = level(place) + offset(monitor) + drift(monitor)·time + Σ contrast(year)·field(place) + noise

The first contrast is the straight line, and the others are weather. Everything that does not
change with time is integrated out exactly, through the monitors' means. The fields of the
contrasts are then nearly independent, which makes conjugate gradients converge in a few steps.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg, sparse

from sstqr_core.models.calibrated.between import inverse_covariance
from sstqr_core.models.calibrated.network import Network
from sstqr_core.scheduling.threads import in_parallel

_MOST_STEPS = 300


@dataclass
class Terms:
    """One array for each term. The last axis runs over data sets, and may have length one."""

    level: np.ndarray
    """(knot, ·)"""
    yearly: np.ndarray
    """(contrast, yearly knot, ·)"""
    offset: np.ndarray
    """(monitor, ·)"""
    drift: np.ndarray
    """(monitor, ·)"""
    noise: np.ndarray
    """(year, monitor, ·)"""

    def apply(self, function: Callable[..., np.ndarray], *others: "Terms") -> "Terms":
        columns = zip(*(vars(terms).values() for terms in (self, *others)), strict=True)
        return Terms(*(function(*column) for column in columns))

    def total(self, network: Network) -> np.ndarray:
        """The values that these terms add up to, shaped (year, monitor, ·)."""
        fixed = network.design @ self.level + self.offset
        drift = network.time.astype(np.float32)[:, None, None] * self.drift
        return fixed + drift + yearly_values(network, self.yearly) + self.noise


def yearly_values(network: Network, yearly: np.ndarray) -> np.ndarray:
    by_year = np.tensordot(network.contrasts.astype(np.float32), yearly, 1)
    return np.stack([network.yearly_design @ year for year in by_year])


class Smoother:
    def __init__(self, network: Network, scales: Terms, like: "Smoother | None" = None) -> None:
        """``scales`` holds each entry's prior standard deviation.

        ``like``, a smoother with similar scales, lends its preconditioner, which saves time and
        does not change the answer.
        """
        self._network, self._scales = network, scales
        time = network.time[:, None]
        precision = network.seen.T / scales.noise[..., 0].astype(float) ** 2
        timed = precision * time
        drift_variance = 1 / (scales.drift[:, 0].astype(float) ** -2 + (timed * time).sum(axis=0))
        pull = precision - timed * timed.sum(axis=0) * drift_variance
        mean_precision = pull.sum(axis=0)
        own_variance = scales.offset[:, 0] ** 2 + 1 / mean_precision

        # A monitor's precision, less what its own drift and mean explain, is diagonal + rank 2.
        explained = np.stack([timed * np.sqrt(drift_variance), pull / np.sqrt(mean_precision)])
        share = pull / mean_precision
        self._precision = precision.astype(np.float32)[..., None]
        self._sums = np.ascontiguousarray(np.stack([*explained, share]).transpose(2, 0, 1), "f4")
        self._level_design = sparse.csr_array(network.design.astype(float) * scales.level.T)

        def preconditioner() -> list[np.ndarray]:
            contrasts = network.contrasts.T
            weight = contrasts**2 @ precision - ((contrasts @ explained) ** 2).sum(axis=0)
            weight += (contrasts @ share) ** 2 / (2 * own_variance)
            line_and_weather = weight[0], weight[1:].mean(axis=0)
            return [self._field_covariance(*each) for each in enumerate(line_and_weather)]

        coarse = int((network.lattice.level < network.lattice.level[-1]).sum())
        tasks = (
            lambda: inverse_covariance(self._level_design, own_variance, coarse),
            (lambda: like._covariances) if like else preconditioner,
        )
        results: list[Any] = list(in_parallel(lambda task: task(), tasks))
        self._between: Callable[[np.ndarray], np.ndarray] = results[0]
        self._covariances: list[np.ndarray] = results[1]

    def solve(self, values: np.ndarray, tolerance: float, start: np.ndarray | None = None) -> Terms:
        """Posterior means in units of each entry's scale, to ``tolerance`` posterior deviations.

        ``start`` is a guess at the yearly fields, not in such units.
        """
        network, scales = self._network, self._scales
        if start is None:
            yearly = self._conjugate_gradients(self._to_fields(self._weigh(values)), tolerance)
        else:
            yearly = start / scales.yearly
            residual = self._to_fields(self._weigh(values - yearly_values(network, start))) - yearly
            yearly += self._conjugate_gradients(residual, tolerance)
        rest = values - yearly_values(network, scales.yearly * yearly)
        weighed = self._weigh(rest)
        # Wide priors magnify rounding in these sums, so they alone are in double precision.
        by_monitor = self._between(np.einsum("my,ymd->md", self._sums[:, 2], rest).astype(float))
        return Terms(
            level=(self._level_design.T @ by_monitor).astype(np.float32),
            yearly=yearly,
            offset=scales.offset * by_monitor.astype(np.float32),
            drift=scales.drift * np.tensordot(network.time.astype(np.float32), weighed, 1),
            noise=scales.noise * weighed,
        )

    def _weigh(self, values: np.ndarray) -> np.ndarray:
        """Multiply by the inverse covariance of all but the yearly fields."""
        sums = self._sums @ values.transpose(1, 0, 2)
        sums[:, 2] = -self._between(np.ascontiguousarray(sums[:, 2]))
        weighed = self._precision * values
        weighed -= (self._sums.transpose(0, 2, 1) @ sums).transpose(1, 0, 2)
        return weighed

    def _to_fields(self, weighed: np.ndarray) -> np.ndarray:
        network = self._network
        by_year = np.stack([network.yearly_design.T @ year for year in weighed])
        return self._scales.yearly * np.tensordot(
            network.contrasts.T.astype(np.float32), by_year, 1
        )

    def _field_covariance(self, contrast: int, weight: np.ndarray) -> np.ndarray:
        design = self._network.yearly_design.astype(float)
        precision = (design.T @ (design * weight[:, None])).toarray(order="C")
        precision[np.diag_indices_from(precision)] += self._scales.yearly[contrast, :, 0] ** -2.0
        factor = linalg.cholesky(precision.T, lower=True, overwrite_a=True, check_finite=False)
        root = linalg.lapack.strtri(factor.astype(np.float32), lower=True, overwrite_c=True)[0]
        return root.T @ root

    def _precondition(self, residual: np.ndarray) -> np.ndarray:
        line, weather = self._covariances
        unscaled = residual / self._scales.yearly
        others = np.tensordot(weather, unscaled[1:], (1, 1)).transpose(1, 0, 2)
        return np.concatenate([line @ unscaled[:1], others]) / self._scales.yearly

    def _conjugate_gradients(self, residual: np.ndarray, tolerance: float) -> np.ndarray:
        # SciPy's solver takes one right-hand side at a time, which would forgo matrix products.
        def dot(first: np.ndarray, second: np.ndarray) -> np.ndarray:
            return np.maximum(np.einsum("ckd,ckd->d", first, second), np.float32(1e-20))

        solution = np.zeros_like(residual)
        direction = self._precondition(residual)
        size = dot(residual, direction)
        for _ in range(_MOST_STEPS):
            if size.max() < tolerance**2 * solution[..., 0].size:
                return solution
            values = yearly_values(self._network, self._scales.yearly * direction)
            image = direction + self._to_fields(self._weigh(values))
            step = size / dot(direction, image)
            solution += step * direction
            residual -= step * image
            improved = self._precondition(residual)
            size, previous = dot(residual, improved), size
            direction = improved + size / previous * direction
        raise np.linalg.LinAlgError("conjugate gradients did not converge")
