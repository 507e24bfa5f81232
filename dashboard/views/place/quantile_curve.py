"""Ozone against τ at the selected spot, in the chosen year."""

import panel as pn

from dashboard.bands import TAUS
from dashboard.curves import Bands
from dashboard.spots import Spot
from dashboard.state import State
from dashboard.views.place import chart as parts
from dashboard.views.updates import WEATHER, trail
from dashboard.wording import reading_of


def quantile_curve(state: State) -> pn.Column:
    chart = parts.blank_chart(state, "quantile curve", "Quantile τ", "ppb")
    bands = parts.add_bands(chart, state, "tau", "accent")
    parts.tau_tooltip(chart, state, "@mean{0.0} ppb", "@lower90{0.0} to @upper90{0.0}")
    parts.add_threshold(chart, state)
    parts.add_cursor(chart, state, "tau")

    def level(spot: Spot) -> Bands:
        return state.curves.level(state.dataset, spot, state.year, state.in_weather)

    parts.add_pins(chart, state, WEATHER, lambda pin: (TAUS, level(pin)["mean"]))
    trail(state, (*WEATHER, "spot"), lambda: parts.show(bands, tau=TAUS, **level(state.spot)))
    return parts.titled(chart, state, _caption)


def _caption(state: State) -> str:
    keys = parts.band_keys(state, limit=f"{state.threshold:g} ppb")
    return f"<h3>{reading_of(state).curve_title}</h3>{keys}"
