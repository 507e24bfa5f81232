"""The log-likelihood with its gradient in the spacings, and Fisher's information."""

from math import log
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sstqr_core.compiling import compiled
from sstqr_core.models.paper.splines import slope_factors, spatial_weights


class Sites(NamedTuple):
    """Rows by site, since a site's rows share their blend of the blocks."""

    row_start: np.ndarray
    time: np.ndarray
    value: np.ndarray
    block_start: np.ndarray
    block: np.ndarray
    weight: np.ndarray
    slope_factor: np.ndarray


def index_sites(location: np.ndarray, time: np.ndarray, value: np.ndarray, intervals: int) -> Sites:
    places, site = np.unique(location, axis=0, return_inverse=True)
    order, weights = np.argsort(site.ravel(), kind="stable"), spatial_weights(places, intervals)
    row_start = np.append(0, np.bincount(site.ravel()).cumsum())
    indices = (part.astype(np.uint32) for part in (row_start, weights.indptr, weights.indices))
    row_start, block_start, block = indices
    factors = slope_factors(intervals)
    return Sites(row_start, time[order], value[order], block_start, block, weights.data, factors)


def information(sites: Sites, spacings: np.ndarray) -> np.ndarray:
    """The sum over rows of the outer product of each one's gradient."""
    by_block = spacings.reshape(len(spacings), -1)
    shape = (len(sites.row_start) - 1, len(by_block))
    weights = sparse.csr_array((sites.weight, sites.block, sites.block_start), shape).toarray()
    outer = _site_information(sites, weights @ by_block)
    pairs = (weights[:, :, None] * weights[:, None]).reshape(shape[0], shape[1] ** 2)
    total = np.tensordot(pairs, outer, (0, 0)).reshape(shape[1], shape[1], *outer.shape[1:])
    return total.transpose(0, 2, 1, 3).reshape(spacings.size, -1)


@compiled(error_model="numpy", fastmath={"contract"})
def log_likelihood(sites: Sites, spacings: np.ndarray, gradient: np.ndarray) -> float:
    """``spacings`` and ``gradient``, which is filled, are flat."""
    width = 2 * len(sites.slope_factor)
    by_block, block_score = spacings.reshape(-1, width), gradient.reshape(-1, width)
    blend, site_score, scratch = np.empty(width), np.empty(width), np.empty(width)
    gradient[:] = 0
    total = 0.0
    for site in range(len(sites.row_start) - 1):
        blend[:] = 0
        for entry in range(sites.block_start[site], sites.block_start[site + 1]):
            block, weight = sites.block[entry], sites.weight[entry]
            for k in range(width):
                blend[k] += weight * by_block[block, k]
        first, last = sites.row_start[site], sites.row_start[site + 1]
        total += _rows_likelihood(sites, first, last, blend, site_score, scratch)
        for entry in range(sites.block_start[site], sites.block_start[site + 1]):
            block, weight = sites.block[entry], sites.weight[entry]
            for k in range(width):
                block_score[block, k] += weight * site_score[k]
    return total


@compiled(error_model="numpy")
def _site_information(sites: Sites, blends: np.ndarray) -> np.ndarray:
    count, width = blends.shape
    outer, score, scratch = np.zeros((count, width, width)), np.empty(width), np.empty(width)
    for site in range(count):
        for row in range(sites.row_start[site], sites.row_start[site + 1]):
            _rows_likelihood(sites, row, row + 1, blends[site].copy(), score, scratch)
            for j in range(width):
                for k in range(width):
                    outer[site, j, k] += score[j] * score[k]
    return outer


@compiled(error_model="numpy", fastmath={"contract"}, inline="always")
def _rows_likelihood(
    sites: Sites,
    first: int,
    last: int,
    blend: np.ndarray,
    score: np.ndarray,
    on_start: np.ndarray,
) -> float:
    """Fills ``score`` with the gradient in ``blend``, a site's spacings, which it uses up."""
    size = len(sites.slope_factor)
    intervals = size - 1
    half_width = 0.5 / intervals
    for k in range(size):
        blend[k] *= sites.slope_factor[k]
        blend[size + k] *= sites.slope_factor[k]
        score[k] = score[size + k] = on_start[k] = on_start[size + k] = 0
    total, product = 0.0, 1.0
    for row in range(first, last):
        time, rest = sites.time[row], sites.value[row]
        slope = blend[0] + time * (blend[size] - blend[0])
        piece, rise, left, right = 0, rest, slope, slope
        # Visiting every piece is quicker than a search whose exit the processor cannot predict.
        for k in range(intervals):
            after = blend[k + 1] + time * (blend[size + k + 1] - blend[k + 1])
            is_here = rest >= 0
            piece, rise = (k if is_here else piece), (rest if is_here else rise)
            left, right = (slope if is_here else left), (after if is_here else right)
            rest, slope = rest - (slope + after) * half_width, after
        squared = max(left * left + 2 * intervals * (right - left) * rise, 1e-30)
        product *= squared
        if not 1e-100 < product < 1e100:
            total, product = total + log(product), 1.0
        late = time / squared
        for at, share in ((piece, 1 / squared - late), (size + piece, late)):
            score[at] += share * (intervals * rise - left)
            score[at + 1] -= share * intervals * rise
            on_start[at] += share * (right - left) / 2
    # The slopes at earlier knots act through the height at which a piece starts.
    for end in (0, size):
        later = 0.0
        for k in range(intervals, -1, -1):
            score[end + k] += later + (later + on_start[end + k]) * (k > 0)
            score[end + k] *= sites.slope_factor[k]
            later += on_start[end + k]
    return -0.5 * (total + log(product))
