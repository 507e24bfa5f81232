"""What a view says, in plain sentences made from its findings. All of it is plain text."""

import numpy as np

from dashboard.content import formats
from dashboard.content.areas import area_map_sentence
from dashboard.content.formats import Certainty, percent
from dashboard.content.measures import MEASURES
from dashboard.session.answer import Tails
from dashboard.session.comparison import is_comparing, is_difference, shown_maps
from dashboard.session.state import State
from sstqr_core.posterior import (
    SURE,
    Bands,
    BandWidths,
    DaysAbove,
    Finding,
    LandUnder,
    LevelAndTrend,
    NumberFormat,
    Trend,
    Turning,
    in_kind_of,
    kind_of_year,
    reminders_of,
)

SIMULATED = "Simulated data: these are not measurements."


def view_sentence(state: State) -> str:
    """Of whatever is shown: one map, the first of two, or their difference."""
    if not is_difference(state):
        return "First map: " * is_comparing(state) + map_sentence(state)
    shown, cells = shown_maps(state)[0], state.dataset.grid_in(state.region).mask
    if (unsure := shown.mask()) is None:
        return f"First map: {map_sentence(state)}"
    values, unsure = shown.raster()[cells], unsure[cells]
    values, is_sure = values[np.isfinite(values)], unsure[np.isfinite(values)] < 0.5
    if not values.size:
        return "The two maps have nothing in common here."
    lower, higher = (percent(np.mean(is_sure & side)) for side in (values < 0, values > 0))
    return (
        f"The first map is very likely lower than the second on {lower} of the land shown "
        f"{_across(state)}, and higher on {higher}. Elsewhere they cannot be told apart."
    )


def map_sentence(state: State) -> str:
    """Fitted years are past, whenever this is read. Extrapolated ones are conditional."""
    if state.kind.needs_bands and not state.dataset.posterior.has_bands:
        return "This is a point estimate, which says nothing of its own uncertainty."
    if state.by:
        return area_map_sentence(state)
    where, when = _across(state), when_words(state)
    match state.map_finding:
        case LevelAndTrend(level, slope):
            return " ".join(level_and_trend(state, level, slope, where, "average"))
        case Trend(slope):
            change = trend_words(state, slope, with_range=True)
            subject = f"{_subject(state)} {where}"
            return f"From {_years(state)}, {_in_kind(state)}, {subject} {change}."
        case LandUnder(share):
            return (
                f"In {when}, {_subject(state)} {_was(state)} more likely than not to stay at or "
                f"under {state.threshold:g} ppb over {percent(share)} of the land {where}."
            )
        case DaysAbove(median, highest_tenth):
            return (
                f"In {when}, by the best estimate, {_days_over_land(state, median, highest_tenth)}."
            )
        case BandWidths(median, widest_tenth):
            return (
                f"Over half of the land {where} the 90% range is under {median:.0f} ppb wide. "
                f"Over a tenth it is wider than {widest_tenth:.0f}."
            )
    return ""


def level_and_trend(
    state: State, level: Bands, slope: Bands, where: str, verb: str, each: str = "spot"
) -> tuple[str, str]:
    """``each`` is what τ picks one of when the year's weather is known."""
    kind, subject = _in_kind(state), "its trend" if state.in_weather else "it"
    opening = f"{kind[0].upper()}{kind[1:]} {'in' if state.in_weather else 'around'} {_year(state)}"
    if state.in_weather and not state.season:
        opening = f"For {kind_of_year(state.tau, each)} in {_year(state)}"
    verb = f"would {verb}" if state.is_extrapolated else f"{verb.removesuffix('e')}ed"
    span = f" ({level.lower90:.0f} to {level.upper90:.0f})" * (not level.is_point_estimate)
    return (
        f"{opening}, {_subject(state)} {where} {verb} {level.mean:.0f} ppb{span}.",
        f"From {_years(state)} {subject} {trend_words(state, slope)}.",
    )


def chance_sentence(state: State, chance: Bands) -> str:
    span = f" ({percent(chance.lower90)} to {percent(chance.upper90)})"
    odds = f"{percent(chance.mean)}{span * (not chance.is_point_estimate)}"
    whose, what = ("An average resident’s" if state.area else "The"), "a year around then"
    if state.in_weather:
        what = f"{state.year:g}"
    under = f"at or under {state.threshold:g} ppb"
    return f"{whose} chance of {what} staying {under} {_was(state)} {odds}."


def tails_sentence(state: State, tails: Tails) -> str:
    """Which part of the curve of days is moving. A gap is claimed only by the joint draws."""
    bad, clean = (trend_words(state, slope) for slope in (tails.bad, tails.clean))
    sentence = f"On bad days (1 in 10) it {bad}. On clean days it {clean}."
    narrows = float(tails.gap.below_zero)
    certainty = Certainty.of(max(narrows, 1 - narrows))
    if certainty.value < SURE or not state.dataset.maps.draws.tells_trends:
        return sentence
    verb = "narrow" if narrows > 0.5 else "widen"
    change = f"would {verb}" if _is_ahead(state) else f"{verb}ed"
    return f"{sentence} The gap between them {certainty.words} {change}."


def when_words(state: State) -> str:
    """The trend is of no real year, so it is never given one's bare name."""
    return _year(state) if state.in_weather else f"a typical year around {_year(state)}"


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


def states_a_range(finding: Finding | None) -> bool:
    """Whether its sentence has a credible range in brackets."""
    return isinstance(finding, LevelAndTrend | Trend) and not finding.slope.is_point_estimate


def trend_words(state: State, slope: Bands, *, with_range: bool = False) -> str:
    """Such as "fell 0.9 ppb a year, almost certainly"; or "would fall", past the data."""
    is_falling, digits, is_ahead = slope.mean < 0, _digits(slope), _is_ahead(state)
    fell, rose, showed = ("fall", "rise", "show") if is_ahead else ("fell", "rose", "showed")
    would, way = "would " * is_ahead, fell if is_falling else rose
    change = f"{would}{way} {abs(slope.mean):.{digits}f} ppb a year"
    if slope.is_point_estimate:
        return f"{change}, by a point estimate of unknown certainty"
    certainty = Certainty.of(float(max(slope.below_zero, 1 - slope.below_zero)))
    tells_trends = state.dataset.maps.draws.tells_trends
    if tells_trends and certainty.value >= SURE:
        low, high = np.sort(np.abs([slope.lower90, slope.upper90]))
        span = f" ({low:.{digits}f} to {high:.{digits}f})"
        return f"{change}{span * with_range}, {certainty.words}"
    show = NumberFormat(1 if min(abs(slope.lower90), abs(slope.upper90)) >= 0.05 else 2, True)
    span = f"{show(slope.lower90)} to {show(slope.upper90)} ppb a year"
    if not tells_trends:
        return f"had too few years of data to tell a trend ({span})"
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
    return sentences + reminders_of(posterior)


def credits_of(state: State) -> str:
    return (
        f"Data: {state.dataset.posterior.source}, for {state.dataset.years_label} · "
        "Method: after Das & Ghosal · Outlines: US Census Bureau, Natural Earth · "
        "Places: GeoNames (CC BY 4.0)"
    )


def _in_kind(state: State) -> str:
    season = f" of {state.season.label}" if state.season else ""
    return in_kind_of(state.tau, state.dataset.maps.draws) + season


def _days_over_land(state: State, median: float, highest_tenth: float) -> str:
    had = "would have" if state.is_extrapolated else "had"
    land, above = f"of the land {_across(state)} {had}", f"above {state.threshold:g} ppb"
    if highest_tenth < 0.5:
        return f"nine tenths {land} less than 1 day {above}"
    fewer = f"about {formats.days(median)} or fewer" if median >= 0.5 else formats.days(median)
    return f"half {land} {fewer} {above}, and a tenth {highest_tenth:.0f} or more"


def _subject(state: State) -> str:
    return MEASURES[state.dataset.metric.name].subject


def _was(state: State) -> str:
    return "would be" if state.is_extrapolated else "was"


def _is_ahead(state: State) -> bool:
    return state.window[1] > state.dataset.posterior.period[1]


def _years(state: State) -> str:
    since, until = state.window
    return f"{since:g} to {until:g}" + " (extrapolated)" * _is_ahead(state)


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
