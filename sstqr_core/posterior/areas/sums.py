"""The one pass over an area's points. Each draw is summed apart, since neighbours err together."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import sparse

from sstqr_core.models.surface import Reading
from sstqr_core.posterior.questions.draws import Draws
from sstqr_core.scheduling.threads import in_parallel

Term = tuple[sparse.csr_array, Callable[[np.ndarray], np.ndarray]]
"""Weights (area, point), and what they weigh: a function of some points' anchors, by point."""
_CURVES_AT_ONCE = 400_000


def weighted_sums(
    draws: Draws, xy: np.ndarray, reading: Reading, terms: Sequence[Term]
) -> list[np.ndarray]:
    """For each term, its sums shaped (area, ...). Only a few points' draws are held at a time."""
    anchors = len(np.arange(draws.time.table.shape[1])[reading.anchors])
    size = max(1, min(draws.points_at_once, _CURVES_AT_ONCE // (draws.count * anchors)))
    by_point = [weights.tocsc() for weights, _ in terms]

    def sums_from(first: int) -> list[tuple[np.ndarray, np.ndarray]]:
        at_points = draws.surface.anchors(xy[first : first + size], reading)
        sums = []
        for weights, (_, measure) in zip(by_point, terms, strict=True):
            values, part = measure(at_points), weights[:, first : first + size]
            rows = np.unique(part.indices)
            sums.append((rows, _product(part[rows], values)))
        return sums

    totals: dict[int, np.ndarray] = {}
    for sums in in_parallel(sums_from, range(0, len(xy), size)):
        for index, (rows, values) in enumerate(sums):
            if index not in totals:
                totals[index] = np.zeros((by_point[index].shape[0], *values.shape[1:]))
            totals[index][rows] += values
    return list(totals.values())


def _product(weights: sparse.csc_array, values: np.ndarray) -> np.ndarray:
    if values.ndim == 4:
        # Anchors are stored anchor by anchor, and would be slow to copy into another order.
        return np.stack([_product(weights, each) for each in values.transpose(2, 0, 1, 3)], axis=2)
    flat = weights.astype(values.dtype) @ values.reshape(len(values), -1)
    return flat.reshape(len(flat), *values.shape[1:])
