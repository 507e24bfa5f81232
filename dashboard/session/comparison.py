"""What the map shows: one raster, two to compare, or their difference."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy.ndimage import map_coordinates

from dashboard.data.dataset import Dataset
from dashboard.session.reasons import Reason
from dashboard.session.state import State
from sstqr_core.geography import Grid, Projection
from sstqr_core.models import DECADE
from sstqr_core.posterior import HALF_BAND, Evidence, Scale, joint_deviation

MAP_FIELDS = (
    *("dataset", "view", "year", "since", "tau", "threshold", "weather", "aqi", "doubt", "by"),
    *("compare", "other_year", "other_tau", "other_dataset", "difference"),
)
"""All that decides what is shown."""


@dataclass(frozen=True)
class ShownMap:
    """One picture, on the grid of ``base``: a map, or the first of two less the second."""

    base: Dataset
    parts: tuple[State, ...]

    @property
    def is_difference(self) -> bool:
        return len(self.parts) == 2

    @property
    def mask_style(self) -> str:
        return "hatched" if self.is_difference else self.parts[0].kind.mask_style

    def raster(self) -> np.ndarray:
        first, *second = (resampled(part.raster, part.dataset, self.base) for part in self.parts)
        return first - second[0] if second else first

    def mask(self) -> np.ndarray | None:
        """Where it says little. A difference is always marked where its sign is unsure."""
        if self.is_difference:
            return self._unsure_by_area() if self.parts[0].by else self._unsure()
        mask = self.parts[0].mask
        return None if mask is None else resampled(mask, self.parts[0].dataset, self.base)

    def by_area(self) -> tuple[np.ndarray, np.ndarray | None]:
        """As `raster` and `mask`, for each of the areas of ``base``."""
        first, *second = (self._on_base(part, part.area_values) for part in self.parts)
        if second:
            return first - second[0], self._unsure()
        mask = self.parts[0].area_mask
        return first, None if mask is None else self._on_base(self.parts[0], mask)

    def _unsure(self) -> np.ndarray | None:
        """1 where the difference's 90% band holds zero: by cell, or by area on a map of areas."""
        first, second = map(_evidence, self.parts)
        if first is None or second is None:
            return None

        def on_base(name: str) -> list[np.ndarray]:
            pairs = zip(self.parts, (getattr(first, name), getattr(second, name)), strict=True)
            return [
                self._on_base(part, values)
                if part.by
                else resampled(values, part.dataset, self.base)
                for part, values in pairs
            ]

        # Two maps of one place tend to err together, so to take them as independent is cautious.
        deviation = joint_deviation(first, second)
        deviation = np.hypot(*on_base("deviation")) if deviation is None else deviation
        return np.heaviside(HALF_BAND * deviation - abs(np.subtract(*on_base("mean"))), 1)

    def _unsure_by_area(self) -> np.ndarray | None:
        unsure = self._unsure()
        return None if unsure is None else self.base.areas.raster(self.parts[0].by, unsure)

    def _on_base(self, part: State, values: np.ndarray) -> np.ndarray:
        """NaN for an area of which the two maps cover different parts."""
        if part.dataset is self.base:
            return values
        own, wanted = (each.areas.samples(part.by) for each in (part.dataset, self.base))
        table = pd.DataFrame({"value": values, "people": own.population}, pd.Index(own.areas))
        table = table.reindex(wanted.areas)
        is_same = np.isclose(table.people, wanted.population, rtol=0.01)
        return np.where(is_same, table.value, np.nan)


def _evidence(state: State) -> Evidence | None:
    dataset = state.dataset
    maps = dataset.areas.maps(state.by) if state.by else dataset.maps
    return state.kind.evidence(maps, state.setting) if dataset.posterior.has_bands else None


def shown_maps(state: State) -> list[ShownMap]:
    if _has_nothing_to_map(state):
        return []
    both = (state, _other(state)) if is_comparing(state) else (state,)
    groups = [both] if state.difference else [(each,) for each in both]
    return [ShownMap(state.dataset, parts) for parts in groups]


def is_comparing(state: State) -> bool:
    return bool(state.compare) and not refusal(state)


def is_difference(state: State) -> bool:
    return state.difference and is_comparing(state)


def has_contour(state: State) -> bool:
    """Whether a line is drawn where the map crosses the threshold."""
    return state.kind.is_concentration and not state.by and not is_difference(state)


def refusal(state: State) -> Reason | None:
    """Why the map or comparison asked for is not shown."""
    if _has_nothing_to_map(state):
        return Reason("nothing to map", view=state.view)
    return _why_not_compared(state) if state.compare else None


def scale_of(state: State) -> Scale:
    """One for all that is shown, and still under the sliders."""
    if is_difference(state):
        return _difference_scale(state)
    if state.compare != "dataset" or not is_comparing(state):
        return state.scale
    own, other = state.scale, _other(state).scale
    return replace(own, low=min(own.low, other.low), high=max(own.high, other.high))


def is_warm(state: State) -> bool:
    """Whether the maps can be made at once. It opens no posterior."""
    return all(family in dataset.warm_maps for dataset, family in _families(state))


def warm_up(state: State) -> None:
    """Do the slow work. A failure is left for the drawing to meet, so that it is not retried."""
    try:
        state.dataset.prepare()
        for shown in shown_maps(state):
            shown.raster(), shown.mask(), scale_of(state)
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
    year = state.year if state.weather and "weather" in state.kind.uses else None
    doubt = state.doubt or bool(state.compare and state.difference)
    family: tuple[object, ...] = (state.kind, year, doubt)
    by = (state.by,) if state.by else ()
    family += by
    families = [(state.dataset, family)]
    if state.compare == "year" and year is not None:
        families.append((state.dataset, (state.kind, state.other_year, doubt, year, *by)))
    if state.compare == "dataset" and state.other_dataset in state.catalogue:
        # A refusal warms nothing, so this does not vouch for the other's own map.
        years: object = state.since is not None and (state.since, state.year)
        if not state.kind.has_window:
            years = "year" in state.kind.uses and state.year
        beside = (*family, state.dataset.id, years)
        families.append((state.catalogue[state.other_dataset], beside))
    return families


def _other(state: State) -> State:
    if state.compare == "dataset":
        return state.copy_with(dataset=state.catalogue[state.other_dataset])
    return state.copy_with(**{state.compare: getattr(state, f"other_{state.compare}")})


def _has_nothing_to_map(state: State) -> bool:
    return state.kind.needs_bands and not state.dataset.posterior.has_bands


def _why_not_compared(state: State) -> Reason | None:
    if state.compare == "year" and "year" not in state.uses:
        return Reason("same in every year", view=state.view)
    if state.compare == "tau" and "tau" not in state.kind.uses:
        return Reason("same at every τ", view=state.view)
    if state.compare == "dataset" and state.other_dataset not in state.catalogue:
        return Reason("no second posterior")
    other = _other(state)
    first, second = state.dataset, other.dataset
    if first.metric != second.metric:
        return Reason("different metrics", first=first.metric.label, second=second.metric.label)
    if state.season and other.season and state.season != other.season:
        seasons = (f"days of {each.label}" for each in (state.season, other.season))
        return Reason("different metrics", first=next(seasons), second=next(seasons))
    start, end = second.year_range
    # With no first year chosen, each posterior has a window of its own, which its label names.
    needed = [other.year] * ("year" in state.kind.uses and not state.kind.has_window)
    if "since" in state.uses and state.since is not None and state.compare == "dataset":
        needed = [state.since, state.year]
    for year in needed:
        if not start <= year <= end:
            return Reason("year not covered", start=start, end=end, year=year)
    if state.in_weather != other.in_weather:
        return Reason("weather in only one")
    if _has_nothing_to_map(other):
        return Reason("second without bands", view=state.view)
    lacks_areas = state.by and not second.areas.of(state.by)
    if first is not second and (lacks_areas or not _overlap(first, second)):
        return Reason("no common area")
    return None


def _difference_scale(state: State) -> Scale:
    """Sized by a wide comparison of the same kind, which no slider changes."""
    if state.kind.largest_difference:
        return state.kind.difference_scale(state.kind.largest_difference)
    if state.kind.has_window and state.compare == "year":
        return state.kind.difference_scale(state.scale.high)
    first, last = state.dataset.year_range
    if state.compare == "dataset":
        last = min(last, _other(state).dataset.year_range[1])
    if state.compare == "year":  # From the second year, but over at least a decade.
        first = max(first, min(round(state.other_year), last - DECADE))
    tau = 0.95 if state.compare == "tau" else 0.5
    wide = state.copy_with(
        year=last, since=None, tau=tau, other_year=first, other_tau=0.05, weather=False
    )
    sizes = np.abs(ShownMap(state.dataset, (wide, _other(wide))).raster())
    return state.kind.difference_scale(float(np.nanquantile(sizes, 0.99)))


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
