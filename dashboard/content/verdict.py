"""The one verdict on a place, for the page, a briefing and a slide. All of it is plain text."""

from dataclasses import dataclass, replace
from typing import Literal

from dashboard.content import formats
from dashboard.content.areas import KIND_WORDS, cover_words
from dashboard.content.formats import Certainty, percent
from dashboard.content.measures import MEASURES, NO_STANDARD
from dashboard.content.sentences import (
    chance_sentence,
    level_and_trend,
    tails_sentence,
    turning_words,
    when_words,
)
from dashboard.content.titles import window_label
from dashboard.session.answer import Answer, answer_of
from dashboard.session.state import State
from sstqr_core.observations import DEFAULT_METRIC
from sstqr_core.posterior import SURE, Bands, in_kind_of

Tone = Literal["good", "unsure", "bad"]
_LEANING = 0.6
_FOURTH_DAY = 4


@dataclass(frozen=True)
class Headline:
    when: str
    words: str
    tone: Tone
    caveat: str = ""

    def __str__(self) -> str:
        return f"{self.when}: {self.words}" + f". {self.caveat}" * bool(self.caveat)


@dataclass(frozen=True)
class Verdict:
    answer: Answer
    name: str
    standing: Headline
    direction: Headline
    level: str
    change: str
    turning: str
    chance: str
    """For a metric of days, how its bad and its clean days are changing."""
    own_year: str
    meaning: str

    @property
    def trend(self) -> str:
        return f"{self.level} {self.change} {self.turning}".strip()

    @property
    def sentences(self) -> list[str]:
        return list(filter(None, [self.trend, self.chance, self.own_year, self.meaning]))

    @property
    def headlines(self) -> list[str]:
        return [str(self.standing), str(self.direction)]


def verdict_of(state: State) -> Verdict:
    answer = answer_of(state)
    where, each = ("at this monitor", "reading") if state.at_monitor else ("here", "spot")
    where, verb = ("where its people live", "average") if state.area else (where, "reach")
    return Verdict(
        answer,
        state.selection.name,
        replace(_standing(state, answer), caveat=_caveat(state, answer)),
        _direction(state, answer),
        *level_and_trend(state, answer.level, answer.slope, where, verb, each),
        turning_words(answer.turning, state.dataset.posterior.period[1]),
        tails_sentence(state, answer.tails)
        if answer.tails
        else chance_sentence(state, answer.chance),
        _own_year(state, answer),
        MEASURES[state.dataset.metric.name].meaning,
    )


def place_lead(state: State) -> str:
    """What stands beside the selection's name."""
    if state.area:
        covered = state.dataset.areas.draws(state.area).covered if state.is_place_ready else 1
        kind = KIND_WORDS[state.area.kind][0].capitalize()
        return " · ".join(filter(None, [kind, cover_words(covered)]))
    spot = state.spot
    monitor = f"Monitor {spot.site} · " if spot.site and spot.site not in spot.name else ""
    return monitor + spot.coordinates


def _standing(state: State, answer: Answer) -> Headline:
    """Graded by the chance of a year under the threshold, which counts weather and siting too.

    The band of the typical year alone would be surer than any one monitor's three years are.
    """
    metric, when = state.dataset.metric, f"In {when_words(state)}"
    if answer.days_above:
        return _days_standing(state, answer.days_above)
    if metric.standard is None:
        return Headline(when, NO_STANDARD, "unsure")
    is_standard = metric.name == DEFAULT_METRIC and state.threshold == metric.standard
    line = "the health standard" if is_standard else f"{state.threshold:g} ppb"
    chance = float(answer.chance.mean)
    side, likelier = ("under", chance) if chance >= 0.5 else ("over", 1 - chance)
    tone: Tone = (
        "unsure" if likelier < Certainty.PROBABLY.value else "good" if side == "under" else "bad"
    )
    if state.area:
        share = "Nearly all" if likelier >= SURE else "Most" if likelier >= _LEANING else ""
        words = f"{share} of its people {side}" if share else "About half of its people over"
        return Headline(when, f"{words} {line}", tone)
    if likelier < _LEANING:
        return Headline(when, f"As likely over {line} as under", tone)
    grade = (
        "Very likely"
        if likelier >= SURE
        else "More likely than not"
        if tone == "unsure"
        else "Probably"
    )
    return Headline(when, f"{grade} {side} {line}", tone)


def _days_standing(state: State, days: Bands) -> Headline:
    assert state.season
    words = formats.about_days(days.mean, days.lower90, days.upper90).capitalize()
    whose = ", for the average resident" * bool(state.area)
    is_bad = days.lower90 >= _FOURTH_DAY
    return Headline(
        f"{state.season.label}, in {when_words(state)}",
        f"{words} above {state.threshold:g} ppb{whose}",
        "bad" if is_bad else "good" if days.upper90 < 1 else "unsure",
    )


def _caveat(state: State, answer: Answer) -> str:
    """What someone who reads only the headline must still be told."""
    if answer.years_read:
        return f"Monitor {formats.when_read(*answer.years_read, state.year)}"
    if state.dataset.metric.standard is None or answer.own is None:
        return ""
    value, bounds, _ = answer.own
    # The trend of a clean place must not hide the bad summer that its people remember.
    is_hidden = answer.chance.mean >= 0.5 and round(value) > state.threshold
    if days := answer.days_above:
        is_hidden = value > max(days.upper90, 2 * days.mean, 1)
    if not is_hidden or (bounds and state.in_weather):
        return ""
    amount = formats.days(value) if state.season else f"{value:.0f} ppb"
    return f"But {state.year:g} itself: {'about ' * bool(bounds)}{amount}"


def _direction(state: State, answer: Answer) -> Headline:
    slope, draws, when = answer.slope, state.dataset.maps.draws, window_label(state)
    if state.tau != 0.5 or state.season:
        when += f", {in_kind_of(state.tau, draws)}"
    if slope.is_point_estimate:
        return Headline(
            when, f"{'Down' if slope.mean < 0 else 'Up'}, with unknown certainty", "unsure"
        )
    decline, is_ahead = float(slope.below_zero), state.window[1] > draws.period[1]
    words = formats.direction(decline, draws.tells_trends, is_ahead=is_ahead).capitalize()
    if not draws.tells_trends or Certainty.of(max(decline, 1 - decline)) is Certainty.UNCLEAR:
        return Headline(when, words, "unsure")
    return Headline(when, words, "good" if decline > 0.5 else "bad")


def _own_year(state: State, answer: Answer) -> str:
    year = f"{state.year:g}"
    if answer.years_read:
        fact = formats.when_read(*answer.years_read, state.year)
        return f"This monitor was {fact}, so its figures for {year} are estimates."
    if answer.own is None:
        return ""
    value, bounds, days_measured = answer.own
    above = f"above {state.threshold:g} ppb"
    if days_measured:
        return (
            f"In {year} itself it was {above} on {value:.0f} of the {days_measured} days measured."
        )
    if bounds is None:
        return f"In {year} itself it measured {value:.0f} ppb."
    if state.in_weather:
        return ""
    if state.season:
        count = formats.about_days(value, *bounds)
        return f"In {year} itself, with that year’s weather, ozone was {above} on {count}."
    span = f"({bounds[0]:.0f} to {bounds[1]:.0f})"
    return (
        f"In {year} itself, with that year’s weather, the level was about {value:.0f} ppb {span}."
    )


def decline_words(state: State) -> str:
    if not state.dataset.posterior.has_bands:
        return "A point estimate has no ranges or probabilities."
    if not state.dataset.maps.draws.tells_trends:
        return "The years are too few for a chance of a fall."
    decline = Bands.of(state.place.slope(state.tau, *state.window)).below_zero
    return f"Chance of a fall at this τ, {window_label(state)}: {percent(decline)}"
