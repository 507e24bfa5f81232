"""Words for areas and their people. All of it is plain text."""

from typing import Any

import numpy as np

from dashboard.content import formats
from dashboard.session.state import State
from sstqr_core.posterior import AreaDraws, Bands, covered_words

KIND_WORDS = {
    "county": ("county", "counties"),
    "metro": ("metro area", "metro areas"),
    "state": ("state", "states"),
    "polygon": ("area", "areas"),
    "nation": ("nation", "nations"),
}
"""For one, and for several."""


def by_words(state: State) -> str:
    """What a map's title ends in."""
    return f", by {KIND_WORDS[state.by][0]}" if state.by else ""


def area_map_sentence(state: State) -> str:
    region, kind = state.dataset.region(state.region), state.kind
    is_shown = [area.is_in(region) for area in state.dataset.areas.of(state.by)]
    sentence = f"Each {KIND_WORDS[state.by][0]} is shown whole, weighted by where its people live."
    if (values := state.area_values[is_shown]).size < 2:
        return sentence
    span = f"{kind.number(values.min())} to {kind.number(values.max())} {kind.hover_unit}".strip()
    where = f" in {region.label}" * bool(state.region)
    return f"{sentence} Best estimates{where} run from {span}{_if_extrapolated(state)}."


def people_sentence(state: State) -> str:
    """Of the chosen area, or else of the whole map."""
    place = state.people_place
    if place is None:
        return ""
    above = Bands.of(place.people_above(state.year, state.threshold, state.in_weather))
    when = f"an average year around {state.year:g}" + " (extrapolated)" * state.is_extrapolated
    if state.in_weather:
        when = f"{state.year:g}’s weather"
    lived, was = ("would live", "is") if state.is_extrapolated else ("lived", "was")
    span = f" ({people_range(above.lower90, above.upper90)})" * (not above.is_point_estimate)
    return (
        f"In {when}, {formats.people(above.mean)}{span} of {_whose(place)} {lived} where ozone "
        f"{was} above {state.threshold:g} ppb."
    )


def above_words(state: State, row: Any) -> list[Any]:
    """Of a row of `AreaFigures.table`: its people or days above, their range, and their number."""
    if state.season:
        lower, upper = map(formats.level, (row.days_above_lower, row.days_above_upper))
        return [formats.level(row.days_above), f"{lower} to {upper}", row.days_above]
    has_bands = state.dataset.posterior.has_bands
    span = people_range(row.people_above_lower, row.people_above_upper) if has_bands else ""
    return [formats.people(row.people_above), span, row.people_above]


def people_range(lower: float | np.ndarray, upper: float | np.ndarray) -> str:
    """Such as "75 to 123 million"."""
    low, high = formats.people(lower), formats.people(upper)
    return f"{low.removesuffix(' million')} to {high}"


def cover_words(covered: float) -> str:
    """Empty for an area that the map covers whole."""
    return f"{covered_words(covered)} of its people are on this map" if covered < 1 else ""


def _whose(place: AreaDraws) -> str:
    count = formats.people(place.population)
    return f"its {count} people" + " on this map" * (place.covered < 1)


def _if_extrapolated(state: State) -> str:
    return " (extrapolated)" * state.is_map_extrapolated
