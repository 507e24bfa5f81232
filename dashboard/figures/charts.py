"""A chart's Bokeh figure, and the values that ``frontend/widgets/chart.js`` fills it with."""

from functools import cache
from typing import Any

from bokeh import models
from bokeh.models.annotations.geometry import Span
from bokeh.models.annotations.labels import Label
from bokeh.models.renderers.glyph_renderer import GlyphRenderer
from bokeh.plotting import figure

from dashboard.content.charts import KINDS_OF_YEAR, Chart
from dashboard.figures.copying import copy_of, empty_source, themed
from dashboard.frontend.theme import FIGURE_CSS, FONT
from dashboard.session.state import State
from sstqr_core import plots

_BANDS = ("mean", "lower50", "upper50", "lower90", "upper90")
_COMPACT = 'return tick.toLocaleString("en", { notation: "compact", maximumFractionDigits: 2 })'
_QUIET_AXIS = {
    **dict.fromkeys(("axis_line_color", "major_tick_line_color", "minor_tick_line_color")),
    **{f"{part}_label_text_font": FONT for part in ("axis", "major")},
    **{f"{part}_label_text_font_size": "11px" for part in ("axis", "major")},
    "major_tick_out": 0,
    "minor_tick_out": 0,
    "axis_label_standoff": 3,
    "axis_label_text_font_style": "normal",
}


@cache
def _glyphs() -> dict[str, Any]:
    """The library's layers, rendered for their look alone."""
    layers = plots.band_layers("x", dict.fromkeys(("x", *_BANDS), (0.0, 1.0)), "accent")
    layers["rule"] = plots.rule_layer(0)
    layers["dots"] = plots.measurement_layer({"year": [0], "value": [0]})
    return {name: renderer.glyph for name, renderer in plots.bokeh_renderers(layers).items()}


def chart_figure(chart: Chart) -> models.Plot:
    """A line in two nested bands, with a cursor, a labelled rule, dots, and lines for the pins."""
    name, x, plot = chart.name, chart.x, _frame(chart)

    def add(source: Any, glyph: Any, **roles: str) -> Any:
        plot.renderers.append(GlyphRenderer(data_source=source, glyph=themed(glyph, **roles)))
        return plot.renderers[-1]

    bands = empty_source(x, *_BANDS, name=f"{name} bands")
    for width in ("90", "50"):
        # HoloViews draws a band as a polygon. As an area it shares its line's columns.
        edges: dict[str, Any] = {"x": x, "y1": f"lower{width}", "y2": f"upper{width}"}
        add(
            bands,
            models.VArea(**edges, fill_alpha=_glyphs()[width].fill_alpha),
            fill_color="accent",
        )
    line = add(bands, copy_of(_glyphs()["mean"], x=x, line_width=2.25), line_color="accent")
    pins = empty_source("x", "y", "colour", name=f"{name} pins")
    add(pins, models.MultiLine(xs="x", ys="y", line_color="colour", line_width=1.75))
    rule = empty_source("y", name=f"{name} threshold")
    add(rule, copy_of(_glyphs()["rule"], y="y"), line_color=chart.rule_colour)
    own = empty_source(x, "value", name=f"{name} dots")
    # A season's days lie so close that their rims would hide them.
    look = {"size": 6} if x == "year" else {"size": 3, "line_alpha": 0}
    dots = add(own, copy_of(_glyphs()["dots"], x=x, **look), fill_color="ink", line_color="card")

    cursor = Span(dimension="height", line_alpha=0.35, name=f"{name} cursor")
    plot.add_layout(themed(cursor, line_color="ink"))
    type_: dict[str, Any] = {"text_font": FONT, "text_font_size": "11px", "text_font_style": "bold"}
    label = Label(x=0, y=0, name=f"{name} label", **type_)
    plot.add_layout(themed(label, text_color="limit"))
    plot.add_tools(
        models.HoverTool(renderers=[line], mode="vline", attachment="above", name=f"{name} hover"),
        models.HoverTool(renderers=[dots], tooltips=chart.dot_tooltip, attachment="below"),
    )
    return plot


def _frame(chart: Chart) -> Any:
    plot: Any = figure(
        name=chart.name,
        x_range=models.Range1d(start=0, end=1),
        tools="",
        toolbar_location=None,
        sizing_mode="stretch_both",
        outline_line_color=None,
        background_fill_color=None,
        border_fill_color=None,
        min_border_left=32,
        min_border_right=8,
        min_border_top=6,
        stylesheets=[FIGURE_CSS],
    )
    for axis in plot.axis:
        axis.update(**_QUIET_AXIS)
        themed(axis, axis_label_text_color="muted", major_label_text_color="muted")
    plot.yaxis.ticker = models.BasicTicker(desired_num_ticks=4)
    plot.y_range.range_padding = 0.28
    plot.xgrid.visible = False
    themed(plot.ygrid[0], grid_line_color="rule")
    if chart.x == "year":
        plot.xaxis.ticker = models.BasicTicker(min_interval=1)
        plot.xaxis.formatter = models.PrintfTickFormatter(format="%d")
    else:
        plot.xaxis.ticker = models.FixedTicker(ticks=list(KINDS_OF_YEAR))
        plot.xaxis.major_label_overrides = KINDS_OF_YEAR
    if chart.is_count:
        plot.y_range.start = 0
        plot.yaxis.formatter = models.CustomJSTickFormatter(code=_COMPACT)
    return plot


def chart_content(chart: Chart, state: State) -> dict[str, Any]:
    """It has no columns while an area's are being worked out."""
    words, has_bands = chart.words(state), state.dataset.posterior.has_bands
    columns = chart.columns(state, state.place) if state.is_place_ready else {}
    first, last = state.dataset.posterior.period
    number = chart.tooltip_format
    span = f" (@lower90{number} to @upper90{number})" * has_bands
    along = "@year{0}" if chart.x == "year" else "τ = @tau{0.00}"
    keys = {
        "line": words.line,
        "credible": "50% and 90% credible" if has_bands else "",
        "measured": words.dots_mean,
    }
    return {
        "title": words.title,
        "unit": words.unit * (not chart.is_count),
        "keys": {style: label for style, label in keys.items() if label},
        "summary": chart.in_words(state, columns) if columns else words.title,
        "columns": {name: columns.get(name, []) for name in (chart.x, *_BANDS)},
        "dots": {name: words.dots.get(name, []) for name in (chart.x, "value")},
        "rule": words.rule,
        "corner": chart.label_corner(columns, words.rule[0]) if columns and words.rule else [],
        "range": [first - 0.3, last + 0.3] if chart.x == "year" else [0, 1],
        "tooltip": f"{along}: <b>@mean{number} {words.unit}</b>{span}",
    }


def pinned_lines(chart: Chart, state: State) -> list[list[Any]]:
    places = map(state.dataset.draws_at, state.pins) if chart.has_pins else []
    lines = (chart.columns(state, place) for place in places)
    return [[each[chart.x], each["mean"]] for each in lines]
