"""What ``frontend/map/mixer.js`` needs to mix maps in the browser."""

from typing import Any

import numpy as np

from dashboard.data.dataset import Dataset
from dashboard.session.comparison import ShownMap
from dashboard.session.state import State
from sstqr_core.posterior import MAP_KINDS, TAUS


def in_16_bits(values: np.ndarray, steps: int = 65_535) -> dict[str, Any]:
    """Layers (..., cell) as whole numbers, such that each value is near ``low + step * packed``.

    Fewer ``steps`` compress better.
    """
    low, step = float(values.min()), float(np.ptp(values.astype(float))) / steps or 1.0
    packed = np.rint((values - low) / step).astype("<u2").ravel()
    return {"packed": packed, "low": low, "step": step, "cells": values.shape[-1]}


def mixing_data(dataset: Dataset) -> dict[str, Any]:
    """The mean coefficients, good to a few thousandths of a ppb, and the weights that mix them."""
    maps, (first, last) = dataset.maps, dataset.year_range
    years, linear = range(first, last + 1), [kind for kind in MAP_KINDS.values() if kind.is_linear]
    return {
        "mask": maps.grid.mask.astype(np.uint8).ravel(),
        "coefficients": in_16_bits(np.moveaxis(maps.mean_anchors(), 0, -1)),
        "firstYear": first,
        "yearWeights": {
            kind.name: [kind.time_weights(maps.draws.time, year).tolist() for year in years]
            for kind in linear
        },
        "tauWeights": maps.weights(TAUS).tolist(),
    }


def recipes(state: State, shown: list[ShownMap]) -> list[list[dict[str, Any]]]:
    """For each map shown, the terms to add up; empty where only the server can make them.

    A term without a year or a τ takes the slider's.
    """
    dataset, kind = state.dataset, state.kind
    may_have_weather = "weather" in kind.uses and state.weather and dataset.posterior.has_readings
    # Beyond the period, keeping the quantiles in order is not linear.
    beyond = "year" in kind.uses and dataset.maps.draws.time.extrapolates(dataset.year_range).any()
    parts = [part for each in shown for part in each.parts]
    is_foreign = any(part.dataset is not dataset or part.tau not in TAUS for part in parts)
    if not kind.is_linear or may_have_weather or beyond or is_foreign:
        return []

    def term(sign: int, part: State) -> dict[str, Any]:
        fixed = {} if part is state else {state.compare: getattr(part, state.compare)}
        return {"sign": sign, "view": state.view, **fixed}

    return [list(map(term, (1, -1), each.parts)) for each in shown]
