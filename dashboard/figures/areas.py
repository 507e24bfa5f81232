"""The layers of a map by county, metro area or state, and their outlines."""

from typing import Any

from bokeh import models

from dashboard.data.dataset import Dataset
from dashboard.figures.copying import copy_of, empty_source, renderers
from sstqr_core import plots

_BORDER_OPACITY = {"county": 0.12, "metro": 0.4, "state": 0}


def area_layers(mapper: Any, hatching: Any) -> dict[str, Any]:
    """They take the raster's place and its colours."""
    return renderers(
        empty_source("xs", "ys", "name", "value", "mask"),
        areas=models.MultiPolygons(
            fill_color={"field": "value", "transform": mapper},
            line_color=plots.COLOURS["ink"],
            line_width=0.6,
        ),
        veiled_areas=models.MultiPolygons(
            fill_color=plots.VEIL_COLOUR, fill_alpha="mask", line_color=None
        ),
        # An opacity for each area would make Bokeh draw a pattern for each, which takes a minute.
    ) | renderers(empty_source("xs", "ys"), hatched_areas=copy_of(hatching))


def area_outlines(dataset: Dataset, kind: str) -> dict[str, Any]:
    names = [area.name for area in dataset.areas.of(kind)]
    columns = polygon_columns([*dataset.areas.shapes(kind)])
    return {**columns, "name": names, "borderOpacity": _BORDER_OPACITY[kind]}


def polygon_columns(shapes: list[Any]) -> dict[str, list[Any]]:
    """Bokeh's columns, in whole metres. A shape is a geometry, or polygons as lists of rings."""
    parts = [each if isinstance(each, list) else plots.polygons_of(each) for each in shapes]
    return {
        name: [
            [[ring[:, axis].astype(int).tolist() for ring in rings] for rings in polygons]
            for polygons in parts
            if polygons or len(parts) > 1
        ]
        for axis, name in enumerate(("xs", "ys"))
    }
