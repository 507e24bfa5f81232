"""The maximum-likelihood estimate, and the choice of the number of intervals by AIC."""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sstqr_core.compiling import compiled
from sstqr_core.models.paper.gcdvsms import Steps, Tuning, candidates, minimise
from sstqr_core.models.paper.likelihood import (
    CurveState,
    Rows,
    index_rows,
    keep_move,
    log_densities,
    state_at,
    try_move,
)
from sstqr_core.scheduling.tasks import Workers
from sstqr_core.scheduling.threads import Report, run_watched

FLOOR_SHARE = 0.02
"""This much of each simplex is spread evenly, since a spacing of zero is an infinite density."""
_ITERATIONS_A_SIMPLEX = 4


class Maximum(NamedTuple):
    """The maximum-likelihood estimate for one number of intervals."""

    spacings: np.ndarray
    log_likelihood: float

    @property
    def intervals(self) -> int:
        return self.spacings.shape[-1] - 1

    @property
    def aic(self) -> float:
        return 2 * self.spacings[..., 1:].size - 2 * self.log_likelihood


class NegativeLogLikelihood:
    """Remembers each block's best move until a block that shares rows with it has moved."""

    def __init__(self, rows: Rows) -> None:
        blocks, ends, size = rows.spacings_shape
        self.point = np.full((blocks * ends, size), 1 / size)
        self._rows, self.state = rows, state_at(rows, self.point.reshape(blocks, ends, size))
        self.value = -float(log_densities(self.state).sum())
        reach = sparse.csr_array(
            (rows.weight, rows.row, rows.block_start), (blocks, len(rows.value))
        )
        self._overlap = (reach @ reach.T).toarray() > 0
        self._changes, self._moves = np.empty(len(self.point)), np.empty_like(self.point)
        self._steps: Steps | None = None
        self._is_stale = np.ones(blocks, bool)

    def best_moves(self, steps: Steps) -> tuple[np.ndarray, np.ndarray]:
        stale = np.flatnonzero(self._is_stale | (steps != self._steps))
        _find_best(self._rows, self.state, self.point, stale, steps, self._changes, self._moves)
        self._is_stale[:], self._steps = False, steps
        return self._changes, self._moves

    def move(self, simplex: int, entries: np.ndarray) -> None:
        block, end = divmod(simplex, 2)
        self.point[simplex] = entries
        proposal = self.state.spacings[block].copy()
        proposal[end] = (1 - FLOOR_SHARE) * entries + FLOOR_SHARE / len(entries)
        self.value -= try_move(self._rows, self.state, block, proposal)
        keep_move(self._rows, self.state, block, proposal)
        self._is_stale |= self._overlap[block]


def maximise(
    location: np.ndarray,
    time: np.ndarray,
    value: np.ndarray,
    intervals: int,
    report: Report = lambda share: None,
    tuning: Tuning | None = None,
) -> Maximum:
    rows = index_rows(location, time, value, intervals)
    objective, iterations = NegativeLogLikelihood(rows), 0

    def on_iteration(_: int) -> None:
        # The number of iterations is unknown until the end, so this only ever nears 1.
        nonlocal iterations
        iterations += 1
        report(iterations / (iterations + _ITERATIONS_A_SIMPLEX * len(objective.point)))

    minimise(objective, tuning or Tuning(), on_iteration)
    report(1)
    spacings = objective.state.spacings
    return Maximum(spacings, float(log_densities(state_at(rows, spacings)).sum()))


def maximise_each(
    data: tuple[np.ndarray, np.ndarray, np.ndarray],
    choices: list[int],
    progress: Report,
    scheduler: str | None = None,
) -> list[Maximum]:
    """One maximum for each number of intervals. ``data`` is location, time and value."""
    tasks = [partial(maximise, *data, intervals) for intervals in choices]
    if scheduler is None:
        return run_watched(tasks, progress)
    return Workers(scheduler).results(tasks, lambda _, share: progress(share))


@compiled()
def _find_best(
    rows: Rows,
    state: CurveState,
    point: np.ndarray,
    blocks: np.ndarray,
    steps: Steps,
    changes: np.ndarray,
    moves: np.ndarray,
) -> None:
    for block in blocks:
        for end in range(2):
            simplex, proposal = 2 * block + end, state.spacings[block].copy()
            changes[simplex] = np.inf
            for entries in candidates(point[simplex], *steps):
                for index, entry in enumerate(entries):
                    proposal[end, index] = (1 - FLOOR_SHARE) * entry + FLOOR_SHARE / len(entries)
                change = -try_move(rows, state, block, proposal)
                if change < changes[simplex]:
                    changes[simplex] = change
                    for index, entry in enumerate(entries):
                        moves[simplex, index] = entry
