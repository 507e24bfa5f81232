"""What is known of the selected place, as numbers. The page and every export word this one."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dashboard.session.state import State
from sstqr_core.posterior import (
    Bands,
    Columns,
    Turning,
    measured_columns,
    measured_count_columns,
    turning_of,
)

CLEAN_AND_BAD = (0.1, 0.9)


class OwnYear(NamedTuple):
    """A year's own value in its weather, or its days above. A measurement has no bounds."""

    value: float
    bounds: tuple[float, float] | None
    days_measured: int = 0


class Tails(NamedTuple):
    """The slopes of the clean and of the bad days, and the second less the first."""

    clean: Bands
    bad: Bands
    gap: Bands


@dataclass(frozen=True)
class Answer:
    level: Bands
    slope: Bands
    chance: Bands
    """Of a year at or under the threshold. For an area, the mean over its people."""
    own: OwnYear | None
    turning: Turning | None
    years_read: tuple[int, int] | None
    """The first and last of a monitor that was not open in the view's year."""
    days_above: Bands | None
    """This and the next are for a metric of days."""
    tails: Tails | None


def answer_of(state: State) -> Answer:
    """Slow for an area until ``state.is_place_ready``."""
    place, year, tau, weather = state.place, state.year, state.tau, state.in_weather
    dataset, site = state.dataset, None if state.area else state.spot.site
    is_closed = site is not None and not dataset.is_open_in(year)[site]
    under = place.threshold_quantile(year, state.threshold, weather)
    return Answer(
        level=Bands.of(place.quantile(year, tau, weather)),
        slope=Bands.of(place.slope(tau, *state.window)),
        chance=Bands.of(under),
        own=_own_year(state),
        turning=turning_of(place, tau),
        years_read=tuple(dataset.years_read.loc[site]) if is_closed else None,
        days_above=Bands.of(place.draws.days_above(under)) if state.season else None,
        tails=_tails(state) if state.season else None,
    )


def _tails(state: State) -> Tails:
    clean, bad = np.moveaxis(state.place.slope(CLEAN_AND_BAD, *state.window), -1, 0)
    return Tails(*map(Bands.of, (clean, bad, bad - clean)))


def own_columns(state: State) -> Columns:
    """``year`` and ``value``: what a monitor measured, or else the median in each year's weather.

    The second have ``lower90`` and ``upper90`` too. All are empty where neither is known. For a
    metric of days the value is the season's days above the threshold.
    """
    dataset, draws = state.dataset, state.dataset.maps.draws
    site = None if state.area else state.spot.site
    if site or not dataset.knows_own_years(state.selection, state.threshold):
        if state.season:
            return measured_count_columns(draws, site, state.threshold)
        return measured_columns(draws, site, state.tau)
    columns = dataset.own_years(state.selection, state.threshold)
    return {
        "value": columns["mean"],
        **{name: columns[name] for name in ("year", "lower90", "upper90")},
    }


def _own_year(state: State) -> OwnYear | None:
    columns = own_columns(state)
    if not (rows := np.flatnonzero(np.floor(columns["year"]) == state.year)).size:
        return None
    if "lower90" not in columns:
        days = int(columns["days"][rows[0]]) if "days" in columns else 0
        return OwnYear(float(columns["value"][rows].mean()), None, days)
    value, lower, upper = (
        float(columns[name][rows[0]]) for name in ("value", "lower90", "upper90")
    )
    return OwnYear(value, (lower, upper))
