"""What the browser needs to mix the ozone and slope maps itself."""

from typing import Any

import numpy as np

from dashboard.bands import TAUS
from dashboard.dataset import Dataset
from dashboard.packing import in_16_bits
from dashboard.state import State
from dashboard.views.map.sheets import Sheet


def packed_layers(dataset: Dataset) -> dict[str, Any]:
    """The coefficients of the mapped cells in 16 bits, good to a few thousandths of a ppb."""
    maps = dataset.maps
    whole, low, step = in_16_bits(maps.layers()[..., maps.grid.mask])
    return {
        "mask": maps.grid.mask.astype(np.uint8).ravel(),
        "packed": whole.ravel(),
        "low": low,
        "step": step,
        "weights": maps.weights(TAUS).tolist(),
        "period": [float(year) for year in dataset.posterior.period],
    }


def recipes(state: State, sheets: list[Sheet]) -> list[list[dict[str, Any]]]:
    """For each sheet, the maps to add up; empty where only the server can make them.

    A term without a year or a τ takes the slider's.
    """
    posterior, (first, last) = state.dataset.posterior, state.dataset.year_range
    may_have_weather = state.weather and posterior.has_readings
    extrapolates = first < posterior.period[0] or last > posterior.period[1]
    if state.view != "slope" and (state.view != "ozone" or may_have_weather or extrapolates):
        return []
    signed = [((1, sheet.shown), (-1, sheet.minus)) for sheet in sheets]
    parts = [part for pair in signed for _, part in pair if part is not None]
    if any(part.dataset is not state.dataset or part.tau not in TAUS for part in parts):
        return []

    def term(sign: int, part: State) -> dict[str, Any]:
        fixed = {} if part is state else {state.compare: getattr(part, state.compare)}
        return {"sign": sign, "slope": state.view == "slope", **fixed}

    return [[term(sign, part) for sign, part in pair if part is not None] for pair in signed]
