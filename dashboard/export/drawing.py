"""The library's map on a Matplotlib page, with its legend and text."""

import io
import textwrap
import warnings
from typing import Any

import shapely
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from dashboard.content.titles import mask_caption
from dashboard.frontend.theme import colours
from dashboard.session.state import State
from sstqr_core import plots

INK, MUTED, CAUTION, ACCENT = (
    colours("light")[name] for name in ("ink", "muted", "caution", "accent")
)
Rectangle = tuple[float, float, float, float]
"""Left, bottom, width and height, as shares of the figure."""


def draw_map(
    figure: Figure,
    at: Rectangle,
    legend: Rectangle,
    state: State,
    labels: int = 16,
    size: float = 9,
) -> None:
    dataset, grid = state.dataset, state.dataset.maps.grid
    layers = plots.MapLayers(dataset.basemap, grid, smooth=True)
    under = _area_layers(layers, state) if state.by else _cell_layers(layers, state)
    if state.area:
        under.append(layers.highlight(dataset.areas.outline(state.area)))
    picture = layers.picture(
        under,
        outline=dataset.outline(state.region),
        extent=state.extent,
        monitors=dataset.monitors,
        inches=(at[2] * figure.get_figwidth(), at[3] * figure.get_figheight()),
        labels=labels,
        size=size,
    )
    plots.map_axes(figure, at, picture)
    bar = plots.colour_bar(figure.add_axes(legend), state.scale, size)
    keys = f"{'Dots are monitors.' * bool(dataset.monitors.all)} {mask_caption(state)}".strip()
    bar.ax.set_xlabel(textwrap.fill(keys, 62), fontsize=size - 1, color=MUTED)


def _cell_layers(layers: plots.MapLayers, state: State) -> list[Any]:
    under = [layers.raster(state.raster, state.scale)]
    if (mask := state.mask) is not None and state.kind.mask_style == "veiled":
        under.append(layers.veil(mask))
    elif mask is not None and (polygons := plots.mask_polygons(state.dataset.maps.grid, mask)):
        under.append(layers.hatching(polygons))
    return under


def _area_layers(layers: plots.MapLayers, state: State) -> list[Any]:
    shapes = state.dataset.areas.shapes(state.by)
    under = [layers.choropleth(shapes, state.area_values, state.scale)]
    if (mask := state.area_mask) is None or not (is_marked := mask > 0).any():
        return under
    if state.kind.mask_style == "veiled":
        return [*under, layers.veiled_shapes(shapes[is_marked], mask[is_marked])]
    return [*under, layers.hatching(plots.polygons_of(shapely.union_all(shapes[is_marked])))]


def write(figure: Figure, x: float, y: float, text: str, width: int, **style: Any) -> float:
    """Wrapped text, hanging from (x, y). Returns the y below it. A $ in it stays a $."""
    lines = textwrap.wrap(text, width)
    style = {"color": INK, "fontsize": 10, **style}
    figure.text(x, y, "\n".join(lines), va="top", parse_math=False, linespacing=1.3, **style)
    return y - len(lines) * 1.45 * style["fontsize"] / 72 / figure.get_figheight()


def to_bytes(figures: list[Figure], kind: str) -> bytes:
    content = io.BytesIO()
    with warnings.catch_warnings():
        # A name in a script that the font lacks is drawn as boxes, which is plain to see.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        if kind == "pdf":
            with PdfPages(content) as pages:
                for figure in figures:
                    pages.savefig(figure, dpi=200)
        else:
            figures[0].savefig(content, format=kind, dpi=144)
    return content.getvalue()
