"""Equations (3) and (9): the ways in which a trend can bend, and how it goes on past the data."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline

from sstqr_core.models.time import TimeBasis

_YEARS_AN_INTERVAL = 5
_MOST_INTERVALS = 8
_MOST_NODES = 200
_CORRELATION_YEARS = 10.0
# Past either end the trend goes on at its slope over this many years, which shrinks by a factor
# each year. A short period's slope is much of it weather, and so it is damped harder.
_RECENT_YEARS = 10
_DAMPING_BY_SPAN = (9, 19), (0.3, 0.85)
_YEARS_BEYOND = np.arange(1.0, 11)


@dataclass(frozen=True, eq=False)
class Course:
    """A trend is a constant, plus a multiple of the time, plus a multiple of each bend."""

    basis: TimeBasis
    anchor_time: np.ndarray
    """The time of each anchor, from −½ to ½. These are the coefficients of a straight line."""
    bends: np.ndarray
    """(anchor, bend). Over the fitted years they are orthogonal, also to any straight line.

    With standard normal multiples they add up to a Matérn process of unit variance, less its line.
    """

    @classmethod
    def straight(cls, first: float, last: float) -> "Course":
        return cls(TimeBasis.straight(first, last), np.array([-0.5, 0.5]), np.zeros((2, 0)))

    @classmethod
    def bending(cls, first: float, last: float, fitted_years: np.ndarray) -> "Course":
        span = last - first
        intervals = int(np.clip(round(span / _YEARS_AN_INTERVAL), 1, _MOST_INTERVALS))
        knots = np.pad(np.linspace(first, last, intervals + 1), 2, "edge")
        nodes = np.linspace(first, last, int(np.clip(np.ceil(span), 2, _MOST_NODES)) + 1)
        inside = TimeBasis(first, last, nodes, BSpline.design_matrix(nodes, knots, 2).toarray())
        reach = max(_CORRELATION_YEARS, span / 4)

        to_anchors = np.linalg.pinv(inside.table)
        time = np.clip(to_anchors @ ((nodes - first) / span - 0.5), -0.5, 0.5)
        at_years, lines = inside.weights(fitted_years), np.column_stack([np.ones_like(time), time])
        less_line = to_anchors - lines @ np.linalg.pinv(at_years @ lines) @ at_years @ to_anchors
        variances, shapes = np.linalg.eigh(less_line @ _matern(nodes, reach) @ less_line.T)
        bends = shapes[:, 2:] * np.sqrt(np.maximum(variances[2:], 0))
        bends = bends @ np.linalg.svd(at_years @ bends)[2].T
        # One more anchor is the last one plus what no data has seen: the only part of a last bend.
        with_unseen = np.pad(np.vstack([bends, bends[-1]]), ((0, 0), (0, 1)))
        with_unseen[-1, -1] = 1
        return cls(_extended(inside, reach), np.append(time, time[-1]), with_unseen)

    def fading(self, rate: float) -> np.ndarray:
        """(anchor, anchor): from a trend's anchors to those of the trend times exp(rate · time)."""
        inside = ~self.basis.extrapolates(self.basis.nodes)
        weights = self.basis.table[inside, :-1]
        factor = np.exp(rate * weights @ self.anchor_time[:-1])
        matrix = np.pad(np.linalg.pinv(weights) @ (factor[:, None] * weights), ((0, 1), (0, 1)))
        matrix[-1] = matrix[-2]
        matrix[-1, -2:] += factor[-1] * np.array([-1, 1])
        return matrix


def _matern(years: np.ndarray, reach: float) -> np.ndarray:
    distance = np.sqrt(3) * np.abs(years[:, None] - years) / reach
    return (1 + distance) * np.exp(-distance)


def _extended(inside: TimeBasis, reach: float) -> TimeBasis:
    """With the years on each side, in which the slope is damped and the unseen bend grows."""
    first, last = inside.first, inside.last
    recent = min(_RECENT_YEARS, last - first)
    onward = np.cumsum(np.interp(last - first, *_DAMPING_BY_SPAN) ** _YEARS_BEYOND) / recent
    # The standard deviation of the error that this rule makes on the Matérn process.
    errors = np.column_stack([onward, -1 - onward, np.eye(len(onward))])
    covariance = _matern(np.r_[-recent, 0, _YEARS_BEYOND], reach)
    unseen = np.sqrt(np.einsum("hi,ij,hj->h", errors, covariance, errors))

    def beyond(end: float, earlier: float) -> np.ndarray:
        weights = inside.weights(end) + np.outer(
            onward, inside.weights(end) - inside.weights(earlier)
        )
        weights[:, -1] -= unseen
        return np.column_stack([weights, unseen])

    nodes = np.r_[first - _YEARS_BEYOND[::-1], inside.nodes, last + _YEARS_BEYOND]
    before, after = beyond(first, first + recent)[::-1], beyond(last, last - recent)
    table = np.vstack([before, np.pad(inside.table, ((0, 0), (0, 1))), after])
    return TimeBasis(first, last, nodes, table)
