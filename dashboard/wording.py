"""Words for each reading of τ at the selected spot, and for numbers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from dashboard.state import State


@dataclass(frozen=True)
class Reading:
    name: str
    curve_title: str
    fan_title: str
    spread: str
    """What τ ranges over."""


def reading_of(state: State) -> Reading:
    year = state.year
    if state.at_monitor and state.in_weather:
        return Reading(
            f"At this monitor, in {year}’s weather",
            f"What this monitor could have read in {year}’s weather",
            "This monitor in each year’s weather",
            "values",
        )
    if state.at_monitor:
        return Reading(
            "At this monitor, on its trend",
            f"From clean years to bad ones at this monitor, {year}",
            "This monitor over the years",
            "years",
        )
    if state.in_weather:
        return Reading(
            f"In this area, in {year}’s weather",
            f"From clean spots to bad ones in {year}’s weather",
            "In each year’s weather",
            "spots",
        )
    return Reading(
        "In this area, on the trend",
        f"From clean years to bad ones, {year}",
        "Over the years",
        "years and spots",
    )


def level(value: float) -> str:
    return f"{value:.1f}".replace("-", "−")


def slope(value: float) -> str:
    return f"{value:+.2f}".replace("-", "−")


def probability(value: float) -> str:
    """Never rounded to a certainty."""
    return "<0.01" if value < 0.005 else ">0.99" if value >= 0.995 else f"{value:.2f}"


def with_range(
    state: State, bands: Mapping[str, Any], show: Callable[[float], str], unit: str
) -> str:
    """A mean, and its 90% credible range if the posterior has one."""
    mean, lower, upper = (show(float(bands[edge])) for edge in ("mean", "lower90", "upper90"))
    return f"{mean} {unit}".strip() + f" ({lower} to {upper})" * state.dataset.posterior.has_bands
