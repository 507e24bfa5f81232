"""The map's GeoViews layers.

Every layer is given in the map's own projection, so nothing is warped. They are rendered once for
each posterior, and each figure gets a copy, which takes a small part of the time.
"""

from importlib import import_module
from typing import Any
from weakref import WeakKeyDictionary

import cartopy.crs as ccrs
import geoviews as gv
import holoviews as hv
import numpy as np
from bokeh.models import ColumnDataSource
from bokeh.models.renderers.glyph_renderer import GlyphRenderer

from dashboard.dataset import Dataset
from dashboard.spots import Spots
from dashboard.theme import colours
from sstqr_core.geography import Projection

# Not hv.extension, which would write to a notebook and load scripts from a CDN.
import_module("geoviews.plotting.bokeh")
hv.renderer("bokeh")

# These lie on the raster, whose colours are the same in both themes.
INK, PAPER = colours("light")["ink"], colours("light")["card"]
_LINES = {"minor": (0.6, 0.3), "major": (0.7, 0.45), "edge": (0.8, 0.45)}  # Width and opacity.
_RENDERED: WeakKeyDictionary[Dataset, dict[str, Any]] = WeakKeyDictionary()


def base_layers(dataset: Dataset) -> dict[str, Any]:
    """New renderers by name, bottom first. The raster has its place but no values."""
    if dataset not in _RENDERED:
        _RENDERED[dataset] = _render(dataset)
    return {
        name: GlyphRenderer(
            name=name,
            glyph=copy_of(original.glyph),
            data_source=ColumnDataSource(dict(original.data_source.data), syncable=False),
        )
        for name, original in _RENDERED[dataset].items()
    }


def copy_of(glyph: Any, **changes: Any) -> Any:
    """Bokeh's own ``clone`` spells out every default, which is slow to make and to send."""
    return type(glyph)(**glyph.properties_with_values(include_defaults=False) | changes)


def _render(dataset: Dataset) -> dict[str, Any]:
    grid, basemap = dataset.maps.grid, dataset.basemap
    crs = _cartopy_crs(dataset.study_region.projection)

    def points(spots: Spots) -> gv.Points:
        names = [spot.name for spot in spots.all]
        # HoloViews sends the names to the browser only for a layer with a hover tool.
        return gv.Points((*spots.xy.T, names), ["x", "y"], "name", crs=crs).opts(tools=["hover"])

    layers = {"raster": gv.Image(np.eye(2), bounds=grid.bounds, crs=crs)}
    for name, (width, alpha) in _LINES.items():
        if len(basemap.lines[name]):
            path = gv.Path([basemap.lines[name].astype(np.float32)], crs=crs)
            layers[name] = path.opts(color=INK, line_width=width, alpha=alpha)
    if dataset.monitors.all:
        size = 3.2 if len(dataset.monitors.all) > 400 else 5.5
        layers["monitors"] = points(dataset.monitors).opts(
            size=size, color=INK, fill_alpha=0.5, line_color=None
        )
    if basemap.places.all:
        layers["places"] = points(basemap.places).opts(
            marker="square", size=4.5, fill_color=PAPER, line_color=INK, line_width=0.8
        )
    overlay = hv.Overlay(list(layers.values())).opts(projection=crs, show_bounds=False)
    figure = hv.render(overlay, backend="bokeh")
    return dict(zip(layers, figure.renderers, strict=True))


def _cartopy_crs(projection: Projection) -> ccrs.Projection:
    terms = projection.parameters
    centre = {"central_longitude": terms["lon_0"], "central_latitude": terms["lat_0"]}
    globe = ccrs.Globe(ellipse=terms["ellps"])
    if terms["proj"] == "aea":
        parallels = terms["lat_1"], terms["lat_2"]
        return ccrs.AlbersEqualArea(**centre, standard_parallels=parallels, globe=globe)
    return ccrs.LambertAzimuthalEqualArea(**centre, globe=globe)
