"""A place's charts as values: columns, title, key and text equivalent, for page and slide alike."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dashboard.content import formats
from dashboard.content.measures import level_label
from dashboard.content.readings import reading_words
from dashboard.content.titles import window_label
from dashboard.session.answer import own_columns
from dashboard.session.state import State
from sstqr_core.posterior import (
    AreaDraws,
    Columns,
    LocalDraws,
    history_columns,
    kind_of_year,
    people_columns,
    quantile_curve_columns,
    slope_curve_columns,
)

KINDS_OF_YEAR = {0.1: "Clean, 0.1", 0.5: "Typical, τ = 0.5", 0.9: "Bad, 0.9"}
"""The marks along τ."""


@dataclass(frozen=True)
class ChartWords:
    title: str
    line: str
    number: Callable[[Any], str]
    unit: str
    rule: tuple[float, str] | None = None
    """A level to draw across it, and its label."""
    dots: Columns = field(default_factory=dict)
    dots_mean: str = ""


@dataclass(frozen=True)
class Chart:
    name: str
    x: str
    """The column along it, and the field of the state that its cursor follows."""
    columns: Callable[[State, LocalDraws], Columns]
    words: Callable[[State], ChartWords]

    def label_corner(self, columns: Columns, level: float) -> tuple[bool, bool]:
        """Whether the rule's label goes on the right, and above: wherever the line is furthest."""
        left, right = np.array_split(columns["mean"] - level, 2)
        is_right = bool(np.abs(right).min() > np.abs(left).min())
        side = right if is_right else left
        # A rule that is far from the line is at the chart's edge, so its label goes between them.
        is_far = np.abs(side).min() > 0.35 * np.ptp(np.append(columns["mean"], level))
        return is_right, bool((side.mean() < 0) != is_far)

    def in_words(self, state: State, columns: Columns) -> str:
        """For someone who cannot see it: five points along the line, with their ranges."""
        words, along = self.words(state), columns[self.x]
        rows = np.unique(np.rint(np.array([0, 0.25, 0.5, 0.75, 1]) * (len(along) - 1)).astype(int))
        points = []
        for row in rows if self.x == "year" else along.searchsorted([0.1, 0.25, 0.5, 0.75, 0.9]):
            mean, low, high = (
                words.number(columns[n][row]) for n in ("mean", "lower90", "upper90")
            )
            at = f"{along[row]:g}" if self.x == "year" else f"τ = {along[row]:.2f}"
            points.append(
                f"{at}: {mean}" + f" ({low} to {high})" * state.dataset.posterior.has_bands
            )
        rule = f" A line marks {words.rule[1]}." if words.rule and words.rule[1] else ""
        return f"{words.title}. In {words.unit}, {'; '.join(points)}.{rule}"


def _threshold(state: State) -> tuple[float, str]:
    return state.threshold, level_label(state.dataset.metric, state.threshold)


def _years_words(state: State) -> ChartWords:
    dots = own_columns(state)
    is_estimated = "lower90" in dots
    if is_estimated and state.in_weather:  # The line is already of each year's own weather.
        dots = {}
    kind = kind_of_year(state.tau, "spot" if state.in_weather else "year").removeprefix("a ")
    mean = "Each year (estimate)" if is_estimated else "Measured"
    title, has_dots = reading_words(state).years_title, len(dots.get("year", ())) > 0
    line = f"{kind.capitalize()}, τ = {state.tau:.2f}"
    return ChartWords(title, line, formats.level, "ppb", _threshold(state), dots, mean * has_dots)


def _curve_words(state: State) -> ChartWords:
    title = reading_words(state).curve_title
    return ChartWords(title, "Estimate", formats.level, "ppb", _threshold(state))


def _slope_words(state: State) -> ChartWords:
    slope = "Slope of the trend" if state.in_weather else "Slope by quantile"
    title = f"{slope}, {window_label(state)}: below zero is a fall"
    return ChartWords(title, "Estimate", formats.slope, "ppb per year", (0, ""))


def _people_words(state: State) -> ChartWords:
    line = f"2020’s people, {'each year’s weather' if state.in_weather else 'on the trend'}"
    return ChartWords(f"People above {state.threshold:g} ppb", line, formats.people, "people")


def _people(state: State, place: LocalDraws) -> Columns:
    assert isinstance(place, AreaDraws)
    return people_columns(place, state.threshold, state.in_weather)


YEARS = Chart(
    "years chart",
    "year",
    lambda at, place: history_columns(place, at.tau, at.in_weather),
    _years_words,
)
CURVE = Chart(
    "quantile curve",
    "tau",
    lambda at, place: quantile_curve_columns(place, at.year, at.in_weather),
    _curve_words,
)
SLOPES = Chart(
    "slope curve", "tau", lambda at, place: slope_curve_columns(place, *at.window), _slope_words
)
PEOPLE = Chart("people chart", "year", _people, _people_words)
"""Of an area only."""
