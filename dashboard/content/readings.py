"""Words for each reading of τ at the selected spot."""

from dataclasses import dataclass

from dashboard.session.state import State


@dataclass(frozen=True)
class ReadingWords:
    name: str
    curve_title: str
    years_title: str


def reading_words(state: State) -> ReadingWords:
    year = state.year
    if state.season:
        return _of_days(state)
    if state.at_monitor and state.in_weather:
        return ReadingWords(
            f"At this monitor, in {year}’s weather",
            f"What this monitor could have read in {year}’s weather",
            "This monitor in each year’s weather",
        )
    if state.at_monitor:
        return ReadingWords(
            "At this monitor, on its trend",
            f"From clean years to bad ones at this monitor, around {year}",
            "This monitor over the years",
        )
    where = "Averaged over its people" if state.area else "In this area"
    if state.in_weather:
        return ReadingWords(
            f"{where}, in {year}’s weather",
            f"From clean spots to bad ones in {year}’s weather",
            "In each year’s weather",
        )
    return ReadingWords(
        f"{where}, on the trend",
        f"From clean years to bad ones, around {year}",
        "Over the years",
    )


def _of_days(state: State) -> ReadingWords:
    year, where = state.year, "Averaged over its people" if state.area else "At this spot"
    where = "At this monitor" if state.at_monitor else where
    return ReadingWords(
        f"{where}, {f'in {year}’s weather' if state.in_weather else 'on the trend'}",
        f"From clean days to bad ones, {'in' if state.in_weather else 'around'} {year}",
        "In each year’s weather" if state.in_weather else "Over the years",
    )
