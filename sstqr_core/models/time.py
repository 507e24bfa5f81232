"""The one place where quantile curves are mixed in time.

A model gives curves at the two ends of its period, and

    Q(τ | year, place) = Σ weight(year, end) · curve(τ | end, place).

The browser is sent these weights as a table, and so knows nothing of their form.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

# Past the data a narrowing spread would cross; it may shrink to this share of the nearest end's.
_NARROWEST_EXTRAPOLATION = 0.5


@dataclass(frozen=True)
class TimeBasis:
    """Weights that are linear in the year, as in Das & Ghosal."""

    first: float
    last: float

    def weights(self, year: ArrayLike) -> np.ndarray:
        """The weight of each end's curve, shaped (..., end). They sum to one."""
        time = (np.asarray(year, float) - self.first) / (self.last - self.first)
        return np.stack([1 - time, time], axis=-1)

    @property
    def slope_weights(self) -> np.ndarray:
        """The weights that give the change in a year."""
        return (self.weights(self.last) - self.weights(self.first)) / (self.last - self.first)

    def extrapolates(self, year: ArrayLike) -> np.ndarray:
        return np.less(year, self.first) | np.greater(year, self.last)

    def curves(self, ends: np.ndarray, year: ArrayLike) -> np.ndarray:
        """Increasing coefficients (..., coefficient) in ``year``, from (..., end, coefficient)."""
        mixed = _mix(ends, self.weights(year))
        if not self.extrapolates(year).any():
            return mixed
        nearest = _mix(ends, self.weights(np.clip(year, self.first, self.last)))
        shortfall = np.maximum(_NARROWEST_EXTRAPOLATION * np.diff(nearest) - np.diff(mixed), 0)
        lift = np.concatenate([np.zeros_like(mixed[..., :1]), shortfall.cumsum(axis=-1)], axis=-1)
        # The curve is widened about its middle, so that the median keeps to its line.
        size = lift.shape[-1]
        return mixed + lift - (lift[..., [(size - 1) // 2]] + lift[..., [size // 2]]) / 2

    def slopes(self, ends: np.ndarray) -> np.ndarray:
        """The change of each coefficient in a year."""
        return _mix(ends, self.slope_weights)


def _mix(ends: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Σ weight · end, as differences from the first end, which keeps single precision accurate."""
    weights = weights.astype(ends.dtype)[..., None]
    first = ends[..., 0, :]
    mixed = weights.sum(axis=-2) * first
    for end in range(1, ends.shape[-2]):
        mixed += weights[..., end, :] * (ends[..., end, :] - first)
    return mixed
