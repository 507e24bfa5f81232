"""Which places a map covers, and which other posterior covers one that it does not."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import pandas as pd

from dashboard.data.catalogue import Catalogue
from dashboard.data.dataset import Dataset
from dashboard.data.gazetteer.entries import Entry
from dashboard.data.gazetteer.matches import Match
from sstqr_core.geography import (
    STATE_CODES,
    Area,
    Region,
    Spot,
    all_places,
    find_region,
    small_places,
)


def on_map(region: Region, found: Sequence[Entry | Match]) -> np.ndarray:
    """A town counts only in a state or country that the map shows, however near it is."""
    covered = np.array([isinstance(e.place, Area) and e.place.is_in(region) for e in found], bool)
    rows = [
        (number, each.place.lon, each.place.lat, each.country, each.state)
        for number, each in enumerate(found)
        if isinstance(each.place, Spot)
    ]
    if not rows:
        return covered
    number, lon, lat, country, state = map(np.array, zip(*rows, strict=True))
    if region.codes:
        shown = {code[:2] for code in region.codes}
        is_in = np.isin(state, [postal for postal, code in STATE_CODES.items() if code in shown])
        to_check = is_in if len(region.codes[0]) > 2 else np.zeros_like(is_in)
    else:
        is_in = np.isin(country, _countries_shown(region)) & _in_bounds(region, lon, lat)
        to_check = np.zeros_like(is_in)
    # Bare coordinates count wherever a click does.
    to_check = to_check | (country == "")
    is_in[to_check] = region.contains(lon[to_check], lat[to_check])
    covered[number] = is_in
    return covered


def covering(catalogue: Catalogue, shown: Dataset, match: Match) -> Dataset | None:
    """A posterior whose map has the match: if possible of the same metric and years as `shown`."""

    def likeness(dataset: Dataset) -> tuple[bool, bool]:
        return dataset.id.endswith(shown.id.partition("-")[2]), shown.metric.name in dataset.id

    regions = {
        dataset: find_region(dataset.region_name) if dataset.region_name else dataset.study_region
        for dataset in catalogue.values()
    }
    has_it = {region: on_map(region, [match])[0] for region in set(regions.values())}
    return max((each for each in regions if has_it[regions[each]]), key=likeness, default=None)


def small_towns_abroad(region: Region) -> pd.DataFrame:
    """Those within the bounds of a map of the user's own. A named region lies in the US."""
    if region.codes:
        return small_places("towns_us")[:0]
    towns = small_places("towns_abroad")
    return towns[_in_bounds(region, towns.lon.to_numpy(), towns.lat.to_numpy())]


@lru_cache(16)
def _countries_shown(region: Region) -> list[str]:
    """By most of their towns, since an outline is too coarse to judge one on a coast or border."""
    towns = pd.concat([all_places(), small_places("towns_us"), small_towns_abroad(region)])
    towns = towns[_in_bounds(region, towns.lon.to_numpy(), towns.lat.to_numpy())]
    is_shown = region.shows(*region.projection.forward(towns.lon, towns.lat))
    share = pd.Series(is_shown).groupby(towns.country.to_numpy()).mean()
    return list(share.index[share > 1 / 3])


def _in_bounds(region: Region, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    x, y = region.projection.forward(lon, lat)
    left, bottom, right, top = region.bounds
    return (left <= x) & (x <= right) & (bottom <= y) & (y <= top)
