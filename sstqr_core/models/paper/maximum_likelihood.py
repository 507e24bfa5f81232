"""The maximum-likelihood estimate, and the choice of the number of intervals by AIC."""

from functools import partial
from math import log
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sstqr_core.compiling import compiled
from sstqr_core.models.paper.gcdvsms import Steps, Tuning, candidates, minimise
from sstqr_core.models.paper.likelihood import (
    PRODUCT_LIMIT,
    SMALLEST_SQUARED_SLOPE,
    CurveState,
    Rows,
    index_rows,
    keep_move,
    log_densities,
    state_at,
    try_move,
)
from sstqr_core.models.paper.scaling import Scaled
from sstqr_core.scheduling.tasks import Workers
from sstqr_core.scheduling.threads import Report, run_watched

FLOOR_SHARE = 0.02
"""This much of each simplex is spread evenly, since a spacing of zero is an infinite density."""
_ITERATIONS_A_SIMPLEX = 4
_RUN = 264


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
    data: Scaled,
    choices: list[int],
    progress: Report,
    scheduler: str | None = None,
) -> list[Maximum]:
    """One maximum for each number of intervals."""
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
    knots = point.shape[1]
    for block in blocks:
        for simplex in range(2 * block, 2 * block + 2):
            tried = candidates(point[simplex], *steps)
            shifts = np.empty_like(tried)
            for move in range(len(tried)):
                for knot in range(knots):
                    spacing = (1 - FLOOR_SHARE) * tried[move, knot] + FLOOR_SHARE / knots
                    shift = spacing - state.spacings[block, simplex % 2, knot]
                    shifts[move, knot] = rows.slope_factor[knot] * shift
            changes[simplex] = np.inf
            for move, loss in enumerate(_losses(rows, state, block, simplex % 2, shifts)):
                if loss < changes[simplex]:
                    changes[simplex] = loss
                    for knot in range(knots):
                        moves[simplex, knot] = tried[move, knot]


@compiled(error_model="numpy", fastmath={"contract"})
def _losses(rows: Rows, state: CurveState, block: int, end: int, shifts: np.ndarray) -> np.ndarray:
    """As less `try_move`, for many ``shifts`` (move, knot) of one simplex's Q′ at once.

    A run of rows is copied side by side once, and then every loop goes along it, without a branch.
    """
    knots, losses = shifts.shape[1], np.zeros(len(shifts))
    # Fixed offsets in one array show the compiler that these five do not overlap.
    weight, value, before, rise, squared = 0, _RUN, 2 * _RUN, 3 * _RUN, 4 * _RUN
    run, slopes, half_width = np.empty(5 * _RUN), np.empty((knots, _RUN)), 0.5 / (knots - 1)
    first, last = int(rows.block_start[block]), int(rows.block_start[block + 1])
    for start in range(first, last, _RUN):
        count = min(last - start, _RUN)
        for at in range(count):
            row = rows.row[start + at]
            share = rows.time[row] if end else 1 - rows.time[row]
            run[weight + at], run[value + at] = rows.weight[start + at] * share, rows.value[row]
            run[before + at] = 1 / state.squared_slope[row]
            for knot in range(knots):
                slopes[knot, at] = state.knot_slopes[row, knot]
        for move in range(len(shifts)):
            for at in range(count):
                run[rise + at] = run[value + at]
            for knot in range(knots - 1):
                on_left, on_right = shifts[move, knot], shifts[move, knot + 1]
                for at in range(count):
                    left = slopes[knot, at] + run[weight + at] * on_left
                    right = slopes[knot + 1, at] + run[weight + at] * on_right
                    above, earlier = run[rise + at], run[squared + at]
                    on_piece = left * left + 2 * (knots - 1) * (right - left) * above
                    run[squared + at] = on_piece if (above > 0) | (knot == 0) else earlier
                    run[rise + at] = above - (left + right) * half_width
            for at in range(count):
                run[squared + at] = (
                    max(run[squared + at], SMALLEST_SQUARED_SLOPE) * run[before + at]
                )
            losses[move] += _log_product(run[squared : squared + count]) / 2
    return losses


@compiled(fastmath={"reassoc"})
def _log_product(ratios: np.ndarray) -> float:
    product = 1.0
    for at in range(len(ratios)):
        product *= ratios[at]
    if 1 / PRODUCT_LIMIT < product < PRODUCT_LIMIT:
        return log(product)
    total = 0.0
    for at in range(len(ratios)):
        total += log(ratios[at])
    return total
