"""What the map shows: one raster, two to compare, or their difference. No Panel or Bokeh here."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.ndimage import map_coordinates

from dashboard.dataset import Dataset
from dashboard.doubt import doubt_raster
from dashboard.scales import Scale, aqi_scale, difference_scale, tau_text
from dashboard.state import State
from sstqr_core.geography import Projection
from sstqr_core.geography.grid import Grid

SHEET_FIELDS = (
    *("dataset", "view", "year", "tau", "threshold", "weather", "aqi", "doubt"),
    *("compare", "other_year", "other_tau", "other_dataset", "difference"),
)
"""All that decides the sheets."""


@dataclass(frozen=True)
class Sheet:
    """One picture, on the grid of ``base``."""

    base: Dataset
    label: str
    shown: State
    minus: State | None = None

    def raster(self) -> np.ndarray:
        values = self._values(self.shown)
        return values if self.minus is None else values - self._values(self.minus)

    def doubt(self) -> np.ndarray | None:
        """How sure a difference is does not follow from how sure each map is."""
        layer = doubt_raster(self.shown) if self.minus is None else None
        return None if layer is None else resampled(layer, self.shown.dataset, self.base)

    def _values(self, state: State) -> np.ndarray:
        return resampled(state.raster, state.dataset, self.base)


def sheets_of(state: State) -> list[Sheet]:
    base = state.dataset
    if state.view == "uncertainty" and not base.posterior.has_bands:
        return []
    if not is_comparing(state):
        return [Sheet(base, "", state)]
    other = _other(state)
    if state.difference:
        return [Sheet(base, f"{_label(state)} minus {_label(other)}", state, other)]
    return [Sheet(base, _label(each), each) for each in (state, other)]


def is_comparing(state: State) -> bool:
    return bool(state.compare) and not refusal(state)


def shows_difference(state: State) -> bool:
    return state.difference and is_comparing(state)


def refusal(state: State) -> str:
    """Why the map asked for is not shown; empty if it is."""
    if state.view == "uncertainty" and not state.dataset.posterior.has_bands:
        return "This fit is a single estimate, so it has no uncertainty to map."
    why = _why_not_compared(state) if state.compare else ""
    return why and f"Not compared: {why}."


def scale_of(state: State) -> Scale:
    """One for all the sheets, and still under the sliders."""
    if shows_difference(state):
        return _difference_scale(state)
    if state.in_aqi:
        return aqi_scale()
    scale = state.dataset.scale(state.view)
    if state.compare != "dataset" or not is_comparing(state):
        return scale
    other = _other(state).dataset.scale(state.view)
    return replace(scale, low=min(scale.low, other.low), high=max(scale.high, other.high))


def is_warm(state: State) -> bool:
    """Whether the sheets can be made at once. It opens no posterior."""
    return all(family in dataset.warm_maps for dataset, family in _families(state))


def warm_up(state: State) -> None:
    """Do the slow work. A failure is left for the drawing to meet, so that it is not retried."""
    try:
        state.dataset.prepare()
        for sheet in sheets_of(state):
            sheet.raster(), sheet.doubt(), scale_of(state)
    finally:
        for dataset, family in _families(state):
            dataset.warm_maps.add(family)


def resampled(raster: np.ndarray, source: Dataset, target: Dataset) -> np.ndarray:
    """Interpolated onto the target's cells; NaN where the source has no map."""
    if source is target:
        return raster
    at = _cells_of(target, source)
    smooth, nearest = (map_coordinates(raster, at, order=n, cval=np.nan) for n in (1, 0))
    # Along a coast, interpolation meets blank neighbours.
    return target.maps.grid.raster(np.where(np.isnan(smooth), nearest, smooth))


def _families(state: State) -> list[tuple[Dataset, tuple[object, ...]]]:
    """The maps of a family share their slow work."""
    year = state.year if state.weather and state.view != "slope" else None
    family: tuple[object, ...] = (state.view, year, state.doubt)
    families = [(state.dataset, family)]
    if state.compare == "year" and year is not None:
        families.append((state.dataset, (state.view, state.other_year, state.doubt, year)))
    if state.compare == "dataset" and state.other_dataset in state.catalogue:
        # A refusal warms nothing, so this does not vouch for the other's own map.
        beside = (*family, state.dataset.id, "year" in state.kind.uses and state.year)
        families.append((state.catalogue[state.other_dataset], beside))
    return families


def _other(state: State) -> State:
    if state.compare == "dataset":
        return state.changed(dataset=state.catalogue[state.other_dataset])
    return state.changed(**{state.compare: getattr(state, f"other_{state.compare}")})


def _why_not_compared(state: State) -> str:
    if state.compare == "year" and "year" not in state.kind.uses:
        return "the slope is the same in every year. Choose another map"
    if state.compare == "tau" and "tau" not in state.kind.uses:
        return "the threshold map does not depend on τ. Choose another map"
    if state.compare == "dataset" and state.other_dataset not in state.catalogue:
        return "choose a second posterior"
    other = _other(state)
    first, second = state.dataset, other.dataset
    if first.metric != second.metric:
        return f"one is the {first.metric.label} and the other the {second.metric.label}"
    start, end = second.year_range
    if "year" in state.kind.uses and not start <= other.year <= end:
        return f"the second map covers {start}–{end}, not {other.year}"
    if state.in_weather != other.in_weather:
        return "only one of the two has that year’s weather. Choose the trend"
    if state.view == "uncertainty" and not second.posterior.has_bands:
        return "the second fit is a single estimate, with no uncertainty to map"
    if first is not second and not _overlap(first, second):
        return "the two have no area in common"
    return ""


def _label(state: State) -> str:
    posterior = state.dataset.posterior
    labels = {"year": f"{state.year}", "tau": f"τ = {tau_text(state.tau)}"}
    label = labels.get(state.compare, state.dataset.title)
    if posterior.simulated:
        label += " (simulated)"
    if "year" in state.kind.uses and state.is_extrapolated:
        label += " (extrapolated)"
    return label


def _difference_scale(state: State) -> Scale:
    """Sized by a wide comparison of the same kind, which no slider changes."""
    if state.view == "threshold":
        return difference_scale(1, state.view)
    first, last = state.dataset.year_range
    if state.compare == "dataset":
        last = min(last, _other(state).dataset.year_range[1])
    tau = 0.95 if state.compare == "tau" else 0.5
    wide = state.changed(year=last, tau=tau, other_year=first, other_tau=0.05, weather=False)
    sizes = np.abs(Sheet(state.dataset, "", wide, _other(wide)).raster())
    return difference_scale(float(np.nanquantile(sizes, 0.99)), state.view)


def _overlap(first: Dataset, second: Dataset) -> bool:
    inside = second.maps.grid.mask.view(np.uint8)
    return bool(map_coordinates(inside, _cells_of(first, second), order=0).any())


def _cells_of(target: Dataset, source: Dataset) -> np.ndarray:
    """Where the target's cells lie in the source's grid, as fractional rows and columns."""
    (grid, plane), (other_grid, other_plane) = (
        (each.maps.grid, each.study_region.projection) for each in (target, source)
    )
    return _positions(grid, plane, other_grid, other_plane)


@lru_cache(maxsize=8)
def _positions(grid: Grid, plane: Projection, other: Grid, other_plane: Projection) -> np.ndarray:
    x, y = other_plane.forward(*plane.inverse(*grid.xy.T))
    return np.round(np.stack([y - other.y[0], x - other.x[0]]) / other.cell_size, 4)
