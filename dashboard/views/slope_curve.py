"""The yearly change against τ at the selected spot."""

import panel as pn

from dashboard.bands import TAUS, credible_bands
from dashboard.state import State
from dashboard.theme import COLOURS
from dashboard.views.base import follow, keys
from dashboard.views.chart import add_bands, add_cursor, blank_chart, titled


def slope_curve(state: State) -> pn.Column:
    chart = blank_chart("slope curve", "Quantile τ", "ppb per year")
    tooltip = "τ = @tau{0.00}: <b>@mean{+0.00}</b> (@lower90{+0.00} to @upper90{+0.00})"
    bands = add_bands(chart, "tau", COLOURS["accent"], tooltip)
    chart.hspan(y=[0], color=COLOURS["muted"])
    add_cursor(chart, state, "tau")

    def draw() -> None:
        draws = state.dataset.posterior.slope(**state.where, tau=TAUS)
        bands.data = {"tau": TAUS, **credible_bands(draws)}

    follow(state, ("dataset", "spot"), draw)
    return titled(chart, state, _caption)


def _caption(state: State) -> str:
    slope = "Slope of the trend" if state.in_weather else "Slope at each quantile"
    return f"<h3>{slope}: below zero is improving</h3>" + keys(
        line="Estimate", credible="50% and 90% credible"
    )
