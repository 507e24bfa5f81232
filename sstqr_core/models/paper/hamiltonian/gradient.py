"""The log-likelihood's gradient, laid out so that the processor takes many rows at once.

It only steers a trajectory, whose end is judged by the exact likelihood. So it may use single
precision without changing the posterior.
"""

from typing import NamedTuple

import numpy as np

from sstqr_core.compiling import compiled
from sstqr_core.models.paper.splines import SPATIAL_DEGREE, slope_factors, spatial_weights

# Not a power of two, which would put all the arrays of a run in the same lines of the cache.
RUN = 320
_VECTOR = 16
_TERMS = (SPATIAL_DEGREE + 1) ** 2
# Blending a strip costs about as much as this many of its rows.
_COST_OF_A_STRIP = 4
_HALF, _ONE, _ZERO = np.float32(0.5), np.float32(1), np.float32(0)
_SMALLEST_SQUARED_SLOPE = np.float32(1e-9)


class Strips(NamedTuple):
    """A strip is some rows of one site, which share their blend of the blocks.

    A tile is a run of strips under the same blocks. Empty strips fill up its last vector.
    """

    start: np.ndarray
    """Of each tile, and the end of the last."""
    block: np.ndarray
    """(tile, term)"""
    weight: np.ndarray
    """(tile, term and strip)"""
    time: np.ndarray
    """(row, strip), as are the next two."""
    value: np.ndarray
    is_present: np.ndarray
    slope_factor: np.ndarray


def tiles_of(location: np.ndarray, intervals: int) -> list[tuple[np.ndarray, ...]]:
    """For each run of points under the same blocks: their numbers, those blocks, their weights."""
    design, terms = spatial_weights(location, intervals), (SPATIAL_DEGREE + 1) ** location.shape[1]
    blocks, weights = design.indices.reshape(-1, terms), design.data.reshape(-1, terms)
    cells = (np.flatnonzero(blocks[:, 0] == first) for first in np.unique(blocks[:, 0]))
    runs = (cell[at : at + RUN] for cell in cells for at in range(0, len(cell), RUN))
    return [(run, blocks[run[0]], weights[run].T) for run in runs]


def index_strips(
    location: np.ndarray, time: np.ndarray, value: np.ndarray, intervals: int
) -> Strips:
    """``location`` has one dimension or two."""
    places, site, counts = np.unique(location, axis=0, return_inverse=True, return_counts=True)
    depths = np.unique(np.append(counts, 1))
    depth = min(depths, key=lambda rows: np.ceil(counts / rows).sum() * (rows + _COST_OF_A_STRIP))
    order, strips = np.argsort(site.ravel(), kind="stable"), -(-counts // depth)
    nth, layer = np.divmod(
        np.arange(len(order)) - np.repeat(counts.cumsum() - counts, counts), depth
    )
    strip = np.repeat(strips.cumsum() - strips, counts) + nth

    tiles = tiles_of(np.repeat(places, strips, axis=0), intervals)
    start = np.cumsum([0, *(len(run) + -len(run) % _VECTOR for run, _, _ in tiles)])
    block = np.zeros((len(tiles), _TERMS), np.int64)
    weight = np.zeros((len(tiles), _TERMS, RUN), np.float32)
    column = np.empty(strips.sum(), int)
    for tile, (run, blocks, weights) in enumerate(tiles):
        block[tile, : len(blocks)], weight[tile, : len(blocks), : len(run)] = blocks, weights
        column[run] = start[tile] + np.arange(len(run))
    by_row = np.zeros((3, depth, start[-1]), np.float32)
    by_row[:, layer, column[strip]] = time[order], value[order], np.ones(len(order))
    flat = weight.reshape(len(tiles), _TERMS * RUN)
    return Strips(start, block, flat, by_row[0], by_row[1], by_row[2], slope_factors(intervals))


def row_scores(value: np.ndarray, at_knots: np.ndarray) -> np.ndarray:
    """The gradients of some rows' log-densities in their Q′, shaped (point, knot, row)."""
    points, knots, rows = at_knots.shape
    blends = np.zeros((knots, 2, points * rows), np.float32)
    blends[:, 0] = at_knots.transpose(1, 0, 2).reshape(knots, -1)
    values = np.tile(value.astype(np.float32), (1, points))
    scores = _scores_by_strip(blends, np.zeros_like(values), values, np.ones_like(values))
    return scores[:, 0].reshape(knots, points, rows).transpose(1, 0, 2)


@compiled(error_model="numpy")
def fill_gradient(strips: Strips, spacings: np.ndarray, gradient: np.ndarray) -> None:
    """``spacings`` and ``gradient`` are flat."""
    knots, factor = len(strips.slope_factor), strips.slope_factor
    by_block, block_score = spacings.reshape(-1, 2, knots), gradient.reshape(-1, 2, knots)
    # From here on the second axis is Q′ in the first year, and its change to the last.
    slopes = np.empty((knots, 2, len(by_block)), np.float32)
    for block in range(len(by_block)):
        for knot in range(knots):
            first, last = by_block[block, 0, knot], by_block[block, 1, knot]
            slopes[knot, 0, block] = first * factor[knot]
            slopes[knot, 1, block] = (last - first) * factor[knot]
    rows = strips.time, strips.value, strips.is_present
    scores = _gathered(strips, _scores_by_strip(_blended(strips, slopes), *rows), len(by_block))
    for block in range(len(by_block)):
        for knot in range(knots):
            total, late = scores[knot, 0, block], scores[knot, 1, block]
            block_score[block, 0, knot] = (total - late) * factor[knot]
            block_score[block, 1, knot] = late * factor[knot]


@compiled(error_model="numpy", fastmath=True)
def _blended(strips: Strips, slopes: np.ndarray) -> np.ndarray:
    """From blocks to strips, four terms at a time."""
    blends = np.zeros((len(slopes), 2, strips.start[-1]), np.float32)
    for tile in range(len(strips.block)):
        weight, block = strips.weight[tile], strips.block[tile]
        for knot in range(len(slopes)):
            for part in range(2):
                total = blends[knot, part, strips.start[tile] : strips.start[tile + 1]]
                of_blocks = slopes[knot, part]
                for four in range(_TERMS // 4):
                    a, b = of_blocks[block[4 * four]], of_blocks[block[4 * four + 1]]
                    c, d = of_blocks[block[4 * four + 2]], of_blocks[block[4 * four + 3]]
                    for strip in range(len(total)):
                        at = 4 * four * RUN + strip
                        two = a * weight[at] + b * weight[at + RUN]
                        total[strip] += two + c * weight[at + 2 * RUN] + d * weight[at + 3 * RUN]
    return blends


@compiled(error_model="numpy", fastmath=True)
def _gathered(strips: Strips, by_strip: np.ndarray, blocks: int) -> np.ndarray:
    """The transpose of `_blended`."""
    scores, weight = np.zeros((len(by_strip), 2, blocks), np.float32), strips.weight
    for tile in range(len(strips.block)):
        start, count = np.uint64(strips.start[tile]), strips.start[tile + 1] - strips.start[tile]
        for term in range(_TERMS):
            for knot in range(len(scores)):
                total = late = _ZERO
                for at in range(count):
                    total += (
                        weight[tile, term * RUN + at] * by_strip[knot, 0, start + np.uint64(at)]
                    )
                    late += weight[tile, term * RUN + at] * by_strip[knot, 1, start + np.uint64(at)]
                scores[knot, 0, strips.block[tile, term]] += total
                scores[knot, 1, strips.block[tile, term]] += late
    return scores


@compiled(error_model="numpy", fastmath={"contract"})
def _scores_by_strip(
    blends: np.ndarray, time: np.ndarray, value: np.ndarray, is_present: np.ndarray
) -> np.ndarray:
    """The gradient in ``blends``, shaped (knot, 2, strip), of the log-densities of their rows."""
    scores, scratch = np.zeros_like(blends), np.empty(6 * RUN, np.float32)
    for first in range(0, blends.shape[2], RUN):
        run = slice(first, min(first + RUN, blends.shape[2]))
        for row in range(len(time)):
            _find_pieces(blends, run, time[row, run], value[row, run], scratch)
            _add_scores(scores, run, time[row, run], is_present[row, run], scratch)
    return scores


# What is kept of each row, at fixed offsets in one array, so the compiler sees no overlap.
_REST, _LAST, _PIECE, _RISE, _LEFT, _RIGHT = range(0, 6 * RUN, RUN)


@compiled(error_model="numpy", fastmath={"contract"})
def _find_pieces(
    blends: np.ndarray, run: slice, time: np.ndarray, value: np.ndarray, kept: np.ndarray
) -> None:
    """Each row's piece, its rise above that piece's start, and Q′ at both ends, with no branch."""
    half_width, rows = _HALF / np.float32(len(blends) - 1), min(len(time), RUN)
    first, change = blends[0, 0, run], blends[0, 1, run]
    for row in range(rows):
        kept[_REST + row], kept[_LAST + row] = value[row], first[row] + time[row] * change[row]
    for piece in range(len(blends) - 1):
        first, change = blends[piece + 1, 0, run], blends[piece + 1, 1, run]
        for row in range(rows):
            rest, left = kept[_REST + row], kept[_LAST + row]
            right, is_here = first[row] + time[row] * change[row], rest >= 0
            kept[_PIECE + row] = np.float32(piece) if is_here else kept[_PIECE + row]
            kept[_RISE + row] = rest if is_here else kept[_RISE + row]
            kept[_LEFT + row] = left if is_here else kept[_LEFT + row]
            kept[_RIGHT + row] = right if is_here else kept[_RIGHT + row]
            kept[_REST + row], kept[_LAST + row] = rest - (left + right) * half_width, right


@compiled(error_model="numpy", fastmath={"contract"})
def _add_scores(
    scores: np.ndarray, run: slice, time: np.ndarray, is_present: np.ndarray, kept: np.ndarray
) -> None:
    intervals, rows = np.float32(len(scores) - 1), min(len(time), RUN)
    # The last three become the scores of a slope under the piece's start, and of its own two.
    for row in range(rows):
        left, height = kept[_LEFT + row], intervals * kept[_RISE + row]
        bend = kept[_RIGHT + row] - left
        squared = max(left * left + (bend + bend) * height, _SMALLEST_SQUARED_SLOPE)
        share = is_present[row] / squared
        kept[_RISE + row] = share * bend * _HALF
        kept[_LEFT + row], kept[_RIGHT + row] = share * (height - left), -share * height
    for knot in range(len(scores)):
        total, late = scores[knot, 0, run], scores[knot, 1, run]
        here, is_inner = np.float32(knot), np.float32(knot > 0)
        for row in range(rows):
            piece, under = kept[_PIECE + row], kept[_RISE + row]
            on_left, on_right = kept[_LEFT + row], kept[_RIGHT + row]
            score = under * (_ONE + is_inner) if here < piece else _ZERO
            score = under * is_inner + on_left if here == piece else score
            score = on_right if here == piece + _ONE else score
            total[row] += score
            late[row] += score * time[row]
