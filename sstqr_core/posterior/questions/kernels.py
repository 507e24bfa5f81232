"""Compiled root finding for the predictive quantile, which is not linear in the draws."""

import math

import numpy as np

from sstqr_core.compiling import compiled

_ROOT_TWO = math.sqrt(2)
_ROOT_TWO_PI = math.sqrt(2 * math.pi)


@compiled()
def _mixture_cdf(
    start: np.ndarray,
    slope: np.ndarray,
    bend: np.ndarray,
    breaks: np.ndarray,
    normal_score: bool,
    value: float,
) -> tuple[float, float]:
    """The mean over draws of the distribution function and of the density."""
    chance = density = 0.0
    for draw in range(len(start)):
        piece = 0
        while piece + 1 < len(breaks) and value > start[draw, piece + 1]:
            piece += 1
        rise, first = value - start[draw, piece], slope[draw, piece]
        there = math.sqrt(max(first**2 + 2 * bend[draw, piece] * max(rise, 0.0), 1e-24))
        score = breaks[piece] + 2 * rise / (first + there)
        if normal_score:
            chance += math.erfc(-score / _ROOT_TWO) / 2
            density += math.exp(-(score**2) / 2) / _ROOT_TWO_PI / there
        else:
            chance += min(max(score, 0.0), 1.0)
            density += (0 < score < 1) / there
    return chance / len(start), density / len(start)


@compiled()
def mixture_quantiles(
    start: np.ndarray,
    slope: np.ndarray,
    bend: np.ndarray,
    breaks: np.ndarray,
    normal_score: bool,
    levels: np.ndarray,
    lowest: np.ndarray,
    guess: np.ndarray,
    highest: np.ndarray,
) -> np.ndarray:
    """Newton's method, bisecting wherever a step would leave the bracket."""
    roots = np.empty(guess.shape)
    for point in range(len(guess)):
        for k, level in enumerate(levels):
            low, value, high = lowest[point, k], guess[point, k], highest[point, k]
            for _ in range(80):
                chance, density = _mixture_cdf(
                    start[point], slope[point], bend[point], breaks, normal_score, value
                )
                if abs(chance - level) < 1e-8 * min(level, 1 - level):
                    break
                low, high = (value, high) if chance < level else (low, value)
                value -= (chance - level) / max(density, 1e-300)
                if not low < value < high:
                    value = (low + high) / 2
            roots[point, k] = value
    return roots
