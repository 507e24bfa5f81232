"""A table's cells. Each is its text, a lesser text, and the value to sort by."""

import math
from typing import Any

from dashboard.content import formats
from dashboard.session.state import State
from sstqr_core.posterior import NumberFormat


def cell(value: float, text: str, lesser: str) -> list[Any]:
    return ["–", "", None] if math.isnan(value) else [text, lesser, round(float(value), 6)]


def number_cell(show: NumberFormat, mean: float, lower: float, upper: float) -> list[Any]:
    """A point estimate's bounds are NaN."""
    return cell(mean, show(mean), "" if math.isnan(lower) else f"{show(lower)} to {show(upper)}")


def direction_cell(decline: float, tells_trends: bool) -> list[Any]:
    words = formats.direction(decline, tells_trends).capitalize()
    return cell(decline, words, f"{formats.percent(decline)} chance of a fall" * tells_trends)


def level_heading(state: State, *, in_weather: bool) -> str:
    year = f"{state.year:g}" + " (extrapolated)" * state.is_extrapolated
    return f"Ozone {'in' if in_weather else 'around'} {year} (ppb)"
