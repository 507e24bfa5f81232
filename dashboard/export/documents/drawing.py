"""The library's map on a Matplotlib page, with its legend and text."""

import io
import textwrap
import warnings
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from dashboard.content.measures import level_label
from dashboard.content.reasons import reason_words
from dashboard.content.titles import doubt_captions, label_of
from dashboard.frontend.theme import colours
from dashboard.session import comparison
from dashboard.session.comparison import ShownMap
from dashboard.session.state import State
from sstqr_core import SSTQRError, plots

INK, MUTED, CAUTION, ACCENT = (
    colours("light")[name] for name in ("ink", "muted", "caution", "accent")
)
_NARROWEST_MAP = 160_000
"""In metres. A small county alone would be a few cells of one colour."""
Rectangle = tuple[float, float, float, float]
"""Left, bottom, width and height, as shares of the figure."""


def draw_map(
    figure: Figure,
    at: Rectangle,
    legend: Rectangle,
    state: State,
    labels: int = 16,
    size: float = 9,
    *,
    rings_spot: bool = False,
) -> None:
    """All that the page shows of it: one map, two side by side, or their difference."""
    shown, (left, bottom, width, height) = comparison.shown_maps(state), at
    if not shown:
        raise SSTQRError(reason_words(comparison.refusal(state)))
    share = width / len(shown)
    letters = round(9 * share * figure.get_figwidth())
    titles = [
        textwrap.fill(label_of(each), letters) for each in shown if comparison.is_comparing(state)
    ]
    lines = max((title.count("\n") + 1.4 for title in titles), default=0)
    room = lines * (size + 6) / 72 / figure.get_figheight()
    for index, each in enumerate(shown):
        place = (left + index * share, bottom, share * (1 - 0.03 * (len(shown) > 1)), height - room)
        axes = _draw_one(figure, place, state, each, labels // len(shown), size)
        _draw_spots(axes, state, size, rings_spot)
        for label in titles[index:][:1]:
            look = {"fontsize": size + 3, "weight": "bold", "color": INK, "parse_math": False}
            axes.set_title(label[0].upper() + label[1:], **look)  # type: ignore[arg-type]
    bar = plots.colour_bar(figure.add_axes(legend), comparison.scale_of(state), size)
    keys = [
        f"Line: {level_label(state.dataset.metric, state.threshold)}."
    ] * comparison.has_contour(state)
    keys += ["Dots are monitors open that year."] * bool(state.dataset.monitors.all)
    words = " ".join(keys + doubt_captions(shown))
    letters = round(150 * legend[2] * figure.get_figwidth() / (size - 1))
    bar.ax.set_xlabel(textwrap.fill(words, letters), fontsize=size - 1, color=MUTED)


def _draw_one(
    figure: Figure, at: Rectangle, state: State, shown: ShownMap, labels: int, size: float
) -> Axes:
    dataset = state.dataset
    layers = plots.MapLayers(dataset.basemap, dataset.maps.grid, smooth=True)
    under = (_area_layers if state.by else _cell_layers)(layers, state, shown)
    if state.area:
        under.append(layers.highlight(dataset.areas.outline(state.area)))
    picture = layers.picture(
        under,
        outline=dataset.outline(state.region),
        extent=state.extent,
        monitors=dataset.monitors_in(state.year),
        inches=(at[2] * figure.get_figwidth(), at[3] * figure.get_figheight()),
        labels=labels,
        size=size,
    )
    return plots.map_axes(figure, at, picture)


def _draw_spots(axes: Axes, state: State, size: float, rings_spot: bool) -> None:
    if rings_spot and not state.area:
        ring = {"facecolor": "none", "edgecolor": ACCENT, "linewidth": 2.5}
        axes.scatter(*state.position_of(state.spot), s=200, zorder=20, **ring)  # type: ignore[arg-type]
    for index, pin in enumerate(state.pins):
        disc = {"boxstyle": "circle,pad=0.2", "color": colours("light")[f"pin-{index}"]}
        look = {"ha": "center", "va": "center", "color": "white", "weight": "bold", "size": size}
        axes.text(*state.position_of(pin), f"{index + 1}", look, bbox=disc, clip_on=True, zorder=21)


def _cell_layers(layers: plots.MapLayers, state: State, shown: ShownMap) -> list[Any]:
    raster = shown.raster()
    under = [layers.raster(raster, comparison.scale_of(state))]
    if shown.parts[-1].dataset is not state.dataset:
        # Smoothing spreads values over empty cells, which here may be land that it has no map of.
        blank = plots.mask_polygons(
            state.dataset.maps.grid, state.dataset.maps.grid.mask & np.isnan(raster)
        )
        shapes = [shapely.Polygon(outer, holes) for outer, *holes in blank]
        under += [layers.area(shapely.MultiPolygon(shapes), "white")] if shapes else []
    under += layers.contours(raster, state.threshold) if comparison.has_contour(state) else []
    if (mask := shown.mask()) is not None and shown.mask_style == "veiled":
        under.append(layers.veil(mask))
    elif mask is not None and (polygons := plots.mask_polygons(state.dataset.maps.grid, mask)):
        under.append(layers.hatching(polygons))
    return under


def _area_layers(layers: plots.MapLayers, state: State, shown: ShownMap) -> list[Any]:
    shapes, (values, mask) = state.dataset.areas.shapes(state.by), shown.by_area()
    under = [layers.choropleth(shapes, values, comparison.scale_of(state))]
    if mask is None or not (is_marked := mask > 0).any():
        return under
    if shown.mask_style == "veiled":
        return [*under, layers.veiled_shapes(shapes[is_marked], mask[is_marked])]
    return [*under, layers.hatching(plots.polygons_of(shapely.union_all(shapes[is_marked])))]


def surroundings(state: State) -> tuple[float, ...] | None:
    """An extent around the selection; None where that would be most of the map."""
    whole = state.dataset.study_region.outline
    outline = (
        state.dataset.areas.outline(state.area)
        if state.area
        else shapely.Point(state.position_of(state.spot))
    )
    if outline.area > whole.area / 2:
        return None
    left, bottom, right, top = outline.bounds
    half = 0.6 * max(right - left, top - bottom, _NARROWEST_MAP * (1 if state.area else 2))
    x, y = (left + right) / 2, (bottom + top) / 2
    return x - half, y - half, x + half, y + half


def write(figure: Figure, x: float, y: float, text: str, width: int, **style: Any) -> float:
    """Wrapped text, hanging from (x, y). Returns the y below it. A $ in it stays a $."""
    lines = textwrap.wrap(text, width)
    style = {"color": INK, "fontsize": 10, **style}
    figure.text(x, y, "\n".join(lines), va="top", parse_math=False, linespacing=1.3, **style)
    return y - len(lines) * 1.45 * style["fontsize"] / 72 / figure.get_figheight()


def to_bytes(figures: list[Figure], kind: str, dpi: int = 144) -> bytes:
    content = io.BytesIO()
    with warnings.catch_warnings():
        # A name in a script that the font lacks is drawn as boxes, which is plain to see.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        if kind == "pdf":
            with PdfPages(content) as pages:
                for figure in figures:
                    pages.savefig(figure, dpi=200)
        else:
            figures[0].savefig(content, format=kind, dpi=dpi)
    return content.getvalue()
