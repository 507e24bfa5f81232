"""The layers of a map, each styled for both back ends.

Every layer is given in the map's own projection, so nothing is warped.
"""

from collections.abc import Iterable
from typing import Any

import cartopy.crs as ccrs
import geoviews as gv
import holoviews as hv
import numpy as np
import shapely
from contourpy import contour_generator
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.transforms import offset_copy
from scipy.ndimage import distance_transform_edt

from sstqr_core.geography import Basemap, Grid, Projection, Spots
from sstqr_core.plots.colours import COLOURS, CONTOUR_COLOUR, VEIL_COLOUR, palette_of
from sstqr_core.plots.rendering import styled
from sstqr_core.posterior import Scale

Polygons = list[list[np.ndarray]]
"""Each is a list of rings, the outer one first."""

_INK, _PAPER = COLOURS["ink"], COLOURS["card"]
_LINES = {"minor": (0.6, 0.3), "major": (0.7, 0.45), "edge": (0.8, 0.45)}  # Pixels and opacity.
_POINTS_A_PIXEL = 0.7
_VEIL = [f"{VEIL_COLOUR}{round(255 * step / 32):02x}" for step in range(32)]


class MapLayers:
    """With ``smooth``, rasters are interpolated for print, and can be drawn only by Matplotlib."""

    def __init__(self, basemap: Basemap, grid: Grid, *, smooth: bool = False) -> None:
        self._basemap, self._grid, self._smooth = basemap, grid, smooth
        self.crs = _cartopy_crs(basemap.region.projection)

    def raster(self, values: np.ndarray, scale: Scale) -> Any:
        if self._smooth:
            # Empty cells take their nearest value, so that smoothing does not eat into the coast.
            gaps = np.isnan(values)
            values = values[tuple(distance_transform_edt(gaps, None, False, True))]
        name = hv.Dimension("value", label=scale.unit)
        return self._image(values, name, palette_of(scale), (scale.low, scale.high))

    def contours(self, values: np.ndarray, level: float) -> list[Any]:
        """A line where the raster crosses ``level``, or nothing if it never does."""
        traced: Any = contour_generator(self._grid.x, self._grid.y, values).lines(level)
        pieces = [np.vstack([line, [np.nan] * 2]) for line in traced]
        return [self.contour(np.vstack(pieces))] if pieces else []

    def contour(self, path: np.ndarray) -> Any:
        return self._line(path, 1.1, 0.9, CONTOUR_COLOUR)

    def veil(self, opacity: np.ndarray) -> Any:
        return self._image(np.nan_to_num(opacity), "opacity", _VEIL, (0, 1))

    def choropleth(self, shapes: np.ndarray, values: np.ndarray, scale: Scale) -> Any:
        return _coloured(shapes, values, palette_of(scale), (scale.low, scale.high), f"{_INK}30")

    def veiled_shapes(self, shapes: np.ndarray, opacity: np.ndarray) -> Any:
        return _coloured(shapes, opacity, _VEIL, (0, 1), f"{_INK}00")

    def highlight(self, shape: shapely.Geometry) -> Any:
        return self._line(_path_around(shape), 2.2, 1)

    def hatching(self, polygons: Polygons) -> Any:
        # Bokeh hatches only what it also fills.
        bokeh = {"fill_color": "gray", "fill_alpha": 0.01, "line_color": None}
        lines = {"hatch_pattern": "/", "hatch_scale": 7, "hatch_weight": 0.7}
        on_glyph = _updating_glyph(**lines, hatch_color=_INK, hatch_alpha=0.55)
        unfilled = {"facecolor": "none", "hatchcolor": COLOURS["muted"], "linewidth": 0}
        on_artist = _updating_artist(**unfilled, hatch="///", hatch_linewidth=0.4)
        looks = bokeh | {"hooks": [on_glyph]}, {"hooks": [on_artist]}
        return styled(_polygon_element(polygons), *looks)

    def surround(self, outline: shapely.Geometry) -> Any:
        """Paper around ``outline``, which trims the raster's square cells to it."""
        return self.area(self._basemap.frame.difference(outline), _PAPER)

    def area(self, shape: shapely.Geometry, colour: str) -> Any:
        bokeh = {"fill_color": colour, "line_color": None}
        # HoloViews' own cycle of colours would win over an option.
        matplotlib = {"hooks": [_updating_artist(facecolor=colour, linewidth=0)]}
        return styled(_polygon_element(polygons_of(shape)), bokeh, matplotlib)

    def borders(self) -> dict[str, Any]:
        return {
            name: self._line(self._basemap.lines[name], *look)
            for name, look in _LINES.items()
            if len(self._basemap.lines[name])
        }

    def monitors(self, spots: Spots) -> Any:
        size = 3.2 if len(spots.all) > 400 else 5.5
        bokeh = {"size": size, "fill_alpha": 0.5, "line_color": None}
        matplotlib = {"s": size**2 / 4.5, "alpha": 0.5, "linewidth": 0}
        return styled(self._points(spots), bokeh, matplotlib, color=_INK)

    def places(self, spots: Spots, size: float = 9) -> Any:
        bokeh = {"marker": "square", "size": size / 2, "line_color": _INK, "line_width": 0.8}
        matplotlib = {"marker": "s", "s": size, "edgecolors": _INK, "linewidth": 0.5}
        return styled(self._points(spots), bokeh, matplotlib, color=_PAPER)

    def labels(self, spots: Spots, size: float = 9) -> Any:
        names = [spot.name for spot in spots.all]
        labels = gv.Labels((*spots.xy.T, names), ["x", "y"], "text", crs=self.crs)

        def lift(plot: Any, _: object) -> None:
            for text in plot.handles["artist"]:
                halo = withStroke(linewidth=2, foreground=_PAPER, alpha=0.8)
                above = offset_copy(text.get_transform(), text.figure, y=2.5, units="points")
                text.set(path_effects=[halo], transform=above, verticalalignment="bottom")

        bokeh = {"text_color": _INK, "text_font_size": f"{size + 2:g}px", "text_baseline": "bottom"}
        matplotlib = {"color": _INK, "size": size, "hooks": [lift]}
        return styled(labels, bokeh | {"hooks": [_updating_glyph(y_offset=-10)]}, matplotlib)

    def picture(
        self,
        under: Iterable[Any],
        *,
        outline: shapely.Geometry | None = None,
        extent: tuple[float, ...] | None = None,
        monitors: Spots | None = None,
        inches: tuple[float, float] = (8, 5),
        labels: int = 16,
        size: float = 9,
    ) -> Any:
        """The layers ``under``, below borders, monitors and places, cut to ``outline``.

        It shows ``extent``, or else all of the outline. The most ``labels`` are spaced for type
        of that ``size`` in a map of so many ``inches``.
        """
        outline = self._basemap.outline if outline is None else outline
        left, bottom, right, top = extent or outline.bounds
        layers = [*under, *self.borders().values()]
        layers += [self.monitors(monitors)] if monitors and monitors.all else []
        layers.append(self.surround(outline))
        layers.append(self._line(_path_around(outline), 0.85, 1))
        inch = max((right - left) / inches[0], (top - bottom) / inches[1])
        shown = outline.intersection(shapely.box(left, bottom, right, top))
        towns = self._basemap.towns_in(shown, (size / 8 * inch, size / 22 * inch), labels)
        layers += [self.places(towns, size), self.labels(towns, size)] if towns.all else []

        margin = 0.01 * (right - left)
        xlim, ylim = (left - margin, right + margin), (bottom - margin, top + margin)

        def frame(plot: Any, _: object) -> None:
            plot.handles["axis"].set(xlim=xlim, ylim=ylim)
            plot.handles["axis"].set_axis_off()

        pixels = {"frame_width": round(96 * (right - left) / inch)}
        pixels["frame_height"] = round(pixels["frame_width"] * np.ptp(ylim) / np.ptp(xlim))
        bokeh = {"show_bounds": False, "xlim": xlim, "ylim": ylim, **pixels}
        matplotlib = {"hooks": [frame], "fig_inches": inches}
        return styled(hv.Overlay(layers), bokeh, matplotlib, projection=self.crs, show_legend=False)

    def _image(self, values: np.ndarray, name: Any, cmap: list[str], clim: tuple) -> Any:
        data, look = (self._grid.x, self._grid.y, values), {"cmap": cmap, "clim": clim}
        if not self._smooth:
            image = gv.Image(data, ["x", "y"], [name], crs=self.crs)
            return styled(image, {}, {"hooks": [_updating_artist(rasterized=True)]}, **look)
        hook = _updating_artist(interpolation="bilinear", interpolation_stage="data")
        return styled(hv.Image(data, ["x", "y"], [name]), {}, {"hooks": [hook]}, **look)

    def _line(self, path: np.ndarray, pixels: float, opacity: float, colour: str = _INK) -> Any:
        line = gv.Path([path.astype(np.float32)], ["x", "y"], crs=self.crs)
        widths = {"line_width": pixels}, {"linewidth": _POINTS_A_PIXEL * pixels}
        return styled(line, *widths, color=colour, alpha=opacity)

    def _points(self, spots: Spots) -> Any:
        names = [spot.name for spot in spots.all]
        points = gv.Points((*spots.xy.T, names), ["x", "y"], "name", crs=self.crs)
        # HoloViews sends the names to the browser only for a layer with a hover tool.
        return styled(points, {"hover_tooltips": ["name"]}, {})


def polygons_of(area: shapely.Geometry) -> Polygons:
    parts = shapely.get_parts(shapely.orient_polygons(area))
    return [[shapely.get_coordinates(ring) for ring in shapely.get_rings(part)] for part in parts]


def mask_polygons(grid: Grid, mask: np.ndarray) -> Polygons:
    """Around the cells where ``mask`` is 1."""
    traced: Any = contour_generator(grid.x, grid.y, np.nan_to_num(mask.astype(float))).filled(
        0.5, 2
    )
    return [np.split(xy, ends[1:-1]) for xy, ends in zip(*traced, strict=True)]


def _path_around(area: shapely.Geometry) -> np.ndarray:
    return np.vstack(
        [np.vstack([ring, [np.nan] * 2]) for part in polygons_of(area) for ring in part]
    )


def _coloured(
    shapes: np.ndarray, values: np.ndarray, cmap: list[str], clim: tuple, edge: str
) -> Any:
    """For Matplotlib only. HoloViews takes a minute over the counties, so it is given one box."""
    patches = [
        PathPatch(Path.make_compound_path(*(Path(ring) for part in parts for ring in part)))
        for parts in map(polygons_of, shapes)
    ]
    colours = ListedColormap(cmap)(Normalize(*clim)(np.ma.masked_invalid(values)))
    hook = _updating_artist(paths=patches, facecolor=colours, edgecolor=edge, linewidth=0.3)
    box = polygons_of(shapely.box(*shapely.total_bounds(shapes)))
    return styled(_polygon_element(box), {}, {"hooks": [hook]})


def _polygon_element(polygons: Polygons) -> hv.Polygons:
    return hv.Polygons([{("x", "y"): outer, "holes": [holes]} for outer, *holes in polygons])


def _updating_artist(**properties: Any) -> Any:
    """A hook for the properties of a Matplotlib artist that HoloViews has no option for."""
    return lambda plot, _: plot.handles["artist"].set(**properties)


def _updating_glyph(**properties: Any) -> Any:
    """The same for a Bokeh glyph."""
    return lambda plot, _: plot.handles["glyph"].update(**properties)


def _cartopy_crs(projection: Projection) -> ccrs.Projection:
    terms = projection.parameters
    centre = {"central_longitude": terms["lon_0"], "central_latitude": terms["lat_0"]}
    globe = ccrs.Globe(ellipse=terms["ellps"])
    if terms["proj"] == "aea":
        parallels = terms["lat_1"], terms["lat_2"]
        return ccrs.AlbersEqualArea(**centre, standard_parallels=parallels, globe=globe)
    return ccrs.LambertAzimuthalEqualArea(**centre, globe=globe)
