"""All that one visitor has chosen. Views read it and send it changes, and keep nothing in it."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import param
import shapely

from dashboard.data.catalogue import Catalogue
from dashboard.data.dataset import Dataset
from dashboard.data.gazetteer import named_spot
from dashboard.session.reasons import Reason
from sstqr_core.geography import Area, Spot
from sstqr_core.observations import Season
from sstqr_core.posterior import (
    AQI_SCALE,
    MAP_KINDS,
    AreaDraws,
    Finding,
    LocalDraws,
    MapKind,
    MapSetting,
    Scale,
    picked_by_tau,
)

MOST_PINS = 4


class State(param.Parameterized):
    dataset: Dataset = param.Parameter(doc="Change it with open().")  # type: ignore[assignment]
    view: str = param.Selector(objects=list(MAP_KINDS))  # type: ignore[assignment]
    year = param.Number(doc="Whole on the page.")
    since = param.Number(default=None, doc="The first year of slopes, if chosen. See window.")
    tau = param.Number(default=0.5, bounds=(0.01, 0.99))
    threshold = param.Number(default=70, bounds=(1, 500), doc="In ppb.")
    weather = param.Boolean(doc="Whether the year's own weather is wanted. See in_weather.")
    spot: Spot = param.Parameter(doc="The selection.")  # type: ignore[assignment]
    area: Area | None = param.Parameter(doc="If chosen, it is the selection instead of the spot.")  # type: ignore[assignment]
    by: str = param.Selector(
        objects=["", "county", "metro", "state"], doc="The areas that the map is averaged over."
    )  # type: ignore[assignment]
    pins = param.List(item_type=Spot, bounds=(0, MOST_PINS), doc="Spots whose curves are compared.")
    region = param.String(doc="The name of the region zoomed to; empty for the whole map.")
    extent = param.Parameter(doc="(left, bottom, right, top) in metres after a free zoom, or None.")
    aqi = param.Boolean(doc="Whether AQI colours are wanted. See in_aqi.")
    doubt = param.Boolean(doc="Whether to fade what is barely known, and mark unsure slopes.")
    compare: str = param.Selector(
        objects=["", "year", "tau", "dataset"], doc="What a second map varies."
    )  # type: ignore[assignment]
    other_year = param.Number()
    other_tau = param.Number(default=0.9, bounds=(0.01, 0.99))
    other_dataset = param.String(doc="An id in the catalogue.")
    difference = param.Boolean(doc="Whether the two maps are shown as one, their difference.")
    theme: str = param.Selector(objects=["light", "dark"])  # type: ignore[assignment]
    present = param.Boolean()
    answer = param.Boolean(doc="Whether presentation mode shows the selection and its charts.")
    tab: str = param.Selector(objects=["map", "tables", "fit", "diagnostics"])  # type: ignore[assignment]
    catalogue: Catalogue = param.Dict(doc="This visitor's own. Add to it with add().")  # type: ignore[assignment]
    notices = param.List(item_type=Reason, doc="Why something asked for was not done.")

    def __init__(self, catalogue: Catalogue, dataset_id: str | None = None) -> None:
        dataset = catalogue[dataset_id or next(iter(catalogue))]
        super().__init__(
            dataset=dataset,
            year=dataset.year_range[1],
            threshold=dataset.metric.threshold,
            spot=dataset.opening_spot,
            other_year=dataset.year_range[0],
            catalogue=dict(catalogue),
        )
        self.param.watch(
            self._clear_notices,
            ["dataset", "view", "year", "since", "tau", "threshold", "weather", "spot", "area"],
        )

    @property
    def kind(self) -> MapKind:
        return self.dataset.kinds[self.view]

    @property
    def season(self) -> Season | None:
        """None for a yearly metric."""
        return self.dataset.maps.draws.season

    @property
    def picked(self) -> str:
        """What τ picks one of: a year, a spot or a day."""
        return picked_by_tau(self.dataset.maps.draws, self.in_weather)

    @property
    def setting(self) -> MapSetting:
        return MapSetting(self.year, self.tau, self.threshold, self.in_weather, self.since)

    @property
    def window(self) -> tuple[float, float]:
        """The first and last year of every slope."""
        return self.setting.window(self.dataset.maps.draws.time)

    @property
    def uses(self) -> tuple[str, ...]:
        """The fields that change this map of this posterior."""
        return self.kind.uses_in(self.dataset.maps.draws.time, self.since)

    @property
    def distinct_years(self) -> list[int]:
        """Those with a map of their own: for a map of windows, the years that one ends in."""
        (first, last), time = self.dataset.year_range, self.dataset.maps.draws.time
        if self.kind.has_window:
            earliest = MapSetting(first).window(time)[1] if self.since is None else self.since + 1
            first = int(earliest)
        return list(range(first, last + 1))

    @property
    def allows_aqi(self) -> bool:
        return self.kind.is_concentration and self.dataset.metric.hours == 8

    @property
    def in_aqi(self) -> bool:
        return self.aqi and self.allows_aqi

    @property
    def scale(self) -> Scale:
        return AQI_SCALE if self.in_aqi else self.dataset.scale(self.kind)

    @property
    def raster(self) -> np.ndarray:
        """On the dataset's grid. By area, each cell has the value of its area."""
        if self.by:
            return self.dataset.areas.raster(self.by, self.area_values)
        return self.dataset.raster(self.kind, self.setting)

    @property
    def area_values(self) -> np.ndarray:
        """Of a map by area, in the order of ``dataset.areas.of(by)``."""
        return self.dataset.raster(self.kind, self.setting, self.by)

    @property
    def area_mask(self) -> np.ndarray | None:
        """As `mask`, in the order of `area_values`."""
        maps = self.dataset.areas.maps(self.by)
        return self.kind.mask(maps, self.setting) if self.is_masked else None

    @property
    def is_masked(self) -> bool:
        return bool(self.doubt and self.kind.mask_style and self.dataset.posterior.has_bands)

    @property
    def mask(self) -> np.ndarray | None:
        """Where the map says little, if that is to be shown."""
        if self.by and (mask := self.area_mask) is not None:
            return self.dataset.areas.raster(self.by, mask)
        return self.kind.mask(self.dataset.maps, self.setting) if self.is_masked else None

    @property
    def map_finding(self) -> Finding | None:
        def cells() -> np.ndarray:
            raster = self.dataset.raster(self.kind, self.setting)
            return raster[self.dataset.grid_in(self.region).mask]

        return self.kind.finding_over(self.dataset.draws_over(self.region), cells, self.setting)

    @property
    def is_extrapolated(self) -> bool:
        first, last = self.dataset.posterior.period
        return not first <= self.year <= last

    @property
    def is_map_extrapolated(self) -> bool:
        return self.kind.extrapolates(self.dataset.maps.draws.time, self.setting)

    @property
    def why_no_weather(self) -> Reason | None:
        if not self.dataset.posterior.has_readings:
            return Reason("model without weather")
        if "weather" not in self.kind.uses:
            return Reason("map without weather", view=self.view)
        if self.year not in self.dataset.posterior.years:
            return Reason("year without weather", year=self.year)
        return None

    @property
    def in_weather(self) -> bool:
        return self.weather and not self.why_no_weather

    @property
    def at_monitor(self) -> bool:
        """Whether the selection is read with a monitor's own offset, which no map includes."""
        return not self.area and self.spot.site in self.dataset.sites_with_offsets

    @property
    def selection(self) -> Area | Spot:
        return self.area or self.spot

    @property
    def place(self) -> LocalDraws:
        """The selection's draws. An area's are slow until `is_place_ready`."""
        dataset = self.dataset
        return dataset.areas.draws(self.area) if self.area else dataset.draws_at(self.spot)

    @property
    def people_area(self) -> Area | None:
        """Whose people are counted: the chosen area's, or the whole map's. None abroad."""
        return self.area or self.dataset.areas.everyone

    @property
    def people_place(self) -> AreaDraws | None:
        return self.dataset.areas.draws(area) if (area := self.people_area) else None

    @property
    def is_place_ready(self) -> bool:
        """Whether all that the page says of the selection can be had at once."""
        asked = self.year, self.threshold, self.in_weather
        return not self.area or self.dataset.areas.is_prepared(self.area, *asked)

    @property
    def lacks_own_years(self) -> bool:
        """Whether an area's value in each year's weather has yet to be worked out."""
        dataset = self.dataset
        is_known = dataset.knows_own_years(self.selection, self.threshold)
        return dataset.posterior.has_readings and not is_known

    def prepare_area(self) -> None:
        if place := self.people_place:
            place.prepare(self.year, self.threshold, self.in_weather)

    def prepare_own_years(self) -> None:
        if self.lacks_own_years:
            self.dataset.own_years(self.selection, self.threshold)

    def change(self, **changes: Any) -> None:
        """Set these fields together. A ``since`` that no longer fits is dropped."""
        self.param.update(**self._with_sound_since(changes))

    def copy_with(self, **changes: Any) -> "State":
        """A copy that no view follows."""
        twin = State(self.catalogue, self.dataset.id)
        twin.param.update({k: v for k, v in self.param.values().items() if k != "name"} | changes)
        twin.change()
        return twin

    def take(self, other: "State", names: Iterable[str]) -> None:
        # Param counts any object as changed, and a change of posterior redraws everything.
        wanted = {name: getattr(other, name) for name in names}
        self.param.update({name: new for name, new in wanted.items() if new != getattr(self, name)})

    def add(self, dataset: Dataset) -> None:
        """Offer a posterior to this visitor alone, and open it at its last year."""
        self.catalogue = {**self.catalogue, dataset.id: dataset}
        self.open(dataset.id, year=dataset.year_range[1])

    def open(self, dataset_id: str, year: float | None = None) -> None:
        """Change posterior, keeping as much of the view as makes sense in the new one."""
        dataset = self.catalogue[dataset_id]
        if dataset is self.dataset:
            return
        first, last = dataset.year_range
        if year is None:  # Whoever looks at the latest year wants the latest of the new one too.
            year = last if self.year == self.dataset.year_range[1] else self.year
        same_metric = dataset.metric == self.dataset.metric
        self.change(
            dataset=dataset,
            year=min(max(year, first), last),
            other_year=min(max(self.other_year, first), last),
            region=self.region if dataset.region(self.region) is not dataset.study_region else "",
            extent=None,
            pins=[],
            area=self.area if self.area and dataset.covers(self.area) else None,
            by=self.by if self.by and dataset.areas.of(self.by) else "",
            threshold=self.threshold if same_metric else dataset.metric.threshold,
            spot=dataset.monitor(self.spot.site)
            or named_spot(dataset, self.spot.lon, self.spot.lat)
            or dataset.opening_spot,
        )

    def select_near(self, x: float, y: float, reach: float) -> None:
        """Select what a click on the map means. All three are in projected metres."""
        if self.by and (area := self.dataset.areas.at(self.by, x, y)):
            self.param.update(area=area, notices=[])
        elif spot := self.dataset.spot_near(x, y, reach, self.year):
            self.param.update(spot=spot, area=None, notices=[])
        else:
            self.notices = [Reason("point outside")]

    def go_to(self, spot: Spot) -> None:
        """Select a spot chosen by name, and zoom out if it would be out of sight."""
        self.param.update(spot=spot, area=None, **self._bringing_in_sight(spot))

    def choose_area(self, area: Area) -> None:
        """As `go_to`, for an area."""
        if self.dataset.covers(area):
            self.param.update(area=area, **self._bringing_in_sight(area))
        else:
            self.notices = [Reason("area outside", name=area.name)]

    def select(self, place: Spot | Area) -> None:
        if isinstance(place, Spot):
            self.go_to(place)
        else:
            self.choose_area(place)

    def open_for(self, dataset_id: str, place: Spot | Area, name: str) -> None:
        """Change to a posterior that covers a place which this one does not, and say so."""
        self.open(dataset_id)
        self.select(place)
        self.notices = [Reason("opened for place", name=name, title=self.dataset.title)]

    def refuse_place(self, name: str) -> None:
        self.notices = [Reason("place outside", name=name)]

    def zoom_to(self, region: str) -> None:
        self.param.update(region=region, extent=None, tab="map", **self.selection_in(region))

    def selection_in(self, region: str) -> dict[str, Any]:
        """A state itself, or another region's largest town; nothing if the selection lies in it."""
        dataset = self.dataset
        if not region or shapely.intersects_xy(
            dataset.outline(region), *self.position_of(self.selection)
        ):
            return {}
        label = dataset.region(region).label
        area = next((each for each in dataset.areas.of("state") if each.name == label), None)
        return {"spot": dataset.opening_spot_in(region), "area": area}

    def toggle_pin(self, spot: Spot) -> None:
        if spot in self.pins:
            self.pins = [pin for pin in self.pins if pin != spot]
        elif len(self.pins) < MOST_PINS:
            self.pins = [*self.pins, spot]
        else:
            self.notices = [Reason("too many pins", most=MOST_PINS)]

    def position_of(self, place: Spot | Area) -> tuple[float, float]:
        """In metres. An area's is within the part of it that is on the map."""
        if isinstance(place, Area):
            return self.dataset.areas.outline(place).representative_point().coords[0]
        x, y = self.dataset.study_region.projection.forward(place.lon, place.lat)
        return float(x), float(y)

    def _bringing_in_sight(self, place: Spot | Area) -> dict[str, Any]:
        x, y = self.position_of(place)
        left, bottom, right, top = self.extent or self.dataset.outline(self.region).bounds
        in_sight = left <= x <= right and bottom <= y <= top
        return {"tab": "map"} | ({} if in_sight else {"region": "", "extent": None})

    def _with_sound_since(self, changes: dict[str, Any]) -> dict[str, Any]:
        dataset, since, year = (
            changes.get(name, getattr(self, name)) for name in ("dataset", "since", "year")
        )
        is_sound = since is None or dataset.allows_since(since, year)
        return changes if is_sound else changes | {"since": None}

    def _clear_notices(self, *_: param.parameterized.Event) -> None:
        self.notices = []
