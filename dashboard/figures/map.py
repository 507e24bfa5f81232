"""The map's Bokeh figure. ``frontend/map/painter.js`` fills its layers, which it finds by name."""

from typing import Any

import numpy as np
from bokeh import models

from dashboard import frontend
from dashboard.data.dataset import Dataset
from dashboard.figures.areas import area_layers
from dashboard.figures.copying import copy_of, empty_source, renderers, themed
from dashboard.frontend.theme import FIGURE_CSS, FONT
from sstqr_core import plots
from sstqr_core.geography import Spots
from sstqr_core.posterior import AQI_SCALE

# A hover's code is the body of a function, where nothing can be exported.
_HOVER = frontend.read("map/format.js").replace("export ", "") + "return worded(value, style);"


def map_figure(dataset: Dataset) -> models.Plot:
    layers: dict[str, Any] = {}
    for name, original in _library_layers(dataset).items():
        source = models.ColumnDataSource(dict(original.data_source.data))
        layers |= renderers(source, **{name: copy_of(original.glyph)})
    layers |= _marks(layers.pop("labels").glyph)
    raster, veil = layers["raster"], layers["veil"]
    raster.glyph.color_mapper = models.LinearColorMapper(palette=["#0000"], nan_color="#0000")
    veil.glyph.color_mapper = copy_of(veil.glyph.color_mapper, high=255)  # It is sent as bytes.
    for image in (raster, veil):
        image.data_source.data["image"] = [np.full((1, 1), np.nan, np.float32)]
    for name in ("hatch", "contour"):
        layers[name].data_source.data = {"xs": [], "ys": []}
    if "monitors" in layers:
        years = dataset.years_read
        layers["monitors"].data_source.data.update({name: years[name].tolist() for name in years})
    themed(layers["surround"].glyph, fill_color="card")
    themed(layers["edge"].glyph, line_color="ink")
    layers = area_layers(raster.glyph.color_mapper, layers["hatch"].glyph) | layers
    for name, renderer in layers.items():
        renderer.name = name
    layers["ring"].data_source.name = "selection"
    plot = models.Plot(
        name="map figure",
        renderers=list(layers.values()),
        x_range=models.Range1d(),
        y_range=models.Range1d(),
        toolbar=_toolbar(layers),
        toolbar_location=None,
        sizing_mode="stretch_both",
        title=None,
        min_border=0,
        outline_line_color=None,
        hold_render=True,  # Until the browser has fitted the ranges to its size.
        stylesheets=[FIGURE_CSS],
    )
    return themed(plot, background_fill_color="card", border_fill_color="card")


def _library_layers(dataset: Dataset) -> dict[str, Any]:
    """By name, bottom first. The first four hold no values yet."""
    basemap, grid = dataset.basemap, dataset.maps.grid
    make, blank = plots.MapLayers(basemap, grid), np.zeros(grid.mask.shape, np.float32)
    layers = {
        "raster": make.raster(blank, AQI_SCALE),
        "contour": make.contour(grid.xy[:2]),
        "veil": make.veil(blank),
        "hatch": make.hatching(plots.polygons_of(basemap.frame)),
        "surround": make.surround(basemap.outline),
        **make.borders(),
        **({"monitors": make.monitors(dataset.monitors)} if dataset.monitors.all else {}),
        **({"places": make.places(basemap.places)} if basemap.places.all else {}),
        "labels": make.labels(Spots([dataset.opening_spot], basemap.region)),
    }
    return plots.bokeh_renderers(layers, projection=make.crs, show_bounds=False)


def _toolbar(layers: dict[str, Any]) -> models.Toolbar:
    wording = models.CustomJSHover(code=_HOVER, name="hover wording")
    is_mapped = "return !Number.isNaN(cb_data.value)"

    def hover(layer: str, column: str, name: str = "") -> models.HoverTool:
        return models.HoverTool(
            renderers=[layers[layer]],
            tooltips=f"{name}<b>{column}{{custom}}</b>",
            formatters={column: wording},
            filters={column: models.CustomJS(code=is_mapped, module=False)},
            attachment="below",
            point_policy="follow_mouse",
        )

    dots = [layers[name] for name in ("monitors", "places") if name in layers]
    names = models.HoverTool(renderers=dots, tooltips="@name", attachment="above", limit=1)
    pan, wheel = models.PanTool(), models.WheelZoomTool()
    tools = [pan, wheel, hover("raster", "@image"), hover("areas", "@value", "@name: "), names]
    return models.Toolbar(tools=[*tools], active_drag=pan, active_scroll=wheel)


def _marks(library_label: Any) -> dict[str, Any]:
    """The layers above the borders and dots, which follow the zoom and the selection."""
    text: dict[str, Any] = {"text_font": {"value": FONT}, "text_align": "center"}
    label, paper = copy_of(library_label, **text), plots.COLOURS["card"]
    # The halo is a layer of its own, since an outline is painted over its text.
    halo = copy_of(label, text_color=paper, text_outline_color=paper, text_outline_width=3)
    number = models.Text(**text, text_baseline="middle", text_font_style="bold")

    def outline(width: float, role: str) -> Any:
        shape = models.MultiPolygons(fill_color=None, line_width=width, line_join="round")
        return themed(shape, line_color=role)

    def ring(width: float, role: str) -> Any:
        return themed(models.Scatter(size=14, fill_color=None, line_width=width), line_color=role)

    dimmed = themed(models.MultiPolygons(line_color=None, fill_alpha=0.72), fill_color="card")
    return {
        **renderers(empty_source("xs", "ys"), dimmed=dimmed),
        **renderers(empty_source("xs", "ys"), region=outline(1.75, "ink")),
        **renderers(
            empty_source("xs", "ys"), chosen_halo=outline(5, "card"), chosen=outline(2.25, "accent")
        ),
        **renderers(empty_source("x", "y", "text"), halos=halo, labels=label),
        **renderers(empty_source("x", "y"), ring_halo=ring(5.5, "card"), ring=ring(2.5, "accent")),
        **renderers(
            empty_source("x", "y", "text", "fill"),
            pins=themed(models.Scatter(fill_color="fill", line_width=1.5), line_color="card"),
            pin_numbers=themed(number, text_color="card"),
        ),
    }
