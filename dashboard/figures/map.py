"""One Bokeh figure of the map, updated through its data sources so that the zoom is kept."""

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from bokeh import models

from dashboard import frontend
from dashboard.data.dataset import Dataset
from dashboard.figures.areas import AreaLayers
from dashboard.figures.copying import copy_of, empty_source, renderers
from dashboard.frontend.theme import FIGURE_CSS, FONT, colours
from sstqr_core import plots
from sstqr_core.geography import Area, Spot, Spots
from sstqr_core.posterior import AQI_SCALE, NumberFormat, Scale

# A hover's code is the body of a function, where nothing can be exported.
_HOVER = frontend.read("map/format.js").replace("export ", "") + "return worded(value, style);"
_RENDERED: WeakKeyDictionary[Dataset, dict[str, Any]] = WeakKeyDictionary()


def rendered_layers(dataset: Dataset) -> dict[str, Any]:
    """The library's layers by name, bottom first. The first three hold no values yet."""
    if dataset not in _RENDERED:
        basemap, grid = dataset.basemap, dataset.maps.grid
        make, blank = plots.MapLayers(basemap, grid), np.zeros(grid.mask.shape, np.float32)
        layers = {
            "raster": make.raster(blank, AQI_SCALE),
            "veil": make.veil(blank),
            "hatch": make.hatching(plots.polygons_of(basemap.frame)),
            "surround": make.surround(basemap.outline),
            **make.borders(),
            **({"monitors": make.monitors(dataset.monitors)} if dataset.monitors.all else {}),
            **({"places": make.places(basemap.places)} if basemap.places.all else {}),
            "labels": make.labels(Spots([dataset.opening_spot], basemap.region)),
        }
        _RENDERED[dataset] = plots.bokeh_renderers(layers, projection=make.crs, show_bounds=False)
    return _RENDERED[dataset]


class MapFigure:
    """A figure made ``beside`` another shares its zoom. frame.js sets the zoom."""

    def __init__(self, dataset: Dataset, beside: "MapFigure | None" = None) -> None:
        self._dataset = dataset
        self._layers: dict[str, Any] = {}
        for name, original in rendered_layers(dataset).items():
            source = models.ColumnDataSource(dict(original.data_source.data), syncable=False)
            self._layers |= renderers(source, **{name: copy_of(original.glyph)})
        self._layers |= _marks(self._layers.pop("labels").glyph)
        raster, veil = self._layers["raster"], self._layers["veil"]
        raster.glyph.color_mapper = models.LinearColorMapper(palette=["#0000"], nan_color="#0000")
        veil.glyph.color_mapper = copy_of(veil.glyph.color_mapper, high=255)  # It is sent as bytes.
        self.areas = AreaLayers(dataset, raster.glyph.color_mapper, self._layers["hatch"].glyph)
        self._layers = self.areas.renderers | self._layers
        self._placing = dict(raster.data_source.data)
        self.show_mask(None, "")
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

    def show_cells(self, is_shown: bool) -> None:
        """If not, `areas` is to be shown in their place."""
        self._layers["raster"].visible = is_shown
        if is_shown:
            self.areas.hide()

    def fade(self, opacity: float) -> None:
        self.areas.fade(opacity)
        for name in ("raster", "veil"):
            self._layers[name].glyph.global_alpha = opacity
        self._layers["hatch"].visible = opacity == 1

    def set_scale(self, scale: Scale, number: NumberFormat, unit: str) -> None:
        """``number`` and ``unit`` word the hover."""
        mapper = self._layers["raster"].glyph.color_mapper
        mapper.update(palette=plots.palette_of(scale), low=scale.low, high=scale.high)
        self._wording.args = {"style": {**vars(number), "unit": unit}}

    def show_mask(self, mask: np.ndarray | None, style: str) -> None:
        veil, hatch = {}, {}
        if mask is not None and style == "hatched":
            hatch = _columns(plots.mask_polygons(self._dataset.maps.grid, mask))
        elif mask is not None:
            veil = self._image((255 * np.nan_to_num(mask)).astype(np.uint8))
        self._fill("veil", veil)
        self._fill("hatch", hatch)

    def show_region(self, name: str) -> None:
        dataset = self._dataset
        inside, outside = [], []
        if dataset.region(name) is not dataset.study_region:
            outline = dataset.outline(name).simplify(dataset.maps.grid.cell_size / 12)
            inside = plots.polygons_of(outline)
            outside = plots.polygons_of(dataset.basemap.frame.difference(outline))
        self._fill("region", _columns(inside))
        self._fill("dimmed", _columns(outside))

    def show_area(self, area: Area | None) -> None:
        polygons = plots.polygons_of(self._dataset.areas.outline(area)) if area else []
        self._fill("chosen", _columns(polygons))

    def show_spots(self, selected: Spot | None, pins: list[Spot], theme: str) -> None:
        self._fill("ring", self._positions([selected] if selected else []))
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
            "chosen_halo": {"line_color": paper},
            "chosen": {"line_color": colour["accent"]},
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
        self._wording = models.CustomJSHover(code=_HOVER, name="hover wording")
        is_mapped = "return !Number.isNaN(cb_data.value)"
        values = models.HoverTool(
            renderers=[self._layers["raster"]],
            tooltips="<b>@image{custom}</b>",
            formatters={"@image": self._wording},
            filters={"@image": models.CustomJS(code=is_mapped, module=False)},
            attachment="below",
            point_policy="follow_mouse",
        )
        areas = models.HoverTool(
            renderers=[self._layers["areas"]],
            tooltips="@name: <b>@value{custom}</b>",
            formatters={"@value": self._wording},
            filters={"@value": models.CustomJS(code=is_mapped, module=False)},
            attachment="below",
            point_policy="follow_mouse",
        )
        dots = [self._layers[name] for name in ("monitors", "places") if name in self._layers]
        names = models.HoverTool(renderers=dots, tooltips="@name", attachment="above", limit=1)
        pan, wheel = models.PanTool(), models.WheelZoomTool()
        tools = [pan, wheel, values, areas, names]
        return models.Toolbar(tools=[*tools], active_drag=pan, active_scroll=wheel)


def _marks(library_label: Any) -> dict[str, Any]:
    """The layers above the borders and dots, which follow the zoom and the selection."""
    text: dict[str, Any] = {"text_font": {"value": FONT}, "text_align": "center"}
    label, paper = copy_of(library_label, **text), plots.COLOURS["card"]
    # The halo is a layer of its own, since an outline is painted over its text.
    halo = copy_of(label, text_color=paper, text_outline_color=paper, text_outline_width=3)
    return {
        **renderers(empty_source("xs", "ys"), dimmed=_area(fill_alpha=0.72)),
        **renderers(empty_source("xs", "ys"), region=_area(fill_color=None, line_width=1.75)),
        **renderers(
            empty_source("xs", "ys"),
            chosen_halo=_area(fill_color=None, line_width=5, line_join="round"),
            chosen=_area(fill_color=None, line_width=2.25, line_join="round"),
        ),
        **renderers(empty_source("x", "y", "text"), halos=halo, labels=label),
        **renderers(
            empty_source("x", "y"),
            ring_halo=models.Scatter(size=14, fill_color=None, line_width=5.5),
            ring=models.Scatter(size=14, fill_color=None, line_width=2.5),
        ),
        **renderers(
            empty_source("x", "y", "text", "fill"),
            pins=models.Scatter(fill_color="fill", line_width=1.5),
            pin_numbers=models.Text(**text, text_baseline="middle", text_font_style="bold"),
        ),
    }


def _area(**look: Any) -> models.MultiPolygons:
    return models.MultiPolygons(line_color=None, **look)


def _columns(polygons: list[list[np.ndarray]]) -> dict[str, Any]:
    """One shape for Bokeh, from polygons that are each a list of rings."""
    if not polygons:
        return {}
    return {
        name: [[[ring[:, axis].astype(np.float32) for ring in rings] for rings in polygons]]
        for axis, name in enumerate(("xs", "ys"))
    }
