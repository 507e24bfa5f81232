"""Ozone against τ at the selected spot, in the chosen year."""

import panel as pn

from dashboard.bands import TAUS, credible_bands
from dashboard.state import State
from dashboard.theme import COLOURS
from dashboard.views.base import WEATHER, follow, keys
from dashboard.views.chart import add_bands, add_cursor, add_threshold, blank_chart, titled
from dashboard.wording import reading_of


def quantile_curve(state: State) -> pn.Column:
    chart = blank_chart("quantile curve", "Quantile τ", "ppb")
    tooltip = "τ = @tau{0.00}: <b>@mean{0.0} ppb</b> (@lower90{0.0} to @upper90{0.0})"
    bands = add_bands(chart, "tau", COLOURS["accent"], tooltip)
    add_threshold(chart, state)
    add_cursor(chart, state, "tau")

    def draw() -> None:
        draws = state.dataset.posterior.quantile(
            **state.where, year=state.year, tau=TAUS, weather=state.in_weather
        )
        bands.data = {"tau": TAUS, **credible_bands(draws)}

    follow(state, (*WEATHER, "spot"), draw)
    return titled(chart, state, _caption)


def _caption(state: State) -> str:
    return f"<h3>{reading_of(state).curve_title}</h3>" + keys(
        line="Estimate", credible="50% and 90% credible", limit=f"{state.threshold:g} ppb"
    )
