"""Equation (5): differences between places fade, or grow, as the years go by."""

import numpy as np
from scipy.spatial import KDTree

_PRIOR_SCALE = 0.4
# The variance of |normal| over its squared mean, times four since gaps are not independent.
_DISPERSION = 2.3
_STEPS = 6


def fading_rate(
    xy: np.ndarray, values: np.ndarray, observed: np.ndarray, time: np.ndarray
) -> float:
    """The change over the period in the log of the gap between neighbouring monitors.

    Each pair is compared only with itself, so monitors that open and close do not move it.
    """
    nearest = KDTree(xy).query(xy, k=2)[1]
    # Where two monitors share a spot, either may be listed first.
    neighbour = np.where(nearest[:, 1] == np.arange(len(xy)), nearest[:, 0], nearest[:, 1])
    both = observed & observed[neighbour]
    gaps = np.abs(values - values[neighbour]) * both
    both, gaps = both[gaps.any(axis=1)], gaps[gaps.any(axis=1)]
    count = both.sum(axis=1, keepdims=True)
    elapsed = both * (time - (both @ time)[:, None] / count)
    information, rate = (elapsed**2).sum() / _DISPERSION + _PRIOR_SCALE**-2, 0.0
    for _ in range(_STEPS):
        sizes = gaps * np.exp(-rate * time)
        score = (elapsed * sizes * count / sizes.sum(axis=1, keepdims=True)).sum() / _DISPERSION
        rate += (score - rate / _PRIOR_SCALE**2) / information
    return rate
