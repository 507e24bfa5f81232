"""The spread of ozone over the years at the selected spot, with its monitor's measurements."""

import numpy as np
import panel as pn
from bokeh.models import BasicTicker, HoverTool, PrintfTickFormatter

from dashboard.bands import EDGES
from dashboard.curves import tau_index
from dashboard.spots import Spot
from dashboard.state import State
from dashboard.views.place import chart as parts
from dashboard.views.text import keys
from dashboard.views.updates import WEATHER, trail
from dashboard.wording import reading_of


def fan_chart(state: State) -> pn.Column:
    chart = parts.blank_chart(state, "fan chart", "", "ppb")
    chart.xaxis.ticker = BasicTicker(min_interval=1)
    chart.xaxis.formatter = PrintfTickFormatter(format="%d")
    fan = parts.add_bands(chart, state, "year", "spread", "@year{0}: <b>@mean{0.0} ppb</b>")
    parts.add_threshold(chart, state)
    parts.add_cursor(chart, state, "year")
    measured = parts.empty_source("measurements", "year", "value")
    dots = chart.scatter("year", "value", source=measured, size=7)
    parts.paint(state, dots.glyph, fill_color="ink", line_color="card")
    tooltip = "Measured: <b>@value{0.[0]} ppb</b>"
    chart.add_tools(HoverTool(renderers=[dots], tooltips=tooltip, attachment="below"))

    def line(spot: Spot, tau: float) -> tuple[np.ndarray, np.ndarray]:
        years, levels = state.curves.fan(state.dataset, spot, state.in_weather)
        return years, levels[tau_index(tau)]

    def draw() -> None:
        years, mean = line(state.spot, state.tau)
        # These bands are quantiles of ozone itself; the other charts' are doubt about one.
        edges = {edge: line(state.spot, tau)[1] for edge, tau in EDGES.items()}
        parts.show(fan, year=years, mean=mean, **edges)
        parts.show(measured, **state.dataset.measurements(state.spot))
        first, last = state.dataset.posterior.period
        chart.x_range.update(start=first - 0.3, end=last + 0.3)

    parts.add_pins(chart, state, (*WEATHER, "tau"), lambda pin: line(pin, state.tau))
    trail(state, (*WEATHER, "spot", "tau"), draw)
    return parts.titled(chart, state, _caption)


def _caption(state: State) -> str:
    measured = {"measured": "Measured"} if state.spot.site else {}
    reading = reading_of(state)
    return f"<h3>{reading.fan_title}</h3>" + keys(
        line=f"τ = {state.tau:.2f}", spread=f"Middle 50% and 90% of {reading.spread}", **measured
    )
