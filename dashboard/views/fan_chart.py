"""The spread of ozone over the years at the selected spot, with its monitor's measurements."""

import numpy as np
import panel as pn
from bokeh.models import BasicTicker, HoverTool, PrintfTickFormatter

from dashboard.state import State
from dashboard.theme import COLOURS
from dashboard.views.base import WEATHER, follow, keys
from dashboard.views.chart import (
    add_bands,
    add_cursor,
    add_threshold,
    blank_chart,
    empty_source,
    titled,
)
from dashboard.wording import reading_of

# These bands are quantiles of ozone itself, where the other charts' are doubt about a quantile.
_FAN = {"lower90": 0.05, "lower50": 0.25, "upper50": 0.75, "upper90": 0.95}


def fan_chart(state: State) -> pn.Column:
    chart = blank_chart("fan chart", "", "ppb")
    chart.xaxis.ticker = BasicTicker(min_interval=1)
    chart.xaxis.formatter = PrintfTickFormatter(format="%d")
    fan = add_bands(chart, "year", COLOURS["spread"], "@year{0}: <b>@mean{0.0} ppb</b>")
    add_threshold(chart, state)
    add_cursor(chart, state, "year")
    measured = empty_source("measurements", "year", "value")
    dots = chart.scatter(
        "year", "value", source=measured, size=7, color=COLOURS["ink"], line_color=COLOURS["card"]
    )
    chart.add_tools(
        HoverTool(
            renderers=[dots], tooltips="Measured: <b>@value{0.[0]} ppb</b>", attachment="below"
        )
    )

    drawn: tuple[object, ...] = ()

    def draw() -> None:
        nonlocal drawn
        # The year and the view matter only where they turn the weather on or off.
        if drawn == (wanted := (state.dataset, state.spot, state.tau, state.in_weather)):
            return
        drawn = wanted
        spot, posterior = state.spot, state.dataset.posterior
        first, last = posterior.period
        years = np.unique([first, *np.arange(np.ceil(first), last), last])
        if state.in_weather:
            years = np.clip(posterior.years, first, last)
        taus = {**_FAN, "mean": state.tau}
        draws = posterior.quantile(
            **state.where, year=years, tau=list(taus.values()), weather=state.in_weather
        )
        curves = draws.mean(("chain", "draw")).transpose("tau", "year").to_numpy()
        fan.data = {"year": years, **dict(zip(taus, curves, strict=True))}
        measured.data = state.dataset.measurements(spot)
        chart.x_range.update(start=first - 0.3, end=last + 0.3)

    follow(state, (*WEATHER, "spot", "tau"), draw)
    return titled(chart, state, _caption)


def _caption(state: State) -> str:
    measured = {"measured": "Measured"} if state.spot.site else {}
    reading = reading_of(state)
    return f"<h3>{reading.fan_title}</h3>" + keys(
        line=f"τ = {state.tau:.2f}", spread=f"Middle 50% and 90% of {reading.spread}", **measured
    )
