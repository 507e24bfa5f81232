"""The chance of a value over a threshold, at every home, draw and year: some 200 million."""

import math

import numpy as np
from scipy.special import ndtr

from sstqr_core.compiling import compiled
from sstqr_core.models.curves import CurveBasis
from sstqr_core.models.time import TimeBasis

# Φ is read from a table, to within 1e-6.
_REACH, _RUNGS = 7.0, 4_001
_NORMAL = ndtr(np.linspace(-_REACH, _REACH, _RUNGS))


def chance_above(
    curve: CurveBasis, time: TimeBasis, anchors: np.ndarray, years: np.ndarray, threshold: float
) -> np.ndarray:
    """One less `CurveBasis.cdf` of `TimeBasis.curves`, shaped (point, draw, year)."""
    weights = time.weights(years)
    if time.extrapolates(years).any():  # There the mixing is not linear.
        anchors, weights = time.curves(anchors[:, :, None], years), np.eye(len(years))
    # Most of a year's weights are zero, so only the others are listed.
    used = np.argsort(weights == 0, axis=1, kind="stable")[:, : (weights != 0).sum(axis=1).max()]
    pieces = np.ascontiguousarray(np.transpose(curve.pieces(np.eye(curve.size)), (0, 2, 1)))
    table, low, high = (_NORMAL, -_REACH, _REACH) if curve.normal_score else (np.arange(2.0), 0, 1)
    return _chance_above(
        np.ascontiguousarray(anchors.transpose(2, 0, 1, 3), np.float32),
        np.ascontiguousarray(used),
        np.take_along_axis(weights, used, axis=1),
        pieces,
        (curve.breaks - low) * (len(table) - 1) / (high - low),
        (len(table) - 1) / (high - low),
        table,
        float(threshold),
    )


@compiled(fastmath=True, error_model="numpy")
def _chance_above(
    anchors: np.ndarray,
    used: np.ndarray,
    weights: np.ndarray,
    pieces: np.ndarray,
    break_rungs: np.ndarray,
    rungs_a_unit: float,
    table: np.ndarray,
    value: float,
) -> np.ndarray:
    _, points, draws, size = anchors.shape
    chances = np.empty((points, draws, len(used)), np.float32)
    mixed, last, piece = np.empty(size), len(break_rungs) - 1, 0
    for point in range(points):
        for draw in range(draws):
            for year in range(len(used)):
                mixed[:] = 0.0
                for term in range(used.shape[1]):
                    anchor, weight = used[year, term], weights[year, term]
                    for k in range(size):
                        mixed[k] += weight * anchors[anchor, point, draw, k]
                # The piece that holds the value is seldom far from the last curve's.
                way = 0
                while True:
                    start = slope = bend = end = 0.0
                    following = min(piece + 1, last)
                    for k in range(size):
                        start += pieces[0, piece, k] * mixed[k]
                        slope += pieces[1, piece, k] * mixed[k]
                        bend += pieces[2, piece, k] * mixed[k]
                        end += pieces[0, following, k] * mixed[k]
                    if value <= start and piece > 0 and way <= 0:
                        way = -1
                    elif value > end and piece < last and way >= 0:
                        way = 1
                    else:
                        break
                    piece += way
                rise = value - start
                there = math.sqrt(max(slope**2 + 2 * bend * max(rise, 0.0), 0.0))
                rung = break_rungs[piece] + rungs_a_unit * 2 * rise / max(slope + there, 1e-12)
                rung = min(max(rung, 0.0), len(table) - 1.0)
                below = min(int(rung), len(table) - 2)
                under = table[below] + (rung - below) * (table[below + 1] - table[below])
                chances[point, draw, year] = 1 - under
    return chances
