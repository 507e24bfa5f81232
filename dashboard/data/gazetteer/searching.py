"""The search itself. Its indexes are built when it is first used, never for a map."""

import re
import threading
from dataclasses import replace
from functools import cache
from itertools import chain
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from dashboard.data.dataset import Dataset
from dashboard.data.gazetteer.coverage import on_map, small_towns_abroad
from dashboard.data.gazetteer.entries import area_entry, monitor_entry, region_entries, town_entries
from dashboard.data.gazetteer.index import Hit, NameIndex
from dashboard.data.gazetteer.matches import Fit, Match
from dashboard.data.gazetteer.points import coordinate_matches, zip_codes, zip_matches
from dashboard.data.gazetteer.queries import queries_in, rewordings
from sstqr_core.geography import AREA_KINDS, all_places, areas_of, find_area, small_places

_MOST_MATCHES = 8
_LONGEST_TEXT = 120
_AQS_ID = re.compile(r"(\d\d?)[-. ](\d{1,3})[-. ](\d{1,4})(?:[-. ]\d\d?)?")

_Indexes = list[tuple[NameIndex, np.ndarray]]
"""Each with which of its entries are on the map."""
# Weak, so that a visitor's own posterior goes when they do.
_INDEXES: WeakKeyDictionary[Dataset, _Indexes] = WeakKeyDictionary()
_BUILDING = threading.Lock()


def search(dataset: Dataset, text: str) -> list[Match]:
    """The few places that ``text`` most likely means, best first, on the map or off it."""
    text, region = text.strip()[:_LONGEST_TEXT], dataset.study_region
    if site := _AQS_ID.fullmatch(text):
        padded = "{:0>2}-{:0>3}-{:0>4}".format(*site.groups())
        if monitors := _whole(_by_name(dataset, padded)):
            return monitors
    named = _by_name(dataset, text)
    if points := coordinate_matches(region, text) or zip_matches(region, text, _MOST_MATCHES):
        # A monitor's id may look like a ZIP code, or like the start of one.
        in_order = [*_whole(named), *points[: _MOST_MATCHES - min(len(named), 4)], *named]
        return list(dict.fromkeys(in_order))[:_MOST_MATCHES]
    if site and (county := find_area(f"county-{padded[:2]}{padded[3:6]}")) and not named:
        # The monitor is not loaded, but its id says where it is.
        return [replace(match, fit=Fit.GUESS) for match in _by_name(dataset, county.name)[:1]]
    # Many a slip of the finger is the name of some city on the far side of the world.
    if not any(match.is_on_map or match.country == "US" for match in _whole(named)):
        named = _by_name(dataset, text, with_slips=True)
    for reworded in () if named else rewordings(text):
        if guesses := _whole(_by_name(dataset, reworded)):
            return [replace(match, fit=Fit.GUESS) for match in guesses]
    return named


def search_areas(dataset: Dataset, text: str) -> list[Match]:
    """As `search`, among areas alone, so that no town hides an area's namesake."""
    text = text[:_LONGEST_TEXT]
    named = _by_name(dataset, text, kinds=AREA_KINDS)
    return _whole(named) or _by_name(dataset, text, with_slips=True, kinds=AREA_KINDS)


def is_ready(dataset: Dataset) -> bool:
    """Whether a search will answer at once. If not, `prepare_search` is best left to a thread."""
    return dataset in _INDEXES


def prepare_search(dataset: Dataset) -> _Indexes:
    if not is_ready(dataset):
        with _BUILDING:
            if not is_ready(dataset):
                _INDEXES[dataset] = _indexes_of(dataset)
    return _INDEXES[dataset]


def _indexes_of(dataset: Dataset) -> _Indexes:
    region, shared = dataset.study_region, _shared_index()
    towns = list(town_entries(small_towns_abroad(region)))
    others = [
        *map(monitor_entry, dataset.monitors.all),
        *chain.from_iterable(region_entries(*pair) for pair in dataset.regions.items()),
    ]
    is_shown = np.concatenate([on_map(region, towns), np.ones(len(others), bool)])
    return [(shared, on_map(region, shared.entries)), (NameIndex([*towns, *others]), is_shown)]


@cache
def _shared_index() -> NameIndex:
    """What every map can find: all of the US, and the world's cities."""
    zip_codes()
    areas = (area_entry(area) for kind in AREA_KINDS for area in areas_of(kind))
    towns = map(town_entries, (_with_countries(all_places()), small_places("towns_us")))
    return NameIndex(chain(*towns, areas))


def _with_countries(cities: pd.DataFrame) -> pd.DataFrame:
    """A country's name finds its largest city, which tells whether the map reaches there."""
    is_largest = ~cities.country.duplicated() & (cities.country != "US")
    names = (cities.other_names + "|" + cities.state).str.lstrip("|")
    return cities.assign(other_names=names.where(is_largest, cities.other_names))


def _by_name(
    dataset: Dataset, text: str, with_slips: bool = False, kinds: tuple[str, ...] = ()
) -> list[Match]:
    hits: list[Hit] = []
    queries = queries_in(text)
    if kinds:
        queries = [replace(q, kind=kind) for q in queries for kind in kinds if q.kind in ("", kind)]
    for query in queries:
        for index, is_shown in prepare_search(dataset):
            hits += index.as_typed(query, is_shown, _MOST_MATCHES)
            hits += index.with_slips(query, is_shown, _MOST_MATCHES) if with_slips else ()
    matches: dict[int, Match] = {}
    for _, entry, fit, is_on_map in sorted(hits, key=lambda hit: (-hit.score, hit.entry.name)):
        if id(entry) not in matches and len(matches) < _MOST_MATCHES:
            matches[id(entry)] = Match(
                entry.name, entry.label, entry.place, fit, is_on_map, entry.country, entry.state
            )
    return list(matches.values())


def _whole(matches: list[Match]) -> list[Match]:
    return [match for match in matches if match.fit is Fit.WHOLE]
