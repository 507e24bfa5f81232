"""What a view says, in plain sentences made from its findings. All of it is plain text."""

import numpy as np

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
    Trend,
)

SIMULATED = "Simulated data: these are not measurements."


def map_sentence(state: State) -> str:
    if state.kind.needs_bands and not state.dataset.posterior.has_bands:
        return "This is a point estimate, which says nothing of its own uncertainty."
    return _sentence(state, state.map_finding, _across(state), "averages")


def spot_sentence(state: State) -> str:
    finding = state.kind.finding_at(state.place, state.setting)
    if state.at_monitor:
        return _sentence(state, finding, "at this monitor", "reaches", each="reading")
    return _sentence(state, finding, "here", "reaches")


def _sentence(
    state: State, finding: Finding | None, where: str, verb: str, each: str = "spot"
) -> str:
    """``each`` is what τ picks one of when the year's weather is known."""
    year, under = _year(state), f"at or under {state.threshold:g} ppb"
    match finding:
        case LevelAndTrend(level, slope):
            opening, subject = f"In {_kind_of(state)} around {year}", "It"
            if state.in_weather:
                opening, subject = f"For {_kind_of(state, each)} in {year}", "Over the years it"
            span = f" ({level.lower90:.0f} to {level.upper90:.0f})" * (not level.is_point_estimate)
            return (
                f"{opening}, ozone {where} {verb} {level.mean:.0f} ppb{span}. "
                f"{subject} {trend_words(slope)}."
            )
        case Trend(slope):
            return f"In {_kind_of(state)}, average ozone {where} {trend_words(slope, True)}."
        case ChanceUnder(chance):
            span = f" ({percent(chance.lower90)} to {percent(chance.upper90)})"
            return (
                f"In {year}, the chance that ozone {where} stays {under} is "
                f"{percent(chance.mean)}{span * (not chance.is_point_estimate)}."
            )
        case LandUnder(share):
            return (
                f"In {year}, ozone was more likely than not to stay {under} over "
                f"{percent(share)} of the land {where}."
            )
        case HalfWidths(median, widest_tenth):
            return (
                f"Half of the land {where} is known to within ±{median:.0f} ppb, and a tenth no "
                f"better than ±{widest_tenth:.0f}."
            )
    return ""


def states_a_range(finding: Finding | None) -> bool:
    """Whether its sentence has a credible range in brackets."""
    return isinstance(finding, LevelAndTrend | Trend) and not finding.slope.is_point_estimate


def trend_words(slope: Bands, with_range: bool = False) -> str:
    """Such as "is falling 0.9 ppb a year, almost certainly"."""
    is_falling, digits = slope.mean < 0, 1 if abs(slope.mean) >= 0.25 else 2
    way = "falling" if is_falling else "rising"
    change = f"is {way} {abs(slope.mean):.{digits}f} ppb a year"
    if slope.is_point_estimate:
        return f"{change}, by a point estimate of unknown certainty"
    certainty = Certainty.of(float(slope.below_zero if is_falling else 1 - slope.below_zero))
    if certainty.value >= SURE:
        low, high = np.sort(np.abs([slope.lower90, slope.upper90]))
        span = f" ({low:.{digits}f} to {high:.{digits}f})"
        return f"{change}{span * with_range}, {certainty.words}"
    span = f"{slope.lower90:+.1f} to {slope.upper90:+.1f} ppb a year".replace("-", "−")
    if certainty is Certainty.PROBABLY:
        return f"is probably {way}, but that is not sure ({span})"
    return f"shows no clear trend ({span})"


def cautions_of(state: State) -> list[str]:
    posterior = state.dataset.posterior
    first, last = posterior.period
    sentences = [SIMULATED] if posterior.simulated else []
    if state.is_extrapolated:
        sentences.append(f"Extrapolation: the data runs from {first:g} to {last:g}.")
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
