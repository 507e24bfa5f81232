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
    days_above_columns,
    history_columns,
    kind_of_year,
    measured_columns,
    measured_day_columns,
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
    tooltip_format: str = "{0.0}"
    dot_tooltip: str = "@year{0} itself: <b>@value{0} ppb</b>"
    rule_colour: str = "limit"
    is_count: bool = False
    """Whether it starts at zero, and its title names its unit."""
    has_pins: bool = True
    applies_to: Callable[[State], bool] = lambda _: True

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


def _site(state: State) -> str | None:
    return None if state.area else state.spot.site


def _yearly_dots(state: State, dots: Columns) -> tuple[Columns, str]:
    """With their key."""
    is_estimated = "lower90" in dots
    # In that case the line is already of each year's own weather.
    if (is_estimated and state.in_weather) or not len(dots["year"]):
        return {}, ""
    return dots, "Each year (estimate)" if is_estimated else "Measured"


def _years_words(state: State) -> ChartWords:
    draws = state.dataset.maps.draws
    dots = measured_columns(draws, _site(state), state.tau) if state.season else own_columns(state)
    kind = kind_of_year(state.tau, state.picked).removeprefix("a ")
    title, line = reading_words(state).years_title, f"{kind.capitalize()}, τ = {state.tau:.2f}"
    return ChartWords(
        title, line, formats.level, "ppb", _threshold(state), *_yearly_dots(state, dots)
    )


def _curve_words(state: State) -> ChartWords:
    title = reading_words(state).curve_title
    dots = measured_day_columns(state.dataset.maps.draws, _site(state), state.year)
    key = f"Its days in {state.year:g}" * bool(len(dots["tau"]))
    return ChartWords(title, "Estimate", formats.level, "ppb", _threshold(state), dots, key)


def _slope_words(state: State) -> ChartWords:
    slope = "Slope of the trend" if state.in_weather else "Slope by quantile"
    title = f"{slope}, {window_label(state)}: below zero is a fall"
    return ChartWords(title, "Estimate", formats.slope, "ppb per year", (0, ""))


def _days_words(state: State) -> ChartWords:
    assert state.season
    title = f"Days above {state.threshold:g} ppb, {state.season.label}"
    line = "Each year’s weather" if state.in_weather else "A typical year"
    dots = _yearly_dots(state, own_columns(state))
    return ChartWords(title, line, formats.level, "days", None, *dots)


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
    dot_tooltip="A measured day: <b>@value{0} ppb</b>",
)
SLOPES = Chart(
    "slope curve",
    "tau",
    lambda at, place: slope_curve_columns(place, *at.window),
    _slope_words,
    tooltip_format="{+0.00}",
    rule_colour="muted",
)
PEOPLE = Chart(
    "people chart",
    "year",
    _people,
    _people_words,
    tooltip_format="{0.[0]a}",
    is_count=True,
    has_pins=False,
    applies_to=lambda state: bool(state.area) and not state.season,
)
DAYS = Chart(
    "days chart",
    "year",
    lambda at, place: days_above_columns(place, at.threshold, at.in_weather),
    _days_words,
    dot_tooltip="@year{0} itself: <b>@value{0} days</b>",
    is_count=True,
    applies_to=lambda state: bool(state.season),
)
CHARTS = {"years": YEARS, "curve": CURVE, "slopes": SLOPES, "people": PEOPLE, "days": DAYS}
"""By the names of their exports."""


def main_chart(state: State) -> Chart:
    """The one that goes with the verdict's first headline."""
    return DAYS if state.season else YEARS
