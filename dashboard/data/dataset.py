"""A posterior with all that the page derives from it. One is shared by every visitor."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property, lru_cache
from itertools import compress
from math import ceil, floor
from typing import Any

import numpy as np
import pandas as pd
import shapely
from scipy.ndimage import binary_dilation

from dashboard.data.areas import MapAreas
from dashboard.data.factors import factored
from sstqr_core import Posterior
from sstqr_core.geography import (
    Area,
    Basemap,
    Grid,
    Region,
    Spot,
    Spots,
    outline_in,
    places,
    regions_within,
)
from sstqr_core.observations import METRICS, Metric
from sstqr_core.posterior import (
    MAP_KINDS,
    Columns,
    LocalDraws,
    MapKind,
    Maps,
    MapSetting,
    Scale,
    days_above_columns,
    draws_at,
    draws_of,
    draws_over,
    history_columns,
    maps_of,
    region_of,
)

_RASTERS_KEPT = 24
_PLACES_KEPT = 128
_SHORE_METRES = 20_000
_MIXED_WITHIN_PPB = 0.0015


class Dataset:
    def __init__(
        self, id: str, title: str, load: Callable[[], Posterior], region_name: str = ""
    ) -> None:
        self.id = id
        self.title = title
        self.load = load
        self.region_name = region_name
        """Of the study region, if that is known without opening the posterior."""
        self.is_shared = False
        """Whether it is the server's, for every visitor. If not, it is one visitor's own."""
        self.held_out: dict[str, Any] | None = None
        """Its scores on unseen monitors, where they are known."""
        self.warm_maps: set[tuple[object, ...]] = set()
        """The families of maps whose slow first map has been made."""
        self.design_values = cache(self._design_values)
        self.sites_in = cache(self._sites_in)
        self.grid_in = cache(self._grid_in)
        self.bounds = cache(self._bounds)
        self.scale = cache(self._scale)
        self.draws_at = lru_cache(_PLACES_KEPT)(self._draws_at)
        self.monitors_in = cache(self._monitors_in)
        self.opening_spot_in = cache(self._opening_spot_in)
        self._own_years: dict[tuple[Area | Spot, float], Columns] = {}
        self._rasters = lru_cache(_RASTERS_KEPT)(self._raster)

    @cached_property
    def posterior(self) -> Posterior:
        return self.load()

    @property
    def study_region(self) -> Region:
        return region_of(self.posterior)

    @property
    def metric(self) -> Metric:
        return METRICS[self.posterior.metric]

    @property
    def site_years(self) -> pd.DataFrame | None:
        """The observations; for a metric of days, its monitor-seasons."""
        return draws_of(self.posterior).monitors.rows

    @cached_property
    def kinds(self) -> dict[str, MapKind]:
        """Its maps, by name."""
        return {name: kind.for_metric(self.metric) for name, kind in MAP_KINDS.items()}

    @cached_property
    def menu_entry(self) -> tuple[str, str]:
        """Its metric's name, and its years and the rest of its title, without opening it."""
        metric = next((each for each in METRICS.values() if each.label in self.title), None)
        if metric is None:
            return self.metric.name, self.title
        before, _, years = self.title.rpartition(f", {metric.label}, ")
        return metric.name, f"{years} · {before}"

    @property
    def years_label(self) -> str:
        """The years with data, such as "2006–2010, 2012"."""
        years = np.array(self.posterior.years)
        runs = np.split(years, np.flatnonzero(np.diff(years) > 1) + 1)
        return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs)

    def prepare(self) -> None:
        """Do the slow work that any view of it needs."""
        _ = self.opening_spot, self.monitors, self.mean_factors, self.areas
        for kind in self.kinds.values():
            if kind.is_linear:  # These need only the mean, which every map needs.
                self.scale(kind)
                self.warm_maps.add((kind, None, False))

    @cached_property
    def maps(self) -> Maps:
        return maps_of(self.posterior)

    @cached_property
    def areas(self) -> MapAreas:
        return MapAreas(self.maps)

    @cached_property
    def mean_factors(self) -> dict[str, Any]:
        """The mean coefficients, as a browser is sent them."""
        return factored(self.maps.mean_anchors(), _MIXED_WITHIN_PPB)

    @cached_property
    def basemap(self) -> Basemap:
        return Basemap(self.study_region)

    @property
    def year_range(self) -> tuple[int, int]:
        """The whole years within the period, or those around it if it holds fewer than two."""
        first, last = self.posterior.period
        inner = ceil(first), floor(last)
        return inner if inner[0] < inner[1] else (floor(first), ceil(last))

    def allows_since(self, since: float, year: float) -> bool:
        first, last = self.posterior.period
        return first <= since < min(year, last)

    @cached_property
    def monitors(self) -> Spots:
        spots = []
        if (rows := self.site_years) is not None:
            for row in rows.drop_duplicates("site", keep="last").to_dict("records"):
                site, name = str(row["site"]), row.get("name")
                name = str(name) if pd.notna(name) and name else f"Monitor {site}"
                spots.append(Spot(row["lon"], row["lat"], name, site))
        return Spots(spots, self.study_region)

    @cached_property
    def years_read(self) -> pd.DataFrame:
        """By site, the ``first_year`` and ``last_year`` in which each of `monitors` has a value."""
        if (rows := self.site_years) is None:
            return pd.DataFrame(columns=["first_year", "last_year"], dtype=int)
        years = np.floor(rows.year).astype(int).groupby(rows.site.astype(str))
        spans = years.agg(first_year="min", last_year="max")
        return spans.reindex([spot.site for spot in self.monitors.all])

    def is_open_in(self, year: float) -> pd.Series:
        """By site. Beyond the measurements, the nearest year that has some stands in."""
        first, last = self.years_read.first_year, self.years_read.last_year
        year = min(max(floor(year), first.min()), last.max())
        return (first <= year) & (year <= last)

    def _monitors_in(self, year: float) -> Spots:
        return Spots(list(compress(self.monitors.all, self.is_open_in(year))), self.study_region)

    def _opening_spot_in(self, name: str) -> Spot:
        """A region's largest town, or else its middle."""
        if towns := list(places(self.region(name)).head(1).itertuples()):
            return Spot(towns[0].lon, towns[0].lat, f"{towns[0].name}, {towns[0].state}")
        return self._middle_of(name)

    def _middle_of(self, name: str) -> Spot:
        inside = self.outline(name).representative_point().coords[0]
        lon, lat = self.study_region.projection.inverse(*inside)
        return Spot(round(float(lon), 3), round(float(lat), 3))

    @cached_property
    def opening_spot(self) -> Spot:
        """The largest place, or failing that a monitor, or the middle of the map."""
        if spots := self.basemap.places.all or self.monitors.all:
            return spots[0]
        return self._middle_of("")

    @cached_property
    def sites_with_offsets(self) -> frozenset[str]:
        """The monitors that have a reading of their own: those measured in a year of the fit."""
        rows = self.site_years
        if rows is None or not self.posterior.has_readings:
            return frozenset()
        return frozenset(rows.site[np.floor(rows.year).isin(self.posterior.years)])

    @cached_property
    def regions(self) -> dict[str, list[Region]]:
        """The named regions that can be zoomed to, by kind."""
        return regions_within(self.study_region)

    def region(self, name: str) -> Region:
        """One of `regions`, or the whole study region for any other name."""
        named = (each for kind in self.regions.values() for each in kind) if name else ()
        return next((each for each in named if each.name == name), self.study_region)

    def outline(self, name: str) -> shapely.Geometry:
        """That region on this map, in metres."""
        region, whole = self.region(name), self.study_region
        return whole.outline if region is whole else outline_in(region, whole.projection)

    def _bounds(self, name: str) -> tuple[float, ...]:
        return self.outline(name).bounds

    def _scale(self, kind: MapKind) -> Scale:
        return kind.scale(self.maps)

    def raster(self, kind: MapKind, at: MapSetting, by: str = "") -> np.ndarray:
        """Shared with other visitors, and so read-only. ``by`` gives one value for each area."""
        return self._rasters(kind, by, **kind.relevant(at))

    def _raster(self, kind: MapKind, by: str, **setting: Any) -> np.ndarray:
        values = kind.values(self.areas.maps(by) if by else self.maps, MapSetting(**setting))
        values.flags.writeable = False
        return values

    def _grid_in(self, name: str) -> Grid:
        """The map's grid, with only the cells of that region."""
        return self.maps.grid.within(self.outline(name)) if name else self.maps.grid

    @cached_property
    def along_shores(self) -> "Dataset":
        """The same posterior on the cells of `shore_of` alone."""
        twin = Dataset(self.id, self.title, lambda: self.posterior)
        twin.maps = Maps(self.maps.draws, replace(self.maps.grid, mask=self.shore_of("")))
        return twin

    def shore_of(self, name: str) -> np.ndarray:
        """The cells just off a region's coast, where islands lie that its outline misses."""
        grid, region = self.maps.grid, self.study_region
        reach = int(np.ceil(_SHORE_METRES / grid.cell_size))
        shore = binary_dilation(self.grid_in(name).mask, np.ones((3, 3)), reach) & ~grid.mask
        rows, columns = np.nonzero(shore)
        shore[shore] = region.covers(*region.projection.inverse(grid.x[columns], grid.y[rows]))
        return shore

    def _draws_at(self, spot: Spot) -> LocalDraws:
        """With the monitor's own offset, where that is known."""
        if spot.site in self.sites_with_offsets:
            return draws_at(self.posterior, None, None, spot.site)
        return draws_at(self.posterior, spot.lon, spot.lat)

    def own_years(self, place: Area | Spot, threshold: float) -> Columns:
        """In each year's weather, with bands: the median, or for a metric of days those above.

        An area's takes seconds at first.
        """
        key, is_daily = self._own_years_key(place, threshold), self.metric.is_daily
        if (columns := self._own_years.get(key)) is None:
            # A spot's draws in every weather would be too much to keep.
            draws = self.areas.draws(place) if isinstance(place, Area) else self._draws_at(place)
            columns = self._own_years[key] = (
                days_above_columns(draws, threshold, True)
                if is_daily
                else history_columns(draws, 0.5, True)
            )
            for oldest in list(self._own_years)[: -8 * _PLACES_KEPT]:
                self._own_years.pop(oldest, None)
        return columns

    def knows_own_years(self, place: Area | Spot, threshold: float) -> bool:
        """Whether `own_years` can be had at once."""
        is_known = self._own_years_key(place, threshold) in self._own_years
        return self.posterior.has_readings and (isinstance(place, Spot) or is_known)

    def _own_years_key(self, place: Area | Spot, threshold: float) -> tuple[Area | Spot, float]:
        return place, threshold * self.metric.is_daily

    def draws_over(self, name: str) -> LocalDraws:
        return draws_over(self.posterior, name or None)

    def _sites_in(self, name: str) -> list[str]:
        spots = pd.DataFrame(self.monitors.all, columns=["lon", "lat", "name", "site"])
        if name and len(spots):
            spots = spots[self.region(name).selects(spots.site, spots.lon, spots.lat)]
        return list(spots.site)

    def _design_values(self, site: str | None) -> pd.DataFrame | None:
        """Of one monitor, or of all, which takes some seconds for a national network.

        None for another metric or model, or if it had closed before the last three years.
        """
        rows, last = self.site_years, self.posterior.years[-1]
        if rows is None or self.metric.name != "8h-4th" or not self.posterior.has_readings:
            return None
        years = rows.year if site is None else rows.year[rows.site == site]
        if not np.floor(years).between(last - 2, last).any():
            return None
        return self.posterior.design_values(site, standard=int(self.metric.threshold))

    def covers(self, area: Area) -> bool:
        return area.is_in(self.study_region)

    def monitor(self, site: str | None) -> Spot | None:
        site = draws_of(self.posterior).monitors.names.find(site)
        return next((spot for spot in self.monitors.all if spot.site == site), None)

    def spot_at(self, lon: float, lat: float) -> Spot | None:
        """The place at exactly these coordinates, or a bare point; None outside the region."""
        if not self.study_region.contains(lon, lat):
            return None
        named = (spot for spot in self.basemap.places.all if (spot.lon, spot.lat) == (lon, lat))
        return next(named, Spot(lon, lat))

    def spot_near(self, x: float, y: float, reach: float, year: float) -> Spot | None:
        """The nearest of that year's dots within ``reach`` metres, or else the point itself."""
        nearest = (spots.nearest(x, y) for spots in (self.monitors_in(year), self.basemap.places))
        distance, spot = min(nearest, key=lambda pair: pair[0])
        if distance <= reach:
            return spot
        lon, lat = self.study_region.projection.inverse(x, y)
        return self.spot_at(round(float(lon), 3), round(float(lat), 3))
