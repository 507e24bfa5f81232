"""The quantile curve of one monitor-season's days, and the rule that keeps any curve rising."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from sstqr_core.models.calibrated.shape import CURVE

_SCORES = np.linspace(-2.4, 2.4, 49)
# Between equal weight for each day and for each normal score: the tails matter, but are noisy.
_WEIGHTS = np.exp(-(_SCORES**2) / 4) / np.exp(-(_SCORES**2) / 4).sum()
_DESIGN = CURVE.weights_at_score(_SCORES)
GRAM = _DESIGN.T @ (_WEIGHTS[:, None] * _DESIGN)
"""``c @ GRAM @ c`` is the mean square of the curve whose coefficients are ``c``."""
_LEAST_SQUARES = np.linalg.solve(GRAM, _DESIGN.T * _WEIGHTS)


def season_curves(days: Sequence[np.ndarray]) -> np.ndarray:
    """Coefficients (season, coefficient), fitted to each season's own percentiles."""
    levels, percentiles = ndtr(_SCORES), np.empty((len(days), len(_SCORES)))
    for row, values in enumerate(days):
        ranks = np.arange(len(values))
        percentiles[row] = np.interp(levels * len(values) - 0.5, ranks, np.sort(values))
    return percentiles @ _LEAST_SQUARES.T


def keep_rising(curves: np.ndarray, least_steps: np.ndarray) -> np.ndarray:
    """In place: widen any step that is too flat, about the middle, and lift what is below zero."""
    is_faulty = curves[..., 0] < 0
    for index, least in enumerate(least_steps):
        is_faulty |= curves[..., index + 1] - curves[..., index] < least
    faulty = curves[is_faulty]
    lift = np.pad(np.maximum(least_steps - np.diff(faulty), 0).cumsum(axis=1), ((0, 0), (1, 0)))
    lowest = np.append(0, least_steps.cumsum())
    curves[is_faulty] = np.maximum(faulty + lift - lift[:, [CURVE.size // 2]], lowest)
    return curves
