"""The map and its legend in Matplotlib."""

import io
import textwrap
import warnings
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.colors import ListedColormap, to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from scipy.ndimage import distance_transform_edt

from dashboard.doubt import VEIL_COLOUR, doubt_caption, doubt_raster
from dashboard.spots import Spot, Spots
from dashboard.state import State
from dashboard.theme import colours
from sstqr_core.aqi import CATEGORIES
from sstqr_core.geography import places

INK, MUTED, ACCENT, CAUTION, LIMIT = (
    colours("light")[name] for name in ("ink", "muted", "accent", "caution", "limit")
)
_LINES = {"minor": (0.3, 0.35), "major": (0.5, 0.55)}  # Width and opacity.
_HALO = [withStroke(linewidth=2, foreground="white", alpha=0.8)]


def draw_map(axes: Axes, legend: Axes, state: State, *, labels: int = 16, size: float = 9) -> None:
    dataset, scale = state.dataset, state.scale
    outline, grid = dataset.outline(state.region), dataset.maps.grid
    left, bottom, right, top = grid.bounds
    placed: dict[str, Any] = {"origin": "lower", "extent": (left, right, bottom, top)}
    values = state.raster
    image = axes.imshow(
        _filled(values),
        cmap=ListedColormap(scale.palette),
        vmin=scale.low,
        vmax=scale.high,
        interpolation="bilinear",
        interpolation_stage="data",
        **placed,
    )
    edge = PathPatch(_path(outline), facecolor="none", edgecolor=INK, linewidth=0.6)
    axes.add_patch(edge)
    layers: list[Any] = [image]
    if (doubt := doubt_raster(state)) is not None:
        if state.view == "slope":
            marks = axes.contourf(grid.x, grid.y, doubt, [0.5, 2], colors="none", hatches=["///"])
            marks.set(edgecolor=(0.1, 0.15, 0.2, 0.45), linewidth=0, hatch_linewidth=0.4)
            layers.append(marks)
        else:
            veil = np.dstack(
                [np.full((*doubt.shape, 3), to_rgb(VEIL_COLOUR)), np.nan_to_num(doubt)]
            )
            layers.append(axes.imshow(veil, interpolation="bilinear", **placed))
    for name, (width, alpha) in _LINES.items():
        layers += axes.plot(*dataset.basemap.lines[name].T, color=INK, linewidth=width, alpha=alpha)
    if len(xy := dataset.monitors.xy):
        layers.append(
            axes.scatter(
                xy[:, 0], xy[:, 1], s=2 if len(xy) > 400 else 7, c=INK, alpha=0.5, linewidths=0
            )
        )
    for layer in layers:
        layer.set_clip_path(edge)

    left, bottom, right, top = state.extent or outline.bounds
    margin = 0.01 * (right - left)
    axes.set(xlim=(left - margin, right + margin), ylim=(bottom - margin, top + margin))
    axes.set_axis_off()
    _label_places(
        axes, state, outline.intersection(shapely.box(left, bottom, right, top)), labels, size
    )
    _draw_legend(legend, image, state, size)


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


def _draw_legend(axes: Axes, image: Any, state: State, size: float) -> None:
    scale = state.scale
    extend = "both" if scale.open_ended and not state.in_aqi else "neither"
    bar = axes.figure.colorbar(
        image, axes, orientation="horizontal", extend=extend, extendfrac=0.03
    )
    bar.outline.set_visible(False)
    if state.in_aqi:
        bar.set_ticks([each.lowest for each in CATEGORIES if scale.low < each.lowest < scale.high])
    axes.tick_params(length=0, labelsize=size, colors=MUTED)
    for side, words in (("left", scale.low_means), ("right", scale.high_means)):
        axes.set_title(words, loc=side, fontsize=size, color=MUTED, pad=4)  # type: ignore[arg-type]
    axes.set_title(scale.unit, fontsize=size, color=INK, weight="bold", pad=4)
    keys = ["Dots are monitors."] * bool(state.dataset.monitors.all) + [doubt_caption(state)]
    axes.set_xlabel(textwrap.fill(" ".join(keys).strip(), 62), fontsize=size - 1, color=MUTED)


def _label_places(
    axes: Axes, state: State, shown: shapely.Geometry, most: int, size: float
) -> None:
    region = state.dataset.study_region
    towns = places(region)
    towns = towns[shapely.contains_xy(shown, *region.projection.forward(towns.lon, towns.lat))]
    spots = Spots([Spot(t.lon, t.lat, t.name) for t in towns.head(200).itertuples()], region)
    axes.apply_aspect()
    inch = np.ptp(axes.get_xlim()) / (axes.bbox.width / axes.figure.dpi)
    spots = spots.thinned(size / 8 * inch, size / 22 * inch, most)
    axes.scatter(
        spots.xy[:, 0],
        spots.xy[:, 1],
        s=size,
        c="white",
        marker="s",
        edgecolors=INK,
        linewidths=0.5,
        zorder=3,
    )
    for spot, xy in zip(spots.all, spots.xy, strict=True):
        look: dict[str, Any] = {"fontsize": size, "color": INK, "path_effects": _HALO}
        axes.annotate(spot.name, xy, (0, 4), textcoords="offset points", ha="center", **look)


def _filled(values: np.ndarray) -> np.ndarray:
    """Empty cells take their nearest value, so that smoothing does not eat into the coast."""
    nearest = distance_transform_edt(np.isnan(values), return_distances=False, return_indices=True)
    return values[tuple(nearest)]


def _path(outline: shapely.Geometry) -> Path:
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(outline)))
    return Path.make_compound_path(*(Path(np.array(ring.coords), closed=True) for ring in rings))
