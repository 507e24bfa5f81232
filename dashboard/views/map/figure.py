"""One Bokeh figure of the map, updated through its data sources so that the zoom is kept."""

from typing import Any

import numpy as np
import shapely
from bokeh import models
from bokeh.models.renderers.glyph_renderer import GlyphRenderer
from contourpy import contour_generator

from dashboard.dataset import Dataset
from dashboard.doubt import VEIL_COLOUR
from dashboard.scales import Scale
from dashboard.spots import Spot
from dashboard.theme import FIGURE_CSS, FONT, colours
from dashboard.views.map.layers import INK, PAPER, base_layers, copy_of

_VEIL_STEPS = 32
_VEIL = [f"{VEIL_COLOUR}{round(255 * step / _VEIL_STEPS):02x}" for step in range(_VEIL_STEPS)]


class MapFigure:
    """A figure made ``beside`` another shares its zoom. frame.js sets the zoom."""

    def __init__(self, dataset: Dataset, beside: "MapFigure | None" = None) -> None:
        self._dataset = dataset
        base = base_layers(dataset)
        raster = base.pop("raster")
        raster.glyph.color_mapper = models.LinearColorMapper(palette=_VEIL[:1], nan_color="#0000")
        veil = copy_of(
            raster.glyph, color_mapper=models.LinearColorMapper(palette=_VEIL, low=0, high=255)
        )
        self._placing = dict(raster.data_source.data)
        # Bokeh hatches only what it also fills.
        hatch = _area(fill_alpha=0.01, hatch_pattern="/", hatch_scale=7, hatch_color=INK)
        hatch.update(hatch_alpha=0.55, hatch_weight=0.7)
        self._layers = {
            "raster": raster,
            **_renderers(_source(*self._placing), veil=veil),
            **_renderers(_source("xs", "ys"), hatch=hatch),
            **_renderers(_source("xs", "ys"), surround=_area()),
            **base,
            **_marks(),
        }
        self._fill("surround", _polygons(dataset.basemap.surround))
        self._fill("raster", self._image(np.full(dataset.maps.grid.mask.shape, np.nan, "f4")))
        for name, renderer in self._layers.items():
            renderer.name = f"other {name}" if beside else name
        if not beside:
            self._layers["ring"].data_source.name = "selection"
        self.plot: Any = models.Plot(
            name="other figure" if beside else "map figure",
            renderers=list(self._layers.values()),
            x_range=beside.plot.x_range if beside else models.Range1d(syncable=False),
            y_range=beside.plot.y_range if beside else models.Range1d(syncable=False),
            toolbar=self._toolbar(),
            toolbar_location=None,
            sizing_mode="stretch_both",
            title=None,
            min_border=0,
            outline_line_color=None,
            hold_render=not beside,  # Until the browser has fitted the ranges to its size.
            syncable=False,
            stylesheets=[FIGURE_CSS],
        )

    def paint(self, raster: np.ndarray) -> None:
        self._layers["raster"].data_source.data["image"] = [raster]

    def fade(self, opacity: float) -> None:
        for name in ("raster", "veil"):
            self._layers[name].glyph.global_alpha = opacity
        self._layers["hatch"].visible = opacity == 1

    def set_scale(self, scale: Scale, hover: str) -> None:
        mapper = self._layers["raster"].glyph.color_mapper
        mapper.update(palette=scale.palette, low=scale.low, high=scale.high)
        self._wording.code = f"return {hover}"

    def show_doubt(self, layer: np.ndarray | None, *, hatched: bool) -> None:
        veil, hatch = {}, {}
        if layer is not None and hatched:
            grid = self._dataset.maps.grid
            tracer = contour_generator(grid.x, grid.y, np.nan_to_num(layer))
            traced: Any = tracer.filled(0.5, 2)
            hatch = _columns([np.split(xy, ends[1:-1]) for xy, ends in zip(*traced, strict=True)])
        elif layer is not None:
            veil = self._image((255 * np.nan_to_num(layer)).astype(np.uint8))
        self._fill("veil", veil)
        self._fill("hatch", hatch)

    def show_region(self, name: str) -> None:
        dataset = self._dataset
        inside, outside = {}, {}
        if dataset.region(name) is not dataset.study_region:
            outline = dataset.outline(name).simplify(dataset.maps.grid.cell_size / 12)
            inside = _polygons(outline)
            outside = _polygons(dataset.basemap.surround.envelope.difference(outline))
        self._fill("region", inside)
        self._fill("dimmed", outside)

    def show_spots(self, selected: Spot, pins: list[Spot], theme: str) -> None:
        self._fill("ring", self._positions([selected]))
        numbers = [str(number + 1) for number in range(len(pins))]
        fills = [colours(theme)[f"pin-{number}"] for number in range(len(pins))]
        self._fill("pins", {**self._positions(pins), "text": numbers, "fill": fills})

    def set_look(self, theme: str, *, large: bool) -> None:
        colour, layers = colours(theme), self._layers
        ink, paper = colour["ink"], colour["card"]
        self.plot.update(background_fill_color=paper, border_fill_color=paper)
        size = "16px" if large else "11px"
        looks: dict[str, dict[str, Any]] = {
            "surround": {"fill_color": paper},
            "dimmed": {"fill_color": paper},
            "edge": {"line_color": ink},
            "region": {"line_color": ink},
            "halos": {"text_font_size": size},
            "labels": {"text_font_size": size},
            "ring_halo": {"line_color": paper},
            "ring": {"line_color": colour["accent"]},
            "pins": {"line_color": paper, "size": 26 if large else 18},
            "pin_numbers": {"text_color": paper, "text_font_size": size},
        }
        for name, look in looks.items():
            layers[name].glyph.update(**look)

    def _fill(self, name: str, columns: dict[str, Any]) -> None:
        source = self._layers[name].data_source
        if columns or any(len(column) for column in source.data.values()):
            source.data = columns or {column: [] for column in source.data}

    def _image(self, values: np.ndarray) -> dict[str, Any]:
        return {**self._placing, "image": [values]}

    def _positions(self, spots: list[Spot]) -> dict[str, Any]:
        projection = self._dataset.study_region.projection
        x, y = projection.forward([spot.lon for spot in spots], [spot.lat for spot in spots])
        return {"x": x, "y": y}

    def _toolbar(self) -> models.Toolbar:
        self._wording = models.CustomJSHover()
        is_mapped = "export default (args, tool, {value}) => !Number.isNaN(value)"
        values = models.HoverTool(
            renderers=[self._layers["raster"]],
            tooltips="<b>@image{custom}</b>",
            formatters={"@image": self._wording},
            filters={"@image": models.CustomJS(code=is_mapped)},
            attachment="below",
            point_policy="follow_mouse",
        )
        dots = [self._layers[name] for name in ("monitors", "places") if name in self._layers]
        names = models.HoverTool(renderers=dots, tooltips="@name", attachment="above", limit=1)
        pan, wheel = models.PanTool(), models.WheelZoomTool()
        tools = [pan, wheel, values, names]
        return models.Toolbar(tools=[*tools], active_drag=pan, active_scroll=wheel)


def _marks() -> dict[str, Any]:
    """The layers above the borders and dots."""
    text: dict[str, Any] = {"text_font": {"value": FONT}, "text_align": "center"}
    # The halo is a layer of its own, since an outline is painted over its text.
    label = models.Text(**text, y_offset=-10, text_color=INK)
    halo = copy_of(label, text_color=PAPER, text_outline_color=PAPER, text_outline_width=3)
    return {
        **_renderers(_source("xs", "ys"), dimmed=_area(fill_alpha=0.72)),
        **_renderers(_source("xs", "ys"), region=_area(fill_color=None, line_width=1.75)),
        **_renderers(_source("x", "y", "text"), halos=halo, labels=label),
        **_renderers(
            _source("x", "y"),
            ring_halo=models.Scatter(size=14, fill_color=None, line_width=5.5),
            ring=models.Scatter(size=14, fill_color=None, line_width=2.5),
        ),
        **_renderers(
            _source("x", "y", "text", "fill"),
            pins=models.Scatter(fill_color="fill", line_width=1.5),
            pin_numbers=models.Text(**text, text_baseline="middle", text_font_style="bold"),
        ),
    }


def _source(*columns: str) -> models.ColumnDataSource:
    return models.ColumnDataSource({column: [] for column in columns}, syncable=False)


def _renderers(source: models.ColumnDataSource, **glyphs: Any) -> dict[str, Any]:
    return {name: GlyphRenderer(data_source=source, glyph=glyph) for name, glyph in glyphs.items()}


def _area(**look: Any) -> models.MultiPolygons:
    return models.MultiPolygons(line_color=None, **look)


def _polygons(area: shapely.Geometry) -> dict[str, Any]:
    rings = (shapely.get_rings(polygon) for polygon in shapely.get_parts(area))
    return _columns([[shapely.get_coordinates(ring) for ring in each] for each in rings])


def _columns(polygons: list[list[np.ndarray]]) -> dict[str, Any]:
    """One shape for Bokeh, from polygons that are each a list of rings."""
    if not polygons:
        return {}
    return {
        name: [[[ring[:, axis].astype(np.float32) for ring in rings] for rings in polygons]]
        for axis, name in enumerate(("xs", "ys"))
    }
