"""Ozone against τ at the selected spot, in the chosen year."""

import panel as pn

from dashboard.bands import credible_bands
from dashboard.state import State
from dashboard.theme import COLOURS
from dashboard.views.base import follow, keys
from dashboard.views.chart import TAUS, add_bands, add_cursor, add_threshold, blank_chart, titled


def quantile_curve(state: State) -> pn.Column:
    chart = blank_chart("quantile curve", "Quantile τ", "ppb")
    tooltip = "τ = @tau{0.00}: <b>@mean{0.0} ppb</b> (@lower90{0.0} to @upper90{0.0})"
    bands = add_bands(chart, "tau", COLOURS["accent"], tooltip)
    add_threshold(chart, state)
    add_cursor(chart, state, "tau")

    def draw() -> None:
        spot, posterior = state.spot, state.dataset.posterior
        draws = posterior.quantile(lon=spot.lon, lat=spot.lat, year=state.year, tau=TAUS)
        bands.data = {"tau": TAUS, **credible_bands(draws)}

    follow(state, ("dataset", "spot", "year"), draw)
    return titled(chart, state, _caption)


def _caption(state: State) -> str:
    return f"<h3>From clean years to bad ones, {state.year}</h3>" + keys(
        line="Estimate", credible="50% and 90% credible", limit=f"{state.threshold:g} ppb"
    )
