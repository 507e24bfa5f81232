"""What ``frontend/map/mixer.js`` needs to mix maps in the browser."""

from typing import Any

import numpy as np

from dashboard.data.dataset import Dataset
from dashboard.data.factors import factored
from dashboard.session.comparison import ShownMap
from dashboard.session.state import State
from sstqr_core.posterior import MAP_KINDS, TAUS, MapKind, MapSetting

USUAL_THRESHOLDS = (70, 90)
_FRAMED_WITHIN_SHARE = 0.002


def settings_by_year(dataset: Dataset, since: float | None = None) -> list[MapSetting]:
    """For each year of the slider, with ``since`` wherever it can apply."""
    first, last = dataset.year_range
    return [
        MapSetting(year, since=since if since and dataset.allows_since(since, year) else None)
        for year in range(first, last + 1)
    ]


def mixing_data(dataset: Dataset, since: float | None = None) -> dict[str, Any]:
    """The mean coefficients, good to a few thousandths of a ppb, and the weights that mix them."""
    maps, time, settings = dataset.maps, dataset.maps.draws.time, settings_by_year(dataset, since)
    return {
        "mask": maps.grid.mask.astype(np.uint8).ravel(),
        "coefficients": dataset.mean_factors,
        "firstYear": settings[0].year,
        "yearWeights": {
            kind.name: [kind.time_weights(time, at).tolist() for at in settings]
            for kind in MAP_KINDS.values()
            if kind.is_linear
        },
        "levelWeights": time.weights([at.year for at in settings]).tolist(),
        "windowed": [name for name, kind in MAP_KINDS.items() if kind.has_window and time.bends],
        "tauWeights": maps.weights(TAUS).tolist(),
    }


def framed_maps(dataset: Dataset) -> dict[str, tuple[MapKind, float]]:
    """The maps that only the year slider moves, at the usual thresholds, by their parcel's name."""
    kinds = [
        kind for kind in dataset.kinds.values() if not kind.is_linear and "tau" not in kind.uses
    ]
    levels = {*USUAL_THRESHOLDS, dataset.metric.threshold}
    return {f"{kind.name}-{level:g}": (kind, level) for kind in kinds for level in levels}


def frames_of(dataset: Dataset, kind: MapKind, threshold: float) -> dict[str, Any]:
    """Each year's finished map, in the form of `mixing_data`: a year's weights pick its frame."""
    maps, (first, last) = dataset.maps, dataset.year_range
    settings = (MapSetting(year, threshold=threshold) for year in range(first, last + 1))
    scale = dataset.scale(kind)
    frames = np.column_stack([kind.values(maps, at)[maps.grid.mask] for at in settings])
    return {
        "mask": maps.grid.mask.astype(np.uint8).ravel(),
        "coefficients": factored(frames, _FRAMED_WITHIN_SHARE * (scale.high - scale.low)),
        "firstYear": first,
        "yearWeights": {kind.name: np.eye(frames.shape[1]).tolist()},
        "levelWeights": [],
        "windowed": [],
        "tauWeights": [[1]] * len(TAUS),
    }


def mixing_parcel(state: State, shown: list[ShownMap]) -> str:
    """The name of what a browser can mix these maps from; empty where only the server can."""
    dataset, kind = state.dataset, state.kind
    may_have_weather = "weather" in kind.uses and state.weather and dataset.posterior.has_readings
    parts = [part for each in shown for part in each.parts]
    is_foreign = any(part.dataset is not dataset or part.tau not in TAUS for part in parts)
    if not shown or may_have_weather or is_foreign or state.by:
        return ""
    if not kind.is_linear:
        name = f"{kind.name}-{state.threshold:g}"
        return name if name in framed_maps(dataset) else ""
    # Beyond the period, keeping the quantiles in order is not linear.
    beyond = "year" in state.uses and dataset.maps.draws.time.extrapolates(dataset.year_range).any()
    return "" if beyond else "mixing"


def recipes(state: State, shown: list[ShownMap]) -> list[list[dict[str, Any]]]:
    """For each map shown, the terms to add up. One with no year, since or τ takes the slider's."""

    def term(sign: int, part: State) -> dict[str, Any]:
        fixed = {} if part is state else {state.compare: getattr(part, state.compare)}
        return {"sign": sign, "view": state.view, **fixed}

    return [list(map(term, (1, -1), each.parts)) for each in shown]
