"""One Bokeh chart of a place, updated through its data sources."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
from bokeh import models
from bokeh.models.annotations.geometry import Span
from bokeh.models.renderers.glyph_renderer import GlyphRenderer
from bokeh.plotting import figure

from dashboard.figures.copying import copy_of, empty_source
from dashboard.frontend.theme import FIGURE_CSS, FONT, colours
from sstqr_core import Posterior, plots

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
def chart_glyphs() -> dict[str, Any]:
    """The library's layers, rendered for their look alone."""
    layers = plots.band_layers("x", dict.fromkeys(("x", *_BANDS), (0.0, 1.0)), "accent")
    layers["rule"] = plots.rule_layer(0)
    layers["measured"] = plots.measurement_layer({"year": [0], "value": [0]})
    return {name: renderer.glyph for name, renderer in plots.bokeh_renderers(layers).items()}


class ChartFigure:
    """A line in two nested bands, with a cursor at the slider's value and lines for the pins."""

    number, unit = "{0.0}", " ppb"
    """As Bokeh's hover spells them."""

    def __init__(self, name: str, x: str, x_label: str, y_label: str, fill: str) -> None:
        self.x = x
        """The column along the chart, and the slider that the cursor follows."""
        self.plot: Any = figure(
            name=name,
            x_range=models.Range1d(start=0, end=1),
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
        self._roles: list[tuple[Any, dict[str, str]]] = []
        """For each model, the role in the theme of each of its colours."""
        for axis in self.plot.axis:
            axis.update(**_QUIET_AXIS)
            self._themed(axis, axis_label_text_color="muted", major_label_text_color="muted")
        self.plot.yaxis.ticker = models.BasicTicker(desired_num_ticks=4)
        self.plot.xgrid.visible = False
        self._themed(self.plot.ygrid[0], grid_line_color="rule")

        self.bands = empty_source(x, *_BANDS, name=f"{name} bands")
        for width in ("90", "50"):
            # HoloViews draws a band as a polygon. As an area it shares its line's columns.
            edges: dict[str, Any] = {"x": x, "y1": f"lower{width}", "y2": f"upper{width}"}
            area = models.VArea(**edges, fill_alpha=chart_glyphs()[width].fill_alpha)
            self._add(self.bands, area, fill_color=fill)
        line = self._add(self.bands, copy_of(chart_glyphs()["mean"], x=x), line_color="accent")
        self.hover = models.HoverTool(renderers=[line], mode="vline", attachment="above")
        self.plot.add_tools(self.hover)
        self.cursor = Span(dimension="height", line_alpha=0.35, name=f"{name} cursor")
        self.plot.add_layout(self._themed(self.cursor, line_color="ink"))
        self.threshold = empty_source("y", name=f"{name} threshold")
        self.pins = empty_source("x", "y", "colour", name=f"{name} pins")
        self._add(self.pins, models.MultiLine(xs="x", ys="y", line_color="colour", line_width=1.75))

    def add_threshold(self) -> None:
        self._add(self.threshold, copy_of(chart_glyphs()["rule"], y="y"), line_color="limit")

    def set_posterior(self, posterior: Posterior) -> None:
        """Word the hover, with a range only where there is one."""
        value, lower, upper = (f"@{name}{self.number}" for name in ("mean", "lower90", "upper90"))
        span = f" ({lower} to {upper})" * posterior.has_bands
        self.hover.tooltips = f"τ = @tau{{0.00}}: <b>{value}{self.unit}</b>{span}"

    def clear(self) -> None:
        show(self.bands, dict.fromkeys(self.bands.data, ()))

    def set_theme(self, theme: str) -> None:
        for model, roles in self._roles:
            model.update(**{name: colours(theme)[role] for name, role in roles.items()})

    def _add(self, source: Any, glyph: Any, **roles: str) -> Any:
        renderer = GlyphRenderer(data_source=source, glyph=self._themed(glyph, **roles))
        self.plot.renderers.append(renderer)
        return renderer

    def _themed(self, model: Any, **roles: str) -> Any:
        self._roles.append((model, roles))
        return model


class QuantileCurveFigure(ChartFigure):
    def __init__(self) -> None:
        super().__init__("quantile curve", "tau", "Quantile τ", "ppb", "accent")
        self.add_threshold()


class SlopeCurveFigure(ChartFigure):
    number, unit = "{+0.00}", ""

    def __init__(self) -> None:
        super().__init__("slope curve", "tau", "Quantile τ", "ppb per year", "accent")
        self._add(models.ColumnDataSource({"y": [0]}), models.HSpan(y="y"), line_color="muted")


class _YearsFigure(ChartFigure):
    def __init__(self, name: str, y_label: str, fill: str) -> None:
        super().__init__(name, "year", "", y_label, fill)
        self.plot.xaxis.ticker = models.BasicTicker(min_interval=1)
        self.plot.xaxis.formatter = models.PrintfTickFormatter(format="%d")

    def set_posterior(self, posterior: Posterior) -> None:
        first, last = posterior.period
        self.plot.x_range.update(start=first - 0.3, end=last + 0.3)


class PeopleFigure(_YearsFigure):
    def __init__(self) -> None:
        super().__init__("people chart", "People", "accent")
        self.plot.y_range.start = 0
        self.plot.yaxis.formatter = models.CustomJSTickFormatter(code=_COMPACT)

    def set_posterior(self, posterior: Posterior) -> None:
        super().set_posterior(posterior)
        span = " (@lower90{0.[0]a} to @upper90{0.[0]a})" * posterior.has_bands
        self.hover.tooltips = "@year{0}: <b>@mean{0.[0]a} people</b>" + span


class FanFigure(_YearsFigure):
    """Its bands are quantiles of ozone itself. The other charts' are credible bounds on one."""

    def __init__(self) -> None:
        super().__init__("fan chart", "ppb", "spread")
        self.hover.tooltips = "@year{0}: <b>@mean{0.0} ppb</b>"
        self.add_threshold()
        self.measured = empty_source("year", "value", name="measurements")
        glyph = copy_of(chart_glyphs()["measured"])
        dots = self._add(self.measured, glyph, fill_color="ink", line_color="card")
        tooltip = "Measured: <b>@value{0.[0]} ppb</b>"
        self.plot.add_tools(
            models.HoverTool(renderers=[dots], tooltips=tooltip, attachment="below")
        )


def show(source: models.ColumnDataSource, columns: Mapping[str, Any]) -> None:
    """Send the columns only if they have changed, since each message repaints a chart."""
    if not all(np.array_equal(source.data.get(name, ()), new) for name, new in columns.items()):
        source.data = dict(columns)
