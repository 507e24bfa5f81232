"""Colour scales and number formats, as plain values. ``plots`` turns a scale into colours."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

Ramp = Literal["warm", "cool", "grey", "blue to red", "red to blue", "aqi"]


@dataclass(frozen=True)
class Scale:
    """It depends on the metric alone, so that a colour means the same in any year and fit."""

    low: float
    high: float
    ramp: Ramp
    steps: int
    unit: str
    low_means: str
    high_means: str
    open_ended: bool = True
    """Whether values can lie past the ends, where they take the end's colour."""
    standard: float | None = None
    """Where the colours break from cool to warm, if they do."""
    is_percent: bool = False

    def label(self, value: float) -> str:
        return (f"{value:z.0%}" if self.is_percent else f"{value:z.3g}").replace("-", "−")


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
    """If so it is a percentage, and unless ``signed`` is never rounded to a certainty."""

    def __call__(self, value: float | np.ndarray) -> str:
        if self.is_probability and not self.signed and not 0.005 <= value < 0.995:
            return "<1%" if value < 0.5 else ">99%"
        form = ".0%" if self.is_probability else f".{self.digits}f"
        # What rounds to zero has no direction.
        text = f"{value:{'+' * self.signed}z{form}}"
        return text.replace("-", "−") if text.strip("+0.%") else text.removeprefix("+")
