"""Quantile curves as monotone splines, in τ itself or in its normal score."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import BSpline
from scipy.special import ndtr, ndtri


class CurveBasis:
    """Clamped B-splines of degree 1 or 2 on ``breaks``, continued as straight lines.

    Increasing coefficients give an increasing curve.
    """

    def __init__(self, breaks: ArrayLike, *, degree: int = 2, normal_score: bool = False) -> None:
        self.breaks = np.asarray(breaks, dtype=float)
        self.degree = degree
        self.normal_score = normal_score
        self.size = len(self.breaks) + degree - 1
        self._spline = BSpline(np.pad(self.breaks, degree, "edge"), np.eye(self.size), degree)

    def weights(self, tau: ArrayLike) -> np.ndarray:
        """The weight of each coefficient, shaped (..., coefficient)."""
        tau = np.asarray(tau, dtype=float)
        return self.weights_at_score(ndtri(tau) if self.normal_score else tau)

    def weights_at_score(self, score: np.ndarray) -> np.ndarray:
        inside = np.clip(score, self.breaks[0], self.breaks[-1])
        return self._spline(inside) + (score - inside)[..., None] * self._spline(inside, nu=1)

    def cdf(self, coefficients: np.ndarray, value: ArrayLike) -> np.ndarray:
        """The τ at which each curve reaches ``value``, in closed form."""
        value = np.asarray(value, dtype=float)[..., None]
        start, slope, bend = self.pieces(coefficients)
        piece = (value > start[..., 1:]).sum(axis=-1, keepdims=True)
        start, slope, bend = (
            np.take_along_axis(
                np.broadcast_to(part, (*piece.shape[:-1], part.shape[-1])), piece, -1
            )
            for part in (start, slope, bend)
        )
        rise = value - start
        slope_there = np.sqrt(np.maximum(slope**2 + 2 * bend * np.maximum(rise, 0), 0))
        score = self.breaks[piece] + 2 * rise / np.maximum(slope + slope_there, 1e-12)
        return ndtr(score[..., 0]) if self.normal_score else np.clip(score[..., 0], 0, 1)

    def pieces(self, coefficients: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The value, slope and second derivative just after each break."""
        start, slope, bend = self._piece_weights
        return coefficients @ start.T, coefficients @ slope.T, coefficients @ bend.T

    @cached_property
    def _piece_weights(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        bend = self._spline(self.breaks, nu=2)
        bend[-1] = 0
        return self._spline(self.breaks), self._spline(self.breaks, nu=1), bend
