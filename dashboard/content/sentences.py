"""What a view says, in plain sentences made from its findings. All of it is plain text."""

import numpy as np

from dashboard.content.areas import area_map_sentence
from dashboard.content.formats import Certainty, percent
from dashboard.session.state import State
from sstqr_core.posterior import (
    SURE,
    Bands,
    ChanceUnder,
    Finding,
    HalfWidths,
    LandUnder,
    LevelAndTrend,
    NumberFormat,
    Trend,
    Turning,
    turning_of,
)

SIMULATED = "Simulated data: these are not measurements."
_LAG = (
    "The trend bends only gradually. If ozone has lately stopped falling, its latest slope lags "
    "behind, and is less sure than it looks."
)


def map_sentence(state: State) -> str:
    if state.kind.needs_bands and not state.dataset.posterior.has_bands:
        return "This is a point estimate, which says nothing of its own uncertainty."
    if state.by:
        return area_map_sentence(state)
    return _sentence(state, state.map_finding, _across(state), "average")


def spot_sentence(state: State) -> str:
    finding = state.kind.finding_at(state.place, state.setting)
    where, each = ("at this monitor", "reading") if state.at_monitor else ("here", "spot")
    where, verb = ("where its people live", "average") if state.area else (where, "reach")
    turning = turning_words(turning_of(state.place, state.tau), state.dataset.posterior.period[1])
    return f"{_sentence(state, finding, where, verb, each)} {turning}".strip()


def area_level_sentence(state: State) -> str:
    """The chosen area's `spot_sentence`, without when a fall ended."""
    finding = state.kind.finding_at(state.place, state.setting)
    return _sentence(state, finding, "where its people live", "average")


def turning_words(turning: Turning | None, last: float) -> str:
    if turning is None:
        return ""
    if turning.has_turned:
        rise = f"{turning.later.mean:.{_digits(turning.later)}f} ppb a year up to {last:g}"
        return f"Around {turning.year:g} an earlier fall in ozone turned into a rise, of {rise}."
    return (
        f"An earlier fall in ozone stalled around {turning.year:g}, "
        f"and had not clearly resumed by {last:g}."
    )


def _sentence(
    state: State, finding: Finding | None, where: str, verb: str, each: str = "spot"
) -> str:
    """``each`` is what τ picks one of when the year's weather is known.

    Fitted years are past, whenever this is read. Extrapolated ones are conditional.
    """
    year, under = _year(state), f"at or under {state.threshold:g} ppb"
    was = "would be" if state.is_extrapolated else "was"
    since, until = state.window
    is_ahead = until > state.dataset.posterior.period[1]
    years = f"{since:g} to {until:g}" + " (extrapolated)" * is_ahead
    match finding:
        case LevelAndTrend(level, slope):
            opening, subject = f"In {_kind_of(state)} around {year}", "it"
            if state.in_weather:
                opening, subject = f"For {_kind_of(state, each)} in {year}", "its trend"
            verb = f"would {verb}" if state.is_extrapolated else f"{verb.removesuffix('e')}ed"
            span = f" ({level.lower90:.0f} to {level.upper90:.0f})" * (not level.is_point_estimate)
            return (
                f"{opening}, ozone {where} {verb} {level.mean:.0f} ppb{span}. "
                f"From {years} {subject} {trend_words(slope, is_ahead=is_ahead)}."
            )
        case Trend(slope):
            change = trend_words(slope, with_range=True, is_ahead=is_ahead)
            return f"From {years}, in {_kind_of(state)}, average ozone {where} {change}."
        case ChanceUnder(chance):
            span = f" ({percent(chance.lower90)} to {percent(chance.upper90)})"
            return (
                f"In {year}, the chance of ozone {where} staying {under} {was} "
                f"{percent(chance.mean)}{span * (not chance.is_point_estimate)}."
            )
        case LandUnder(share):
            return (
                f"In {year}, ozone {was} more likely than not to stay {under} over "
                f"{percent(share)} of the land {where}."
            )
        case HalfWidths(median, widest_tenth):
            return (
                f"For {year}, half of the land {where} is known to within ±{median:.0f} ppb, and a "
                f"tenth no better than ±{widest_tenth:.0f}."
            )
    return ""


def states_a_range(finding: Finding | None) -> bool:
    """Whether its sentence has a credible range in brackets."""
    return isinstance(finding, LevelAndTrend | Trend) and not finding.slope.is_point_estimate


def trend_words(slope: Bands, *, with_range: bool = False, is_ahead: bool = False) -> str:
    """Such as "fell 0.9 ppb a year, almost certainly"; or "would fall", past the data."""
    is_falling, digits = slope.mean < 0, _digits(slope)
    fell, rose, showed = ("fall", "rise", "show") if is_ahead else ("fell", "rose", "showed")
    would, way = "would " * is_ahead, fell if is_falling else rose
    change = f"{would}{way} {abs(slope.mean):.{digits}f} ppb a year"
    if slope.is_point_estimate:
        return f"{change}, by a point estimate of unknown certainty"
    certainty = Certainty.of(float(slope.below_zero if is_falling else 1 - slope.below_zero))
    if certainty.value >= SURE:
        low, high = np.sort(np.abs([slope.lower90, slope.upper90]))
        span = f" ({low:.{digits}f} to {high:.{digits}f})"
        return f"{change}{span * with_range}, {certainty.words}"
    show = NumberFormat(1 if min(abs(slope.lower90), abs(slope.upper90)) >= 0.05 else 2, True)
    span = f"{show(slope.lower90)} to {show(slope.upper90)} ppb a year"
    if certainty is Certainty.PROBABLY:
        return f"{would}probably {way}, but that is not sure ({span})"
    return f"{would}{showed} no clear trend ({span})"


def _digits(slope: Bands) -> int:
    return 1 if abs(slope.mean) >= 0.25 else 2


def cautions_of(state: State) -> list[str]:
    posterior = state.dataset.posterior
    first, last = posterior.period
    sentences = [SIMULATED] if posterior.simulated else []
    if state.is_extrapolated:
        sentences.append(f"Extrapolation: the data runs from {first:g} to {last:g}.")
    if state.dataset.maps.draws.time.bends_past_a_decade:
        sentences.append(_LAG)
    return sentences + posterior.cautions


def credits_of(state: State) -> str:
    return (
        f"Data: {state.dataset.posterior.source}, for {state.dataset.years_label} · "
        "Method: after Das & Ghosal · Outlines: US Census Bureau, Natural Earth · "
        "Places: GeoNames (CC BY 4.0)"
    )


def _kind_of(state: State, noun: str = "year") -> str:
    """Such as "a bad year (1 in 10)"."""
    share = min(state.tau, 1 - state.tau)
    if share > 0.495:
        return f"a typical {noun}"
    once_in = round(1 / share)
    odds = f"1 in {once_in}" if abs(once_in * share - 1) < 0.03 else f"{100 * share:.0f} in 100"
    quality = "bad" if state.tau > 0.5 else "clean"
    return f"a {'fairly ' * (share > 0.25)}{quality} {noun} ({odds})"


def _year(state: State) -> str:
    if state.in_weather:
        return f"{state.year:g}’s weather"
    return f"{state.year:g}" + " (extrapolated)" * state.is_extrapolated


def _across(state: State) -> str:
    region = state.dataset.region(state.region)
    if region.name == "box":
        return "on this map"
    if region.name == "conus":
        return "across the contiguous US"
    is_group = len(region.codes) > 1 and region.name != "northern-california"
    return f"across {'the ' * is_group}{region.label}"
