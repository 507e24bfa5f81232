"""The look and the parts that the three charts share."""

from collections.abc import Callable
from typing import Any

import panel as pn
from bokeh.models import ColumnDataSource, HoverTool, Range1d
from bokeh.models.annotations.geometry import Span
from bokeh.plotting import figure

from dashboard.state import State
from dashboard.theme import COLOURS, FIGURE_CSS, FONT
from dashboard.views.base import EVERYTHING, follow, text


def blank_chart(name: str, x_label: str, y_label: str) -> Any:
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
            style = {"font": FONT, "font_size": "11px", "color": COLOURS["muted"]}
            axis.update(**{f"{part}_text_{key}": value for key, value in style.items()})
    chart.yaxis.ticker.desired_num_ticks = 4
    chart.xgrid.visible = False
    chart.ygrid.grid_line_color = COLOURS["rule"]
    return chart


def empty_source(name: str, *columns: str) -> ColumnDataSource:
    return ColumnDataSource({column: [] for column in columns}, name=name)


def add_bands(chart: Any, x: str, colour: str, tooltip: str) -> ColumnDataSource:
    """A line in two nested bands. The source has the columns of ``credible_bands``, and ``x``."""
    source = empty_source(
        f"{chart.name} bands", x, "mean", "lower50", "upper50", "lower90", "upper90"
    )
    for width, alpha in ((90, 0.16), (50, 0.24)):
        chart.varea(x, f"lower{width}", f"upper{width}", source=source, color=colour, alpha=alpha)
    line = chart.line(x, "mean", source=source, color=COLOURS["accent"], line_width=1.75)
    chart.add_tools(HoverTool(renderers=[line], tooltips=tooltip, mode="vline", attachment="above"))
    return source


def add_cursor(chart: Any, state: State, name: str) -> None:
    """A vertical rule at the slider's value."""
    cursor = Span(dimension="height", line_color=COLOURS["ink"], line_alpha=0.35)
    chart.add_layout(cursor)
    follow(state, (name,), lambda: setattr(cursor, "location", getattr(state, name)))


def add_threshold(chart: Any, state: State) -> None:
    # A glyph, unlike an annotation, widens the axis to stay in sight.
    source = empty_source(f"{chart.name} threshold", "y")
    chart.hspan(y="y", source=source, color=COLOURS["limit"], line_width=1.25, line_dash=[4, 3])
    follow(state, ("threshold",), lambda: source.update(data={"y": [state.threshold]}))


def titled(chart: Any, state: State, caption: Callable[[State], str]) -> pn.Column:
    return pn.Column(
        text(state, EVERYTHING, caption),
        pn.pane.Bokeh(chart, sizing_mode="stretch_both", margin=0),
        sizing_mode="stretch_both",
    )
