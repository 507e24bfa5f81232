"""The map's GeoViews layers, drawn as one Bokeh figure.

Every layer is given in the map's own projection, so nothing is warped, and the figure is then
updated through its data sources, which is faster than a DynamicMap and keeps the zoom.
"""

from typing import Any

import cartopy.crs as ccrs
import geoviews as gv
import holoviews as hv
import numpy as np
import shapely
from bokeh.models import ColumnDataSource, DataRange1d

from dashboard.dataset import Dataset
from dashboard.spots import Spots
from dashboard.theme import COLOURS, FIGURE_CSS, FONT
from sstqr_core.geography import Projection

hv.extension("bokeh", logo=False)
hv.renderer("bokeh").webgl = False  # Several times slower than the canvas where there is no GPU.

_INK, _PAPER = COLOURS["ink"], COLOURS["card"]
_LINES = {"minor": (0.6, 0.3), "major": (0.7, 0.45), "edge": (0.8, 0.45)}  # Width and opacity.


def map_figure(dataset: Dataset) -> Any:
    """Its renderers are named; ``raster`` and ``selection`` are blank until they are filled."""
    grid, basemap = dataset.maps.grid, dataset.basemap
    crs = _cartopy_crs(dataset.posterior.region.projection)

    def points(spots: Spots) -> gv.Points:
        names = [spot.name for spot in spots.all]
        # HoloViews sends the names to the browser only for a layer with a hover tool.
        return gv.Points((*spots.xy.T, names), ["x", "y"], "name", crs=crs).opts(tools=["hover"])

    layers = {"raster": gv.Image(np.eye(2), bounds=grid.bounds, crs=crs)}
    for name, (width, alpha) in _LINES.items():
        if len(basemap.lines[name]):
            path = gv.Path([basemap.lines[name]], crs=crs)
            layers[name] = path.opts(color=_INK, line_width=width, alpha=alpha)
    if dataset.monitors.all:
        size = 3.2 if len(dataset.monitors.all) > 400 else 5.5
        layers["monitors"] = points(dataset.monitors).opts(
            size=size, color=_INK, fill_alpha=0.5, line_color=None
        )
    if basemap.places.all:
        layers["places"] = points(basemap.places).opts(
            marker="square", size=4.5, fill_color=_PAPER, line_color=_INK, line_width=0.8
        )

    overlay = hv.Overlay(list(layers.values())).opts(
        projection=crs,
        show_bounds=False,
        xaxis=None,
        yaxis=None,
        show_frame=False,
        show_legend=False,
        toolbar=None,
    )
    figure = hv.render(overlay, backend="bokeh")
    for name, renderer in zip(layers, figure.renderers, strict=True):
        renderer.name = name
    _trim_raster(figure, basemap.surround)
    _add_selection_ring(figure)
    _add_labels(figure, basemap.labelled)

    whole: dict[str, Any] = {
        "renderers": [figure.select_one({"name": "edge"})],
        "range_padding": 0.05,
    }
    figure.update(
        name="map figure",
        x_range=DataRange1d(**whole),
        y_range=DataRange1d(**whole),
        match_aspect=True,
        sizing_mode="stretch_both",
        width=None,
        height=None,
        frame_width=None,
        frame_height=None,
        aspect_ratio=None,
        title=None,
        min_border=0,
        min_border_left=0,
        min_border_right=0,
        min_border_top=0,
        min_border_bottom=0,
        background_fill_color=_PAPER,
        border_fill_color=_PAPER,
        stylesheets=[FIGURE_CSS],
    )
    return figure


def _cartopy_crs(projection: Projection) -> ccrs.Projection:
    terms = projection.parameters
    centre = {"central_longitude": terms["lon_0"], "central_latitude": terms["lat_0"]}
    globe = ccrs.Globe(ellipse=terms["ellps"])
    if terms["proj"] == "aea":
        parallels = terms["lat_1"], terms["lat_2"]
        return ccrs.AlbersEqualArea(**centre, standard_parallels=parallels, globe=globe)
    return ccrs.LambertAzimuthalEqualArea(**centre, globe=globe)


def _trim_raster(figure: Any, surround: shapely.Geometry) -> None:
    rings = [shapely.get_rings(polygon) for polygon in shapely.get_parts(surround)]
    xs, ys = (
        [[[shapely.get_coordinates(ring)[:, axis] for ring in polygon] for polygon in rings]]
        for axis in (0, 1)
    )
    figure.multi_polygons(xs, ys, fill_color=_PAPER, line_color=None)
    figure.renderers.insert(1, figure.renderers.pop())


def _add_selection_ring(figure: Any) -> None:
    source = ColumnDataSource({"x": [], "y": []}, name="selection")
    for colour, width in ((_PAPER, 5.5), (COLOURS["accent"], 2.5)):
        figure.scatter(
            "x", "y", source=source, size=14, fill_color=None, line_color=colour, line_width=width
        )


def _add_labels(figure: Any, places: Spots) -> None:
    names = [spot.name.rpartition(",")[0] for spot in places.all]
    source = ColumnDataSource({"x": places.xy[:, 0], "y": places.xy[:, 1], "text": names})
    style = {"text_font": {"value": FONT}, "text_font_size": "11px"}
    # The halo is a layer of its own, since an outline is painted over its text.
    halo = {"text_outline_color": _PAPER, "text_outline_width": 2.5, "text_alpha": 0.75}
    for look in ({**halo, "text_color": _PAPER}, {"text_color": _INK}):
        figure.text("x", "y", source=source, text_align="center", y_offset=-10, **style, **look)
