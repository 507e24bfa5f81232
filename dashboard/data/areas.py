"""The states, metro areas and counties on one posterior's map, and what is derived for them."""

import threading
from collections.abc import Callable
from functools import cache, cached_property, lru_cache
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
import shapely

from sstqr_core.geography import Area, Samples, areas_on, sample
from sstqr_core.posterior import AreaDraws, AreaFigures, AreaMaps, Maps, MapSetting, area_figures

_AREAS_KEPT, _TABLES_KEPT = 32, 4


class MapAreas:
    """Shared by every visitor. ``kind`` is one of the library's ``AREA_KINDS``."""

    def __init__(self, whole: Maps) -> None:
        self._whole, self._region = whole, whole.draws.region
        self.own: tuple[Area, ...] = ()
        """A user's polygons, which only ``sstqr export`` has. Set them before any is asked for."""
        self.of = cache(self._of)
        self.samples = cache(self._samples)
        self.maps = _one_at_a_time(cache(self._maps))
        self.shapes = cache(self._shapes)
        self.draws = _one_at_a_time(lru_cache(_AREAS_KEPT)(self._draws))
        self.outline = lru_cache(_AREAS_KEPT)(self._outline)
        self.figures = lru_cache(_TABLES_KEPT)(self._figures)
        self._rows_of_cells = cache(self._find_rows_of_cells)
        self._made: WeakValueDictionary[Area, AreaDraws] = WeakValueDictionary()

    @property
    def everyone(self) -> Area | None:
        """The state that holds all of the map's people, or else the nation; None abroad."""
        states = self.of("state")
        return states[0] if len(states) == 1 else next(iter(self.of("nation")), None)

    def is_prepared(self, area: Area, year: float, threshold: float, weather: bool) -> bool:
        """As `AreaDraws.is_prepared`, without the work of making them."""
        draws = self._made.get(area)
        return draws is not None and draws.is_prepared(year, threshold, weather)

    def at(self, kind: str, x: float, y: float) -> Area | None:
        """The one drawn at that position, in metres."""
        row = self._rows_at(kind, np.array([[x, y]]), 0)[0]
        return self.of(kind)[row] if row >= 0 else None

    def raster(self, kind: str, values: np.ndarray) -> np.ndarray:
        """One value for each area, spread over the map's cells."""
        return self._whole.grid.raster(np.append(values, np.nan)[self._rows_of_cells(kind)])

    def _of(self, kind: str) -> tuple[Area, ...]:
        return self.own if kind == "polygon" else areas_on(self._region, kind)

    def _samples(self, kind: str) -> Samples:
        return sample(self.of(kind), self._region)

    def _maps(self, kind: str) -> AreaMaps:
        return AreaMaps(self._whole, self.samples(kind))

    def _draws(self, area: Area) -> AreaDraws:
        self._made[area] = draws = AreaDraws(self._whole.draws, sample([area], self._region))
        return draws

    def _figures(self, kind: str, at: MapSetting) -> AreaFigures:
        return area_figures(self._whole.draws, self.samples(kind), at)

    def _shapes(self, kind: str) -> np.ndarray:
        """In metres, in the order of `of`."""
        return self._projected([area.outline for area in self.of(kind)])

    def _outline(self, area: Area) -> shapely.Geometry:
        """Of the part that is on the map, in metres."""
        parts = self.shapes("state") if area.kind == "nation" else self._projected([area.outline])
        whole = shapely.union_all(parts)
        shown = _polygons(np.array([whole.intersection(self._region.outline)]))[0]
        return whole if shown.is_empty else shown

    def _projected(self, outlines: list[shapely.Geometry]) -> np.ndarray:
        return _polygons(self._region.projection.project(np.array(outlines)))

    def _find_rows_of_cells(self, kind: str) -> np.ndarray:
        grid = self._whole.grid
        return self._rows_at(kind, grid.xy, grid.cell_size)

    def _rows_at(self, kind: str, xy: np.ndarray, offshore: float) -> np.ndarray:
        """-1 where there is none. It goes by county, so a metro area never spills over land."""
        row_of = {code: row for row, area in enumerate(self.of(kind)) for code in area.counties}
        by_county = np.array([row_of.get(county.code, -1) for county in self.of("county")])
        points, rows = shapely.points(xy), np.full(len(xy), -1)
        point, county = self._county_tree.query_nearest(points, offshore or 1, all_matches=False)
        rows[point] = by_county[county]
        return rows

    @cached_property
    def _county_tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.shapes("county"))


def _polygons(shapes: np.ndarray) -> np.ndarray:
    """Valid, and without the stray lines that cutting or projecting can leave."""
    return shapely.buffer(shapely.make_valid(shapes), 0)


def _one_at_a_time(make: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Two threads must get the same object, or one's slow work on it would be lost."""
    lock = threading.Lock()

    def locked(key: Any) -> Any:
        with lock:
            return make(key)

    return locked
