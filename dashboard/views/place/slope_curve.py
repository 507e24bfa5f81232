"""The yearly change against τ at the selected spot."""

import panel as pn

from dashboard.bands import TAUS
from dashboard.curves import Bands
from dashboard.spots import Spot
from dashboard.state import State
from dashboard.views.place import chart as parts
from dashboard.views.updates import trail


def slope_curve(state: State) -> pn.Column:
    chart = parts.blank_chart(state, "slope curve", "Quantile τ", "ppb per year")
    bands = parts.add_bands(chart, state, "tau", "accent")
    parts.tau_tooltip(chart, state, "@mean{+0.00}", "@lower90{+0.00} to @upper90{+0.00}")
    parts.paint(state, chart.hspan(y=[0]).glyph, line_color="muted")
    parts.add_cursor(chart, state, "tau")

    def slope(spot: Spot) -> Bands:
        return state.curves.slope(state.dataset, spot)

    parts.add_pins(chart, state, ("dataset",), lambda pin: (TAUS, slope(pin)["mean"]))
    trail(state, ("dataset", "spot"), lambda: parts.show(bands, tau=TAUS, **slope(state.spot)))
    return parts.titled(chart, state, _caption)


def _caption(state: State) -> str:
    slope = "Slope of the trend" if state.in_weather else "Slope at each quantile"
    return f"<h3>{slope}: below zero is improving</h3>{parts.band_keys(state)}"
