"""One HTML file that needs no server and no network. It mixes the maps on a bare canvas."""

import json
import zlib
from base64 import b64encode
from html import escape
from string import Template
from typing import Any

import numpy as np

from dashboard.assets import beside
from dashboard.bands import TAUS
from dashboard.packing import in_16_bits
from dashboard.scales import MAP_KINDS
from dashboard.sentences import cautions_of, credits_of
from dashboard.spots import Spot, Spots
from dashboard.state import State

_VIEWS = ("ozone", "slope", "threshold")


def render(state: State) -> bytes:
    dataset = state.dataset
    first, last = dataset.year_range
    state = state.changed(year=min(max(round(state.year), first), last), weather=False)
    page = Template(beside(__file__, "standalone.html"))
    return page.substitute(
        title=escape(dataset.posterior.title),
        cautions=escape(" ".join(cautions_of(state))),
        credits=escape(credits_of(state)),
        # With no "<" in it, no name can end the script element.
        data=json.dumps(_data(state), allow_nan=False).replace("<", "\\u003c"),
        script=beside(__file__, "standalone.js"),
    ).encode()


def _data(state: State) -> dict[str, Any]:
    dataset = state.dataset
    maps, posterior, grid = dataset.maps, dataset.posterior, dataset.maps.grid
    levels, variances = maps.variance_layers()
    corner = np.array([grid.x[0], grid.y[0]])

    def in_cells(xy: np.ndarray) -> np.ndarray:
        return ((xy - corner) / grid.cell_size).round(2)

    def listed(spots: Spots) -> list[dict[str, Any]]:
        return [
            {"name": spot.name, "x": x, "y": y}
            for spot, (x, y) in zip(spots.all, in_cells(spots.xy).tolist(), strict=True)
        ]

    lines = {name: in_cells(line) for name, line in dataset.basemap.lines.items()}
    # The file holds maps, not monitors' offsets, so a monitor is read as the area around it.
    name = f"Around {state.spot.name}" if state.spot.site else state.spot.name
    return {
        "width": len(grid.x),
        "height": len(grid.y),
        "mask": _packed(grid.mask),
        "layers": _packed(maps.layers()[..., grid.mask]),
        "variances": _packed(np.sign(variances) * np.sqrt(abs(variances))),
        "levels": levels.tolist(),
        "levelWeights": maps.weights(levels).tolist(),
        "tauWeights": maps.weights(TAUS).tolist(),
        "period": posterior.period,
        "years": dataset.year_range,
        "hasBands": posterior.has_bands,
        "metric": dataset.metric.label,
        "scales": {view: vars(MAP_KINDS[view].scale(maps)) for view in _VIEWS},
        "lines": {name: np.where(np.isnan(xy), None, xy).tolist() for name, xy in lines.items()},  # type: ignore[call-overload]
        "places": listed(dataset.basemap.places),
        "labelled": listed(dataset.basemap.labelled),
        "monitors": in_cells(dataset.monitors.xy).tolist(),
        "start": {
            "view": state.view if state.view in _VIEWS else "ozone",
            "year": state.year,
            "tau": round(state.tau, 2),
            "threshold": state.threshold,
            "spot": listed(
                Spots([Spot(state.spot.lon, state.spot.lat, name)], dataset.study_region)
            )[0],
        },
    }


def _packed(values: np.ndarray) -> dict[str, Any]:
    whole, low, step = in_16_bits(values)
    return {"low": low, "step": step, "bytes": b64encode(zlib.compress(whole.tobytes())).decode()}
