"""The selected spot's three charts: ozone against τ, ozone over the years, and slope against τ."""

from collections.abc import Callable

import panel as pn

from dashboard.content.readings import reading_words
from dashboard.content.titles import window_label
from dashboard.figures.charts import (
    ChartFigure,
    FanFigure,
    QuantileCurveFigure,
    SlopeCurveFigure,
    show,
)
from dashboard.frontend.theme import colours
from dashboard.session.state import State
from dashboard.views.screen import EVERYTHING, SELECTION, WEATHER, Screen
from dashboard.views.text import keys, text
from sstqr_core.posterior import (
    Columns,
    LocalDraws,
    fan_columns,
    measured_columns,
    quantile_curve_columns,
    slope_curve_columns,
)


def quantile_curve(screen: Screen) -> pn.Column:
    state, chart = screen.state, QuantileCurveFigure()

    def columns(place: LocalDraws) -> Columns:
        return quantile_curve_columns(place, state.year, state.in_weather)

    def caption(state: State) -> str:
        limit = f"{state.threshold:g} ppb"
        return f"<h3>{reading_words(state).curve_title}</h3>{_band_keys(state, limit=limit)}"

    return _following(screen, chart, WEATHER, columns, caption)


def fan_chart(screen: Screen) -> pn.Column:
    state, chart = screen.state, FanFigure()

    def columns(place: LocalDraws) -> Columns:
        return fan_columns(place, state.tau, state.in_weather)

    def draw_measurements() -> None:
        posterior = state.dataset.posterior
        site = None if state.area else state.spot.site
        show(chart.measured, measured_columns(posterior.observations, site, posterior.period))

    def caption(state: State) -> str:
        measured = {"measured": "Measured"} if state.spot.site and not state.area else {}
        words = reading_words(state)
        return f"<h3>{words.fan_title}</h3>" + keys(
            line=f"τ = {state.tau:.2f}", spread=f"Middle 50% and 90% of {words.spread}", **measured
        )

    screen.trail(("dataset", "spot", "area"), draw_measurements)
    return _following(screen, chart, (*WEATHER, "tau"), columns, caption)


def slope_curve(screen: Screen) -> pn.Column:
    def columns(place: LocalDraws) -> Columns:
        return slope_curve_columns(place, *screen.state.window)

    def caption(state: State) -> str:
        slope = "Slope of the trend" if state.in_weather else "Slope by quantile"
        return f"<h3>{slope}, {window_label(state)}: below zero is a fall</h3>{_band_keys(state)}"

    return _following(screen, SlopeCurveFigure(), ("dataset", "year", "since"), columns, caption)


def _following(
    screen: Screen,
    chart: ChartFigure,
    names: tuple[str, ...],
    columns: Callable[[LocalDraws], Columns],
    caption: Callable[[State], str],
) -> pn.Column:
    """Keep ``chart`` up to date. A place's ``columns`` depend on the fields in ``names``."""
    state = screen.state

    def draw_pins() -> None:
        curves = [columns(state.dataset.draws_at(pin)) for pin in state.pins]
        lines = {"x": [each[chart.x] for each in curves], "y": [each["mean"] for each in curves]}
        colour = [colours(state.theme)[f"pin-{index}"] for index in range(len(curves))]
        show(chart.pins, {**lines, "colour": colour})

    def draw_selection() -> None:
        if state.is_place_ready:
            show(chart.bands, columns(state.place))
        else:
            chart.clear()

    screen.prepare_areas()
    screen.trail((*names, *SELECTION), draw_selection)
    screen.trail((*names, "pins", "theme"), draw_pins)
    screen.trail(("dataset",), lambda: chart.set_posterior(state.dataset.posterior))
    screen.trail(("theme",), lambda: chart.set_theme(state.theme))
    screen.trail((chart.x,), lambda: chart.cursor.update(location=getattr(state, chart.x)))
    screen.trail(("threshold",), lambda: show(chart.threshold, {"y": [state.threshold]}))
    return pn.Column(
        text(screen, EVERYTHING, caption, trails=True),
        pn.pane.Bokeh(chart.plot, sizing_mode="stretch_both", margin=0),
        sizing_mode="stretch_both",
    )


def _band_keys(state: State, **others: str) -> str:
    if state.dataset.posterior.has_bands:
        return keys(line="Estimate", credible="50% and 90% credible", **others)
    return keys(line="Point estimate, which has no band", **others)
