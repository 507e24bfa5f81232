"""Compiled loops for the two summaries that are not linear in the draws."""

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


@compiled(fastmath=True)
def chance_at_or_below(
    mean: np.ndarray, deviation: np.ndarray, levels: np.ndarray, value: float
) -> np.ndarray:
    """∫ P(Q(τ) ≤ value) dτ for each cell, taking Q(τ) as normal at each of ``levels``.

    Between levels the z-score is taken as linear, and Φ integrates to zΦ(z) + φ(z).
    """
    reach, per_unit = 6.0, 100
    table = np.empty(int(2 * reach * per_unit) + 2)
    for index in range(len(table)):
        z = index / per_unit - reach
        table[index] = z * math.erfc(-z / _ROOT_TWO) / 2 + math.exp(-z * z / 2) / _ROOT_TWO_PI
    chance = np.zeros(len(mean), np.float32)
    for cell in range(len(mean)):
        total = previous_z = previous_area = 0.0
        for k in range(len(levels)):
            z = (value - mean[cell, k]) / max(deviation[cell, k], 1e-4)
            position = (min(max(z, -reach), reach) + reach) * per_unit
            index = int(position)
            step = table[index + 1] - table[index]
            area = table[index] + (position - index) * step + max(z - reach, 0.0)
            if k == 0:
                total += levels[0] * step * per_unit
            elif abs(z - previous_z) < 1e-6:
                total += (levels[k] - levels[k - 1]) * step * per_unit
            else:
                total += (levels[k] - levels[k - 1]) * (area - previous_area) / (z - previous_z)
            previous_z, previous_area = z, area
        chance[cell] = min(max(total + (1 - levels[-1]) * step * per_unit, 0.0), 1.0)
    return chance
