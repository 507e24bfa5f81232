"""Whether two maps surely differ."""

from dataclasses import dataclass

import numpy as np

from sstqr_core.posterior.maps.rasters import Maps


@dataclass(frozen=True)
class Evidence:
    """A map that is linear in the draws, and so has a nearly normal posterior at each cell."""

    maps: Maps
    tau: float
    mean: np.ndarray
    deviation: np.ndarray
    time_weights: np.ndarray | None
    """Of the trend's anchors; None for a year's weather, which has anchors of its own."""


def joint_deviation(first: Evidence, second: Evidence) -> np.ndarray | None:
    """Of their difference, where the covariance between the two is known: at one τ of one trend."""
    if first.maps is not second.maps or first.tau != second.tau:
        return None
    if first.time_weights is None or second.time_weights is None:
        return None
    return first.maps.deviation(first.time_weights - second.time_weights, first.tau)
