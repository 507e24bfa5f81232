"""The curves: a median, and a scale for each quarter of the distribution.

Latent fields are shaped (…, term, field): term 0 is the intercept and term 1 the slope in time;
field 0 is the median and fields 1 to 4 the scales.
"""

import numpy as np
from scipy.special import ndtri

from sstqr_core.models.curves import CurveBasis

FIELDS = 5
MOST_SITES = 400
# The range's log-normal prior, around half the network's width, on a grid.
LOG_RANGES = np.linspace(-4, 3, 36)
QUARTILE = float(ndtri(0.75))
# With a much lower floor, an outer quarter collapses into a spike on each site's extreme value.
SMALLEST_SCALE = 0.05
JITTER = 1e-8
CURVE = CurveBasis(
    [-QUARTILE - 1, -QUARTILE, 0, QUARTILE, QUARTILE + 1], degree=1, normal_score=True
)
_TO_COEFFICIENTS = np.array(
    [
        [1, 1, 1, 1, 1],
        [-1, 0, 0, 0, 0],
        [-QUARTILE, -QUARTILE, 0, 0, 0],
        [0, 0, 0, QUARTILE, QUARTILE],
        [0, 0, 0, 0, 1],
    ]
)


def ends_of(latent: np.ndarray) -> np.ndarray:
    """Curve coefficients (…, end, coefficient). A scale is raised until it is always positive."""
    intercept, slope = latent[..., 0, :].copy(), latent[..., 1, :]
    least = SMALLEST_SCALE - np.minimum(slope[..., 1:], 0)
    intercept[..., 1:] = np.maximum(intercept[..., 1:], least)
    return np.stack([intercept, intercept + slope], axis=-2) @ _TO_COEFFICIENTS


def correlation_inverse(distances: np.ndarray, range_m: float) -> tuple[np.ndarray, float]:
    """The inverse of the sites' exponential correlation, and its log determinant."""
    correlation = np.exp(-distances / range_m) + JITTER * np.eye(len(distances))
    return np.linalg.inv(correlation), float(np.linalg.slogdet(correlation)[1])
