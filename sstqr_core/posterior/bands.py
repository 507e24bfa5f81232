"""The one rule by which draws become a mean and credible bounds."""

from collections.abc import Sequence

import numpy as np

BAND = (0.05, 0.95)


def mean_and_band(draws: np.ndarray, edges: Sequence[float] = BAND, axis: int = 1) -> np.ndarray:
    """The mean over ``axis``, then each of the ``edges``: by default the 90% bounds."""
    # Hazen's rule, unlike NumPy's default, does not pull the bounds inward when draws are few.
    return np.stack([draws.mean(axis=axis), *np.quantile(draws, edges, axis=axis, method="hazen")])
