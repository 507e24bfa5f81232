"""A view's map as the values that ``frontend/map/frame.js`` draws, for the page and its file."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from dashboard.content.reasons import reason_words
from dashboard.content.titles import comparison_title, label_of
from dashboard.data.dataset import Dataset
from dashboard.figures.areas import polygon_columns
from dashboard.figures.parcels import parcel_key
from dashboard.session import comparison
from dashboard.session.comparison import ShownMap
from dashboard.session.state import State
from sstqr_core import plots
from sstqr_core.geography import Area
from sstqr_core.posterior import MapKind, Scale

Piece = tuple[object, Callable[[], Any]]
"""All that a value depends on, and how to make it. It need not be sent again until that changes."""


def map_pieces(state: State, shown: list[ShownMap]) -> dict[str, Piece]:
    """What the maps show. They are slow until ``comparison.is_warm``."""
    kind, by = state.kind, state.by
    content = [
        [(part.dataset, kind, kind.relevant(part.setting)) for part in each.parts] for each in shown
    ]
    is_difference = any(each.is_difference for each in shown)
    colours = colours_of(kind, comparison.scale_of(state), is_difference) if shown else None
    labels = list(map(label_of, shown)) if comparison.is_comparing(state) else []
    words = {
        "name": f"Map: {comparison_title(state)}",
        "labels": labels,
        "refusal": reason_words(comparison.refusal(state)),
    }
    contour = state.threshold if comparison.has_contour(state) else None
    cells = [] if by else shown
    is_marked = state.doubt or is_difference
    return {
        **_known(count=len(shown), colours=colours, words=words, contour=contour),
        "rasters": ((by, content), lambda: [each.raster() for each in cells]),
        "masks": ((by, content) if is_marked else None, lambda: [_mask(each) for each in cells]),
        "areas": ((by, is_marked, content) if by else None, lambda: _areas(state, shown)),
    }


def mark_pieces(state: State) -> dict[str, Piece]:
    """The figure, its zoom, and what is drawn over any map."""
    dataset = state.dataset
    camera = {
        "home": list(dataset.bounds(state.region)),
        "extent": list(state.extent or ()),
        "large": state.present,
    }
    marks = {
        "spot": list(state.position_of(state.selection)),
        "name": state.selection.name,
        "isPoint": state.area is None,
        "pins": [list(state.position_of(pin)) for pin in state.pins],
        "year": state.year,
    }
    return {
        **_known(figure=parcel_key(dataset, "figure"), camera=camera, marks=marks),
        "region": ((dataset, state.region), lambda: _region(dataset, state.region)),
        "chosen": ((dataset, state.area), lambda: _chosen(dataset, state.area)),
    }


def colours_of(kind: MapKind, scale: Scale, is_difference: bool = False) -> dict[str, Any]:
    """With how to word a value under the pointer."""
    number, unit = kind.number, kind.hover_unit
    if is_difference:
        number, unit = replace(number, signed=True), kind.difference_unit
    mapper = {"palette": plots.palette_of(scale), "low": scale.low, "high": scale.high}
    return {"mapper": mapper, "style": {**vars(number), "unit": unit}}


def _known(**values: Any) -> dict[str, Piece]:
    def piece(value: Any) -> Piece:
        return value, lambda: value

    return {name: piece(value) for name, value in values.items()}


def _mask(shown: ShownMap) -> dict[str, Any]:
    if (mask := shown.mask()) is None:
        return {}
    if shown.mask_style == "hatched":
        return {"hatch": polygon_columns([plots.mask_polygons(shown.base.maps.grid, mask)])}
    return {"veil": (255 * np.nan_to_num(mask)).astype(np.uint8)}


def _areas(state: State, shown: list[ShownMap]) -> dict[str, Any] | None:
    if not state.by or not shown:
        return None
    maps = [
        {"values": values, "mask": None if mask is None else np.nan_to_num(mask)}
        for values, mask in (each.by_area() for each in shown)
    ]
    outlines = parcel_key(state.dataset, state.by)
    return {"outlines": outlines, "maps": maps, "isHatched": shown[0].mask_style == "hatched"}


def _region(dataset: Dataset, name: str) -> dict[str, Any]:
    if dataset.region(name) is dataset.study_region:
        return dict.fromkeys(("inside", "outside"), polygon_columns([]))
    outline = dataset.outline(name).simplify(dataset.maps.grid.cell_size / 12)
    outside = dataset.basemap.frame.difference(outline)
    return {"inside": polygon_columns([outline]), "outside": polygon_columns([outside])}


def _chosen(dataset: Dataset, area: Area | None) -> dict[str, Any]:
    return polygon_columns([dataset.areas.outline(area)] if area else [])
