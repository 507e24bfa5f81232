"""Equation (11): every effect's posterior mean given the variances, for many data sets at once.

The years are rotated into orthonormal contrasts, so that equation (1) reads

value = level(place) + offset + drift(year) + Σ contrast(year)·field(place) + noise

The first contrast is the straight line, the next are the bends, and all hold some weather. Level,
offset and drift are integrated out exactly, through each monitor's mean. The fields of the
contrasts are then nearly independent, which makes conjugate gradients converge in a few steps.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from sstqr_core.models.calibrated.covariance import (
    Product,
    inverse_covariance,
    posterior_covariance,
)
from sstqr_core.models.calibrated.network import Network
from sstqr_core.scheduling.threads import in_parallel

_MOST_STEPS = 300


@dataclass
class Effects:
    """One array for each effect. The last axis runs over data sets, and may have length one."""

    level: np.ndarray
    """(term, ·)"""
    yearly: np.ndarray
    """(contrast, yearly term, ·): the line in time, the bends, and then weather alone."""
    offset: np.ndarray
    """(monitor, ·)"""
    drift: np.ndarray
    """(1 + bend, monitor, ·): each monitor's own line, and its own bends."""
    noise: np.ndarray
    """(year, monitor, ·)"""

    def apply(self, function: Callable[..., np.ndarray], *others: "Effects") -> "Effects":
        """``function`` of each effect, and of the same effect in each of ``others``."""
        columns = zip(*(vars(effects).values() for effects in (self, *others)), strict=True)
        return Effects(*(function(*column) for column in columns))

    def total(self, network: Network) -> np.ndarray:
        """The values that these effects add up to, shaped (year, monitor, ·)."""
        fixed = network.design @ self.level + self.offset
        return fixed + self.drifted(network) + yearly_values(network, self.yearly) + self.noise

    def drifted(self, network: Network) -> np.ndarray:
        """Each monitor's drift in each year."""
        return np.tensordot(network.courses.astype(np.float32), self.drift, 1)


def yearly_values(network: Network, yearly: np.ndarray) -> np.ndarray:
    """The contrasts' fields at the monitors, shaped (year, monitor, ·)."""
    by_year = np.tensordot(network.contrasts.astype(np.float32), yearly, 1)
    return np.stack([network.yearly_design @ year for year in by_year])


class Smoother:
    def __init__(self, network: Network, scales: Effects, like: "Smoother | None" = None) -> None:
        """``scales`` holds each entry's prior standard deviation.

        ``like``, a smoother with nearly these scales, lends its preconditioner, which saves time
        and does not change the answer.
        """
        self._network, self._scales = network, scales
        self._transposed_design = network.yearly_design.T.tocsr()
        precision = network.observed.T / scales.noise[..., 0].astype(float) ** 2
        # (monitor, course, year). The unseen bend, which is zero in every fitted year, is left out.
        seen = network.courses.any(axis=0)
        loadings = scales.drift[seen].transpose(1, 0, 2) * network.courses.T[seen]
        weighted = loadings * precision.T[:, None]
        factor = np.linalg.cholesky(weighted @ loadings.transpose(0, 2, 1) + np.eye(seen.sum()))
        by_drift = np.linalg.solve(factor, weighted).transpose(1, 2, 0)
        # With the drift integrated out, these weights give the generalised least-squares mean
        # of a monitor's years. Around the level, it varies by the offset and by its own error.
        mean_weight = precision - (by_drift * by_drift.sum(axis=1, keepdims=True)).sum(axis=0)
        mean_precision = mean_weight.sum(axis=0)
        mean_variance = scales.offset[:, 0] ** 2 + 1 / mean_precision

        # A monitor's precision, less what its own drift and mean explain, is diagonal + low rank.
        low_rank = np.stack([*by_drift, mean_weight / np.sqrt(mean_precision)])
        unit_weight = mean_weight / mean_precision
        self._precision = precision.astype(np.float32)[..., None]
        # (monitor, row, year): the rows of that low-rank part, and then the weights of the mean.
        self._projections = np.stack([*low_rank, unit_weight]).transpose(2, 0, 1).astype("f4", "C")
        self._level_design = sparse.csr_array(network.design.astype(float) * scales.level.T)

        def preconditioner() -> list[Product]:
            # Each contrast's posterior covariance, as if it were independent of the others.
            # Those that are mostly weather are alike, so they share one, as the others do.
            contrasts = network.contrasts.T
            weight = contrasts**2 @ precision - ((contrasts @ low_rank) ** 2).sum(axis=0)
            weight += (contrasts @ unit_weight) ** 2 / (2 * mean_variance)
            kinds = np.split(np.arange(len(weight)), [self._trend_contrasts])
            return [self._field_covariance(each, weight[each].mean(axis=0)) for each in kinds]

        # The line, and the bends that are nearer to its variance than to the weather's.
        sizes = np.log(scales.yearly[:, 1:]).mean(axis=(1, 2))
        is_like_line = sizes[1:-1] > (sizes[0] + sizes[-1]) / 2
        self._trend_contrasts: int = like._trend_contrasts if like else 1 + int(is_like_line.sum())
        finest = network.basis.by_term(network.lattice.level == network.lattice.level[-1])
        coarse = len(finest) - int(finest[::-1].cumprod().sum())
        of_means = partial(inverse_covariance, self._level_design, mean_variance, coarse)
        of_fields = (lambda: like._covariances) if like else preconditioner
        tasks: list[Callable[[], Any]] = [of_means, of_fields]
        results = list(in_parallel(lambda task: task(), tasks))
        self._solve_means: Product = results[0]
        self._covariances: list[Product] = results[1]

    def solve(
        self, values: np.ndarray, tolerance: float, start: np.ndarray | None = None
    ) -> Effects:
        """Posterior means, each divided by its prior standard deviation.

        ``values`` is (year, monitor, data set). ``tolerance`` is the error allowed, in posterior
        standard deviations. ``start`` is a guess at the yearly fields, in the values' own units.
        """
        network, scales = self._network, self._scales
        if start is None:
            yearly = self._conjugate_gradients(self._field_score(values), tolerance)
        else:
            yearly = start / scales.yearly
            residual = self._field_score(values - yearly_values(network, start)) - yearly
            yearly += self._conjugate_gradients(residual, tolerance)
        remainder = values - yearly_values(network, scales.yearly * yearly)
        weighted = self._times_precision(remainder)
        # Wide priors magnify rounding in these sums, so they alone are in double precision.
        means = np.einsum("my,ymd->md", self._projections[:, -1], remainder).astype(float)
        by_monitor = self._solve_means(means)
        return Effects(
            level=(self._level_design.T @ by_monitor).astype(np.float32),
            yearly=yearly,
            offset=scales.offset * by_monitor.astype(np.float32),
            drift=scales.drift * np.tensordot(network.courses.T.astype(np.float32), weighted, 1),
            noise=scales.noise * weighted,
        )

    def _times_precision(self, values: np.ndarray) -> np.ndarray:
        """Multiply by the inverse covariance of all but the yearly fields."""
        projected = self._projections @ values.transpose(1, 0, 2)
        projected[:, -1] = -self._solve_means(np.ascontiguousarray(projected[:, -1]))
        weighted = self._precision * values
        weighted -= (self._projections.transpose(0, 2, 1) @ projected).transpose(1, 0, 2)
        return weighted

    def _field_score(self, values: np.ndarray) -> np.ndarray:
        """The log-likelihood's gradient in the standardised yearly fields, at zero."""
        transposed, contrasts = self._transposed_design, self._network.contrasts
        by_year = np.stack([transposed @ year for year in self._times_precision(values)])
        return self._scales.yearly * np.tensordot(contrasts.T.astype(np.float32), by_year, 1)

    def _field_covariance(self, contrasts: np.ndarray, weight: np.ndarray) -> Product:
        prior = (self._scales.yearly[contrasts, :, 0].astype(float) ** 2).mean(axis=0)
        return posterior_covariance(self._network.yearly_design.astype(float), weight, prior)

    def _precondition(self, residual: np.ndarray) -> np.ndarray:
        by_term = (residual / self._scales.yearly).transpose(1, 0, 2)
        kinds = np.split(by_term, [self._trend_contrasts], axis=1)
        products = [
            times(kind.reshape(len(kind), -1)).reshape(kind.shape)
            for times, kind in zip(self._covariances, kinds, strict=True)
        ]
        return np.concatenate(products, axis=1).transpose(1, 0, 2) / self._scales.yearly

    def _conjugate_gradients(self, residual: np.ndarray, tolerance: float) -> np.ndarray:
        # SciPy's solver takes one right-hand side at a time, which would forgo matrix products.
        def dot(first: np.ndarray, second: np.ndarray) -> np.ndarray:
            return np.maximum(np.einsum("ckd,ckd->d", first, second), np.float32(1e-20))

        solution = np.zeros_like(residual)
        direction = self._precondition(residual)
        norm = dot(residual, direction)
        for _ in range(_MOST_STEPS):
            if norm.max() < tolerance**2 * solution[..., 0].size:
                return solution
            values = yearly_values(self._network, self._scales.yearly * direction)
            image = direction + self._field_score(values)
            step = norm / dot(direction, image)
            solution += step * direction
            residual -= step * image
            preconditioned = self._precondition(residual)
            norm, previous = dot(residual, preconditioned), norm
            direction = preconditioned + norm / previous * direction
        raise np.linalg.LinAlgError("conjugate gradients did not converge")
