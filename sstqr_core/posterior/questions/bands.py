"""The one rule by which draws become a mean and credible bounds."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

BAND = (0.05, 0.95)
EDGES = {"lower90": 0.05, "lower50": 0.25, "upper50": 0.75, "upper90": 0.95}
TAUS = np.arange(1, 100) / 100
"""The levels at which a whole quantile curve is shown, and every value of the τ slider."""
SURE = 0.95
"""A slope's sign is called sure from this probability on: its 90% band then excludes zero."""


def mean_and_band(draws: np.ndarray, edges: Sequence[float] = BAND, axis: int = 1) -> np.ndarray:
    """The mean over ``axis``, then each of the ``edges``: by default the 90% bounds."""
    # Hazen's rule, unlike NumPy's default, does not pull the bounds inward when draws are few.
    return np.stack([draws.mean(axis=axis), *np.quantile(draws, edges, axis=axis, method="hazen")])


@dataclass(frozen=True)
class Bands:
    """A posterior mean inside its central 50% and 90% credible bands."""

    mean: np.ndarray
    lower90: np.ndarray
    lower50: np.ndarray
    upper50: np.ndarray
    upper90: np.ndarray
    below_zero: np.ndarray
    """The share of draws that are negative: for a slope, the probability of a decline."""
    is_point_estimate: bool
    """If so, the bands have no width and mean nothing."""

    @classmethod
    def of(cls, draws: np.ndarray) -> "Bands":
        """From draws shaped (point, draw, ...). Axes of length one are dropped."""
        summary = mean_and_band(draws, list(EDGES.values()))
        parts = (np.squeeze(part)[()] for part in (*summary, (draws < 0).mean(axis=1)))
        return cls(*parts, is_point_estimate=draws.shape[1] == 1)  # type: ignore[misc]

    @property
    def columns(self) -> dict[str, np.ndarray]:
        return {name: getattr(self, name) for name in ("mean", *EDGES)}
