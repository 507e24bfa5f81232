"""ZIP codes and coordinates as spots, and the name of the spot at a position."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, lru_cache

import numpy as np
import pandas as pd

from dashboard.data.dataset import Dataset
from dashboard.data.gazetteer.coordinates import positions_in
from dashboard.data.gazetteer.coverage import on_map
from dashboard.data.gazetteer.matches import Fit, Match
from sstqr_core.geography import Region, Spot, all_places, small_places

# Alone or ending an address, with or without the four digits that follow.
_ZIP = re.compile(
    r"(?:.*[^\d\s.-][\s,.]*\s|.*,|zip:?)?(\d{5})(?:[-– ]\d{0,4}|\d{4})?(?:[\s,]+[a-z .,]+)?"
)
_ZIP_START = re.compile(r"(?:zip(?: code)?:? *)?(\d{2,4})")
_KM_A_DEGREE = 111
_FARTHEST_TOWN_KM = 30


def named_spot(dataset: Dataset, lon: float, lat: float) -> Spot | None:
    """The town or ZIP area at exactly this position, or a bare point; None outside the region."""
    region = dataset.study_region
    if not region.contains(lon, lat):
        return None
    for table in _tables_for(region):
        is_here = (table.lon.to_numpy() == lon) & (table.lat.to_numpy() == lat)
        for row in np.flatnonzero(is_here)[:1]:
            if "zip" in table:
                return _zip_spot(row)
            return Spot(lon, lat, f"{table.name.iloc[row]}, {table.state.iloc[row]}")
    return Spot(lon, lat)


def coordinate_matches(region: Region, text: str) -> list[Match] | None:
    """The readings that are on the map, or else the usual one; None if the text is no position."""
    if (positions := positions_in(text)) is None:
        return None
    readings = [(Spot(*position), Fit.WHOLE) for position in positions]
    if positions and not re.search(r"[-−–]|e\b|east", text.casefold()):
        # Americans often leave out the minus of a longitude.
        readings += [(Spot(-lon, lat), Fit.GUESS) for lon, lat in positions if lon > 0]
    matches = _placed(
        region, [Match(spot.coordinates, "Coordinates", spot, fit, False) for spot, fit in readings]
    )
    return [match for match in matches if match.is_on_map] or matches[:1]


def zip_matches(region: Region, text: str, most: int) -> list[Match]:
    codes, text = zip_codes(), text.casefold().strip()
    if found := _ZIP.fullmatch(text):
        # The code of a post office box has no area. Those beside it in number are near it.
        typed = found[1]
        rows = _starting(codes, typed[:3])
        rows.sort(key=lambda row: abs(int(codes[row]) - int(typed)))
        is_known = bool(rows) and codes[rows[0]] == typed
        fits = [(rows[0], Fit.WHOLE)] if is_known else [(row, Fit.GUESS) for row in rows[:3]]
    elif found := _ZIP_START.fullmatch(text):
        # A spreadsheet drops the zero that starts New England's codes.
        fits = [(row, Fit.PART) for row in _starting(codes, found[1])[: most - 1]]
        fits += [(row, Fit.PART) for row in _starting(codes, found[1].zfill(5))]
    else:
        return []
    states, spots = small_places("zip_areas").state, [_zip_spot(row) for row, _ in fits]
    matches = [
        Match(spot.name, "ZIP code", spot, fit, False, "US", states.iloc[row])
        for spot, (row, fit) in zip(spots, fits, strict=True)
    ]
    return sorted(_placed(region, matches), key=lambda match: not match.is_on_map)


@cache
def zip_codes() -> np.ndarray:
    return small_places("zip_areas").zip.to_numpy("U5")


def _starting(codes: np.ndarray, digits: str) -> list[int]:
    return list(range(*codes.searchsorted([digits, f"{digits}~"])))


def _placed(region: Region, matches: list[Match]) -> list[Match]:
    pairs = zip(matches, on_map(region, matches).tolist(), strict=True)
    return [replace(match, is_on_map=is_on_map) for match, is_on_map in pairs]


def _tables_for(region: Region) -> Iterator[pd.DataFrame]:
    """Each is read only if the ones before it fail, so that a first page waits for none."""
    yield all_places()
    yield small_places("towns_us")
    yield small_places("zip_areas")
    if not region.codes:
        yield small_places("towns_abroad")


@lru_cache(1024)
def _zip_spot(row: int) -> Spot:
    """Named for the nearest town of its state. A large one reaches further than a small one."""
    code, state, lon, lat = small_places("zip_areas").iloc[row]
    names, town_lon, town_lat, people = _towns_in(state)
    km = _KM_A_DEGREE * np.hypot((town_lon - lon) * np.cos(np.radians(lat)), town_lat - lat)
    nearest = np.argmin((km + 1) / np.cbrt(people))
    town = f"near {names[nearest]}, " if km[nearest] <= _FARTHEST_TOWN_KM else ""
    return Spot(float(lon), float(lat), f"ZIP {code}, {town}{state}")


@cache
def _towns_in(state: str) -> tuple[np.ndarray, ...]:
    towns = pd.concat(
        [each[each.state == state] for each in (all_places(), small_places("towns_us"))]
    )
    return tuple(towns[name].to_numpy() for name in ("name", "lon", "lat", "population"))
