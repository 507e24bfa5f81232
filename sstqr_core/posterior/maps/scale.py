"""Colour scales and number formats, as plain values. ``plots`` turns a scale into colours."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

Ramp = Literal["warm", "cool", "grey", "blue to red", "red to blue", "aqi"]


@dataclass(frozen=True)
class Scale:
    """It depends on the posterior alone, so that it holds still under a slider."""

    low: float
    high: float
    ramp: Ramp
    steps: int
    unit: str
    low_means: str
    high_means: str
    open_ended: bool = True
    """Whether values can lie past the ends, where they take the end's colour."""


AQI_SCALE = Scale(40, 120, "aqi", 80, "ppb, in AQI colours", "Good", "Very unhealthy")
"""EPA's own colours, in steps of 1 ppb. Unlike the others, it is not colour-blind-safe."""


def round_steps(span: float, most: int = 24) -> int:
    """How many bands of a round width fill ``span``. Their edges then read as contour lines."""
    widths = np.outer(10.0 ** np.arange(-2, 3), [1, 2, 2.5, 5]).ravel()
    counts = np.round(span / widths, 6)
    return int(max(counts[(counts % 1 == 0) & (counts <= most) & (counts >= 4)], default=most))


def diverging(limit: float, unit: str, low_means: str, high_means: str) -> Scale:
    steps = 2 * round_steps(limit, 10)
    return Scale(-limit, limit, "blue to red", steps, unit, low_means, high_means)


@dataclass(frozen=True)
class NumberFormat:
    digits: int
    signed: bool = False
    is_probability: bool = False
    """If so, it is never rounded to a certainty."""

    def __call__(self, value: float | np.ndarray) -> str:
        if self.is_probability and not 0.005 <= value < 0.995:
            return "<0.01" if value < 0.5 else ">0.99"
        return f"{value:{'+' * self.signed}.{self.digits}f}".replace("-", "−")
