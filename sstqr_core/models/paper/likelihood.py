"""The closed-form likelihood, kept per row so that a move costs only the rows under its block.

A row's quantile curve is held as its slopes at the p + 1 knots. Q′ is linear between knots, so
on the piece that starts at Q_k with slope v_k, Q′² = v_k² + 2Q″(y − Q_k). The density is 1/Q′.
"""

from math import log
from typing import NamedTuple

import numpy as np

from sstqr_core.compiling import compiled
from sstqr_core.models.paper.splines import slope_factors, spatial_weights

# Rounding can take a vanishing Q′² below zero.
SMALLEST_SQUARED_SLOPE = 1e-30
# A running product stays within this factor of 1, far from overflow.
PRODUCT_LIMIT = 1e100


class Rows(NamedTuple):
    """Observations scaled to the unit interval, indexed by the blocks that reach them."""

    time: np.ndarray
    value: np.ndarray
    block_start: np.ndarray
    """Block b owns ``block_start[b]:block_start[b + 1]`` of ``row`` and ``weight``."""
    row: np.ndarray
    weight: np.ndarray
    slope_factor: np.ndarray

    @property
    def spacings_shape(self) -> tuple[int, int, int]:
        return len(self.block_start) - 1, 2, len(self.slope_factor)


class CurveState(NamedTuple):
    """The parameters, and what they imply for each row."""

    spacings: np.ndarray
    knot_slopes: np.ndarray
    """Q′ at the knots, shaped (row, knot)."""
    squared_slope: np.ndarray
    """Q′² where each row's curve reaches its value."""
    tried_squared_slope: np.ndarray
    """The same under the last move tried, for the rows of its block."""


def index_rows(location: np.ndarray, time: np.ndarray, value: np.ndarray, intervals: int) -> Rows:
    """``location`` is (row, dimension), in any number of dimensions. All inputs lie in [0, 1]."""
    by_block = spatial_weights(location, intervals).tocsc()
    by_block.eliminate_zeros()
    # Unsigned indices spare the kernels a check for negative ones.
    return Rows(
        time=np.array(time, dtype=float),
        value=np.array(value, dtype=float),
        block_start=by_block.indptr.astype(np.uint32),
        row=by_block.indices.astype(np.uint32),
        weight=by_block.data,
        slope_factor=slope_factors(intervals),
    )


def state_at(rows: Rows, spacings: np.ndarray) -> CurveState:
    """Each row's curve under ``spacings``, shaped (block, end, spacing)."""
    count = len(rows.value)
    knot_slopes = np.zeros((count, len(rows.slope_factor)))
    state = CurveState(np.zeros(rows.spacings_shape), knot_slopes, np.ones(count), np.ones(count))
    # Curves are linear in the spacings, so they can be built up from nothing, block by block.
    for block, proposal in enumerate(np.array(spacings, dtype=float, order="C")):
        try_move(rows, state, block, proposal)
        keep_move(rows, state, block, proposal)
    return state


def log_densities(state: CurveState) -> np.ndarray:
    """By row: log(1/Q′)."""
    return -0.5 * np.log(state.squared_slope)


@compiled(error_model="numpy", fastmath={"contract"})
def try_move(rows: Rows, state: CurveState, block: int, proposal: np.ndarray) -> float:
    """The change in log-likelihood if ``block`` took the (end, spacing) values of ``proposal``."""
    at_start, per_time = _slope_change(rows, state, block, proposal)
    intervals = len(at_start) - 1
    half_width = 0.5 / intervals
    knot_slopes = state.knot_slopes
    log_ratio, ratio = 0.0, 1.0
    for entry in range(rows.block_start[block], rows.block_start[block + 1]):
        row, weight = rows.row[entry], rows.weight[entry]
        timed_weight = weight * rows.time[row]
        rise = rows.value[row]
        left = knot_slopes[row, 0] + weight * at_start[0] + timed_weight * per_time[0]
        squared = left * left
        # Visiting every piece is quicker than a search whose exit the processor cannot predict.
        for knot in range(1, intervals + 1):
            right = knot_slopes[row, knot] + weight * at_start[knot] + timed_weight * per_time[knot]
            on_piece = left * left + 2 * intervals * (right - left) * rise
            squared = on_piece if rise > 0 else squared
            rise -= (left + right) * half_width
            left = right
        squared = max(squared, SMALLEST_SQUARED_SLOPE)
        state.tried_squared_slope[row] = squared
        # One logarithm serves many rows.
        ratio *= squared / state.squared_slope[row]
        if not 1 / PRODUCT_LIMIT < ratio < PRODUCT_LIMIT:
            log_ratio += log(ratio)
            ratio = 1.0
    return -0.5 * (log_ratio + log(ratio))


@compiled(error_model="numpy", fastmath={"contract"})
def keep_move(rows: Rows, state: CurveState, block: int, proposal: np.ndarray) -> None:
    """Adopt the move that ``try_move`` has just tried."""
    at_start, per_time = _slope_change(rows, state, block, proposal)
    knot_slopes = state.knot_slopes
    for entry in range(rows.block_start[block], rows.block_start[block + 1]):
        row, weight = rows.row[entry], rows.weight[entry]
        timed_weight = weight * rows.time[row]
        for knot in range(len(at_start)):
            knot_slopes[row, knot] += weight * at_start[knot] + timed_weight * per_time[knot]
        state.squared_slope[row] = state.tried_squared_slope[row]
    for end in range(2):
        for knot in range(len(at_start)):
            state.spacings[block, end, knot] = proposal[end, knot]


@compiled()
def _slope_change(
    rows: Rows, state: CurveState, block: int, proposal: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """How a move changes its block's knot slopes: at x = 0, and further per unit of x."""
    at_start, per_time = np.empty(proposal.shape[1]), np.empty(proposal.shape[1])
    for knot in range(proposal.shape[1]):
        factor = rows.slope_factor[knot]
        at_start[knot] = factor * (proposal[0, knot] - state.spacings[block, 0, knot])
        at_end = factor * (proposal[1, knot] - state.spacings[block, 1, knot])
        per_time[knot] = at_end - at_start[knot]
    return at_start, per_time
