"""Draws of what is peculiar to one spot, which are its own whatever else is asked."""

import numpy as np

from sstqr_core.models.calibrated.effects import stratified_normals
from sstqr_core.models.calibrated.shape import CURVE

_SETS = 512
_SPOT_METRES = 100
_ODD_NUMBERS = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9], np.uint64)


def normal_sets(key: int, parts: int, draws: int) -> np.ndarray:
    """Standard normal scores (draw, set, part), in opposite pairs, for `SpotPicks` to share out."""
    scores = stratified_normals(key * _SETS + np.arange(_SETS // 2), parts, draws).T
    return np.concatenate([scores, -scores], axis=1, dtype=np.float32)


def shaped(scores: np.ndarray, shape: np.ndarray) -> np.ndarray:
    """From normal scores to a distribution with these curve coefficients."""
    grid = np.linspace(-4.5, 4.5, 181)
    return np.interp(scores, grid, CURVE.weights_at_score(grid) @ shape)


class SpotPicks:
    """Each point's position, and the ``year`` if any, picks one of the sets.

    So spots are nearly independent, and their siting averages out over an area.
    """

    def __init__(self, xy: np.ndarray, year: int = 0, *, alike: bool = False) -> None:
        cells = np.column_stack([xy // _SPOT_METRES * (not alike), np.full(len(xy), year + 1)])
        mixed = (cells.astype(np.int64).view(np.uint64) * _ODD_NUMBERS).sum(axis=1)
        for odd in _ODD_NUMBERS:
            mixed = (mixed ^ (mixed >> np.uint64(31))) * odd
        self._set = (mixed >> np.uint64(32)).astype(int) % _SETS

    def take(self, sets: np.ndarray, scale: np.ndarray) -> np.ndarray:
        """From (..., set, draw) to (..., point, draw), with a mean of exactly zero."""
        values = sets[..., self._set, :] * scale
        values -= values.mean(axis=-1, keepdims=True)
        return values
