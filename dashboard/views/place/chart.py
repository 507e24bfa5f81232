"""The look and the parts that the three charts share."""

from collections.abc import Callable
from typing import Any

import numpy as np
import panel as pn
from bokeh.models import ColumnDataSource, HoverTool, Range1d
from bokeh.models.annotations.geometry import Span
from bokeh.plotting import figure

from dashboard.spots import Spot
from dashboard.state import State
from dashboard.theme import FIGURE_CSS, FONT, colours
from dashboard.views.text import keys, text
from dashboard.views.updates import EVERYTHING, trail


def paint(state: State, model: Any, **roles: str) -> None:
    """Keep properties of a Bokeh model in the theme's colours of these names."""

    def draw() -> None:
        model.update(**{name: colours(state.theme)[role] for name, role in roles.items()})

    trail(state, ("theme",), draw)


def blank_chart(state: State, name: str, x_label: str, y_label: str) -> Any:
    chart: Any = figure(
        name=name,
        x_range=Range1d(start=0, end=1),
        x_axis_label=x_label,
        y_axis_label=y_label,
        tools="",
        toolbar_location=None,
        sizing_mode="stretch_both",
        outline_line_color=None,
        background_fill_color=None,
        border_fill_color=None,
        min_border_left=46,
        min_border_right=8,
        min_border_top=8,
        stylesheets=[FIGURE_CSS],
    )
    for axis in chart.axis:
        axis.update(
            axis_line_color=None,
            major_tick_line_color=None,
            minor_tick_line_color=None,
            major_tick_out=0,
            minor_tick_out=0,
            axis_label_standoff=3,
            axis_label_text_font_style="normal",
        )
        for part in ("axis_label", "major_label"):
            style = {"font": FONT, "font_size": "11px"}
            axis.update(**{f"{part}_text_{key}": value for key, value in style.items()})
        paint(state, axis, axis_label_text_color="muted", major_label_text_color="muted")
    chart.yaxis.ticker.desired_num_ticks = 4
    chart.xgrid.visible = False
    paint(state, chart.ygrid[0], grid_line_color="rule")
    return chart


def empty_source(name: str, *columns: str) -> ColumnDataSource:
    return ColumnDataSource({column: [] for column in columns}, name=name)


def add_bands(chart: Any, state: State, x: str, colour: str, tooltip: str = "") -> ColumnDataSource:
    """A line in two nested bands. The source has the columns of ``credible_bands``, and ``x``."""
    source = empty_source(
        f"{chart.name} bands", x, "mean", "lower50", "upper50", "lower90", "upper90"
    )
    for width, alpha in ((90, 0.16), (50, 0.24)):
        band = chart.varea(x, f"lower{width}", f"upper{width}", source=source, alpha=alpha)
        paint(state, band.glyph, fill_color=colour)
    line = chart.line(x, "mean", source=source, line_width=1.75)
    paint(state, line.glyph, line_color="accent")
    chart.add_tools(HoverTool(renderers=[line], tooltips=tooltip, mode="vline", attachment="above"))
    return source


def add_pins(
    chart: Any, state: State, names: tuple[str, ...], curve: Callable[[Spot], tuple[Any, Any]]
) -> None:
    """A line for each pinned spot. ``curve`` gives its x and y, which depend on ``names``."""
    source = empty_source(f"{chart.name} pins", "x", "y", "colour")
    chart.multi_line("x", "y", source=source, line_color="colour", line_width=1.75)

    def draw() -> None:
        curves = [curve(pin) for pin in state.pins]
        show(
            source,
            x=[x for x, _ in curves],
            y=[y for _, y in curves],
            colour=[colours(state.theme)[f"pin-{index}"] for index in range(len(curves))],
        )

    trail(state, (*names, "pins", "theme"), draw)


def show(source: ColumnDataSource, **columns: Any) -> None:
    """Send the columns only if they have changed, since each message repaints a chart."""
    if not all(np.array_equal(source.data.get(name, ()), new) for name, new in columns.items()):
        source.data = columns


def band_keys(state: State, **others: str) -> str:
    if state.dataset.posterior.has_bands:
        return keys(line="Estimate", credible="50% and 90% credible", **others)
    return keys(line="Point estimate, which has no band", **others)


def tau_tooltip(chart: Any, state: State, value: str, ends: str) -> None:
    """Word the hover of `add_bands`, with the range ``ends`` only where there is one."""
    hover = chart.select_one(HoverTool)

    def draw() -> None:
        doubt = f" ({ends})" if state.dataset.posterior.has_bands else ""
        hover.tooltips = f"τ = @tau{{0.00}}: <b>{value}</b>{doubt}"

    trail(state, ("dataset",), draw)


def add_cursor(chart: Any, state: State, name: str) -> None:
    """A vertical rule at the slider's value."""
    cursor = Span(dimension="height", line_alpha=0.35)
    paint(state, cursor, line_color="ink")
    chart.add_layout(cursor)
    trail(state, (name,), lambda: setattr(cursor, "location", getattr(state, name)))


def add_threshold(chart: Any, state: State) -> None:
    # A glyph, unlike an annotation, widens the axis to stay in sight.
    source = empty_source(f"{chart.name} threshold", "y")
    rule = chart.hspan(y="y", source=source, line_width=1.25, line_dash=[4, 3])
    paint(state, rule.glyph, line_color="limit")
    trail(state, ("threshold",), lambda: source.update(data={"y": [state.threshold]}))


def titled(chart: Any, state: State, caption: Callable[[State], str]) -> pn.Column:
    return pn.Column(
        text(state, EVERYTHING, caption, trail),
        pn.pane.Bokeh(chart, sizing_mode="stretch_both", margin=0),
        sizing_mode="stretch_both",
    )
