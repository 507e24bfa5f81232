"""One object, two back ends: how a layer is styled for both, and put into a figure of one's own."""

import threading
from collections.abc import Mapping
from importlib import import_module
from typing import Any

import holoviews as hv
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from sstqr_core.plots.colours import COLOURS, palette_of
from sstqr_core.posterior import CATEGORIES, Scale

# Not hv.extension, which would write to a notebook and load scripts from a CDN.
for _backend in ("bokeh", "mpl"):
    import_module(f"geoviews.plotting.{_backend}")

Options = Mapping[str, Any]
_OPTIONS_LOCK = threading.RLock()
"""HoloViews keeps every object's options in one table, which is not safe between threads."""


def styled(element: Any, bokeh: Options, matplotlib: Options, **both: Any) -> Any:
    with _OPTIONS_LOCK:
        element = element.opts(**both, **bokeh, backend="bokeh")
        return element.opts(**both, **matplotlib, backend="matplotlib")


def bokeh_renderers(layers: Mapping[str, Any], **options: Any) -> dict[str, Any]:
    """Bokeh's glyph renderer for each layer, by name."""
    with _OPTIONS_LOCK:
        overlay = hv.Overlay(list(layers.values())).opts(**options, backend="bokeh")
        return dict(zip(layers, hv.render(overlay, backend="bokeh").renderers, strict=True))


def map_axes(figure: Figure, place: Any, overlay: Any) -> Axes:
    """Draw a map at ``place``: a rectangle in the figure, or a cell of a grid of subplots."""
    projection = overlay.opts.get("plot", backend="matplotlib").kwargs["projection"]
    add: Any = figure.add_axes if isinstance(place, tuple) else figure.add_subplot
    return _draw_on(add(place, projection=projection), overlay)


def chart_on(axes: Axes, layers: list[Any]) -> None:
    """Draw a chart that keeps the shape of its axes, and leave the labels to the caller."""
    look = {"aspect": "auto", "padding": 0.05, "xlabel": "", "show_legend": False}
    _draw_on(axes, styled(hv.Overlay(layers), {}, look))


def _draw_on(axes: Axes, plot: Any) -> Axes:
    """With no figure of pyplot's, which is safe only on the main thread."""
    with _OPTIONS_LOCK:
        hv.Store.renderers["matplotlib"].get_plot(plot, fig=axes.figure, axis=axes)
    return axes


def colour_bar(axes: Axes, scale: Scale, size: float) -> Colorbar:
    """A legend along ``axes``, with type of that ``size``."""
    is_aqi = scale.ramp == "aqi"
    colours = ScalarMappable(Normalize(scale.low, scale.high), ListedColormap(palette_of(scale)))
    extend = "both" if scale.open_ended and not is_aqi else "neither"
    bar = axes.figure.colorbar(
        colours, axes, orientation="horizontal", extend=extend, extendfrac=0.03
    )
    bar.outline.set_visible(False)
    if is_aqi:
        bar.set_ticks([each.lowest for each in CATEGORIES if scale.low < each.lowest < scale.high])
    bar.formatter = FuncFormatter(lambda value, _: scale.label(value))
    axes.tick_params(length=0, labelsize=size, colors=COLOURS["muted"])
    small: dict[str, Any] = {"fontsize": size, "pad": 4}
    axes.set_title(scale.low_means, loc="left", color=COLOURS["muted"], **small)
    axes.set_title(scale.high_means, loc="right", color=COLOURS["muted"], **small)
    axes.set_title(scale.unit, color=COLOURS["ink"], weight="bold", **small)
    return bar
