"""What every view of a posterior shares: its figures, outlines and coefficients, made once.

A browser asks for a parcel by its key. Those of the server's own posteriors can be had over HTTP,
where the browser caches them; a visitor's own come only over that visitor's websocket.
"""

import threading
from collections.abc import Callable
from functools import partial
from typing import Any
from urllib.parse import quote, unquote
from weakref import WeakKeyDictionary

from bokeh.embed import json_item

from dashboard.content.charts import CHARTS, CURVE, YEARS
from dashboard.data.catalogue import Catalogue
from dashboard.data.dataset import Dataset
from dashboard.figures.areas import area_outlines
from dashboard.figures.charts import chart_figure
from dashboard.figures.map import map_figure
from dashboard.figures.mixing import framed_maps, frames_of, mixing_data
from dashboard.figures.packing import packed
from dashboard.session.state import State

_CHARTS = {chart.name: chart for chart in CHARTS.values()}
_MADE: WeakKeyDictionary[Dataset, dict[str, str]] = WeakKeyDictionary()
_MADE_FOR_ALL: dict[str, str] = {}
_LOCKS: dict[str, threading.Lock] = {}
"""By name, so that a slow parcel holds up no other, and a full room makes each only once."""


def parcel_key(dataset: Dataset | None, name: str) -> str:
    """A chart's figure is of no posterior."""
    if dataset is None:
        return f"shared/charts/{quote(name)}"
    return f"{'shared' if dataset.is_shared else 'private'}/map/{quote(dataset.id)}/{name}"


def parcel(catalogue: Catalogue, key: str) -> str | None:
    """As JSON, or None if this catalogue has none of that key. The first time can take seconds."""
    match [unquote(part) for part in key.split("/")][1:]:
        case ["charts", name] if name in _CHARTS:
            return _once(_MADE_FOR_ALL, name, lambda: json_item(chart_figure(_CHARTS[name])))
        case ["map", id, name] if id in catalogue:
            dataset = catalogue[id]
            if make := _makers(dataset).get(name):
                return _once(_MADE.setdefault(dataset, {}), name, make)
    return None


def opening_keys(dataset: Dataset) -> list[str]:
    """Of those that the first screen needs."""
    return [
        parcel_key(dataset, "figure"),
        *(parcel_key(None, each.name) for each in (YEARS, CURVE)),
    ]


def _makers(dataset: Dataset) -> dict[str, Callable[[], Any]]:
    kinds = filter(None, State.param.by.objects)
    return {
        "figure": lambda: {
            "item": json_item(map_figure(dataset)),
            "shape": dataset.maps.grid.mask.shape,
        },
        "mixing": partial(mixing_data, dataset),
        **{kind: partial(area_outlines, dataset, kind) for kind in kinds if dataset.areas.of(kind)},
        **{name: partial(frames_of, dataset, *of) for name, of in framed_maps(dataset).items()},
    }


def _once(made: dict[str, str], name: str, make: Callable[[], Any]) -> str:
    if name not in made:
        with _LOCKS.setdefault(name, threading.Lock()):
            if name not in made:
                made[name] = packed(make())
    return made[name]
