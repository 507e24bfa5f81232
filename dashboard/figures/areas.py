"""The layers of a map by county, metro area or state."""

import json
from functools import lru_cache
from typing import Any

import numpy as np
from bokeh import models

from dashboard.data.dataset import Dataset
from dashboard.figures.copying import copy_of, empty_source, renderers
from sstqr_core import plots

_BORDER_OPACITY = {"county": 0.12, "metro": 0.4, "state": 0}


@lru_cache(maxsize=8)
def area_columns(dataset: Dataset, kind: str) -> dict[str, list[str]]:
    """Each outline is JSON text: Bokeh would walk through nested lists at every change."""
    shapes = [plots.polygons_of(shape) for shape in dataset.areas.shapes(kind)]

    def packed(polygons: list[list[np.ndarray]], axis: int) -> str:
        nested = [[ring[:, axis].astype(int).tolist() for ring in rings] for rings in polygons]
        return json.dumps(nested, separators=(",", ":"))

    columns = {
        name: [packed(polygons, axis) for polygons in shapes]
        for axis, name in enumerate(("xs", "ys"))
    }
    return columns | {"name": [area.name for area in dataset.areas.of(kind)]}


class AreaLayers:
    """They take the raster's place and its colours. Outlines are sent once for each kind."""

    def __init__(self, dataset: Dataset, mapper: Any, hatching: Any) -> None:
        self._dataset, self._kind = dataset, ""
        self._source = empty_source("xs", "ys", "name", "value", "mask")
        unpack = models.CustomJSTransform(v_func="return xs.map((text) => JSON.parse(text))")
        shape: dict[str, Any] = {
            name: {"field": name, "transform": unpack} for name in ("xs", "ys")
        }
        self.renderers = renderers(
            self._source,
            areas=models.MultiPolygons(
                **shape,
                fill_color={"field": "value", "transform": mapper},
                line_color=plots.COLOURS["ink"],
                line_width=0.6,
            ),
            veiled_areas=models.MultiPolygons(
                **shape, fill_color=plots.VEIL_COLOUR, fill_alpha="mask", line_color=None
            ),
            hatched_areas=copy_of(hatching, **shape),
        )
        # An opacity for each area would make Bokeh draw a pattern for each, which takes a minute.
        self._hatched = models.IndexFilter(indices=[])
        self.renderers["hatched_areas"].view = models.CDSView(filter=self._hatched)
        self.hide()

    def hide(self) -> None:
        for renderer in self.renderers.values():
            renderer.visible = False

    def show(self, kind: str, values: np.ndarray, mask: np.ndarray | None, style: str) -> None:
        opacity = np.zeros(len(values)) if mask is None else np.nan_to_num(mask)
        numbers = {"value": values, "mask": opacity}
        if kind != self._kind:
            self._hatched.indices = []
        if kind == self._kind:
            self._source.data.update(numbers)
        else:
            self._source.data, self._kind = area_columns(self._dataset, kind) | numbers, kind
        self._hatched.indices = np.flatnonzero(opacity).tolist() if style == "hatched" else []
        self.renderers["areas"].visible = True
        self.renderers["areas"].glyph.line_alpha = _BORDER_OPACITY[kind]
        for each in ("veiled", "hatched"):
            self.renderers[f"{each}_areas"].visible = mask is not None and style == each

    def fade(self, opacity: float) -> None:
        self.renderers["areas"].glyph.fill_alpha = opacity
