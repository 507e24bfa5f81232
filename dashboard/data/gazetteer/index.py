"""Names in alphabetical order, and how well each fits a query.

A score is log₁₀ of a place's people, plus the weights below: a weight of 1 is worth ten times
the people.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import OSA

from dashboard.data.gazetteer.entries import Entry
from dashboard.data.gazetteer.matches import Fit
from dashboard.data.gazetteer.queries import Query
from dashboard.data.gazetteer.spelling import keys_of, slips_allowed, words_of

_WHOLE_NAME = 2.5
_WITH_ITS_STATE = 2.5
"""More for a place's own name with its state, so that Orange, CA is not Orange County."""
_SHORT_NAME = 1.0
_LOOSE_NAME = -1.0
_LATER_WORD = -1.5
_AROUND_A_TOWN = -1.5
"""Puts a county or a metro area just after the town that it is named for."""
_UNFINISHED = -1.5
_A_SLIP = -1.0
_OFF_THE_MAP = -2.0
_SHORTEST_LOOSE_START = 5
_SMALLEST_FOR_EARLY_SLIPS = 50_000
_COMMON_LAST_WORDS = {"county", "city", "parish", "borough", "area", "municipio"}
_OWN, _OTHER, _INNER = range(3)


class Hit(NamedTuple):
    score: float
    entry: Entry
    fit: Fit
    is_on_map: bool


class NameIndex:
    def __init__(self, entries: Iterable[Entry]) -> None:
        self.entries = list(entries)
        rows = sorted(
            (key, number, role, weight)
            for number, entry in enumerate(self.entries)
            for key, (role, weight) in _keys(entry).items()
        )
        self._keys = [row[0] for row in rows]
        self._entry, self._role = (np.array([row[i] for row in rows], int) for i in (1, 2))
        self._weight = np.array([row[3] for row in rows])
        self._kinds = np.array([entry.kind for entry in self.entries], str)
        people = np.array([max(entry.people, 1) for entry in self.entries])
        self._size = np.log10(people) + _AROUND_A_TOWN * np.isin(self._kinds, ("county", "metro"))
        homes = [(entry.country, entry.state) for entry in self.entries]
        numbers = {home: number for number, home in enumerate(dict.fromkeys(homes))}
        self._home = np.array([numbers[home] for home in homes], int)
        self._homes = [
            {land, *(f"{land}-{s}" for s in state.split("-"))} for land, state in numbers
        ]
        self._whole = np.flatnonzero(self._role != _INNER)
        self._whole_keys = [self._keys[row] for row in self._whole]
        self._large = self._whole[people[self._entry[self._whole]] >= _SMALLEST_FOR_EARLY_SLIPS]
        self._large_keys = [self._keys[row] for row in self._large]

    def as_typed(self, query: Query, on_map: np.ndarray, most: int) -> Iterator[Hit]:
        """The best entries with a name that is the query's, or starts with it."""
        for key in query.keys:
            first, stop = bisect_left(self._keys, key), bisect_right(self._keys, key)
            rows = np.arange(first, stop)
            rows = rows[self._role[rows] != _INNER]
            bonus = _WHOLE_NAME + np.zeros(len(rows))
            if query.is_unfinished:
                yield from self._best(query, rows, bonus + _UNFINISHED, Fit.PART, on_map, most)
                continue
            bonus += _WITH_ITS_STATE * bool(query.within) * (self._role[rows] == _OWN)
            yield from self._best(query, rows, bonus, Fit.WHOLE, on_map, most)
            rows = np.arange(first, bisect_left(self._keys, key + "\U0010ffff"))
            if len(key) < _SHORTEST_LOOSE_START:
                rows = rows[self._weight[rows] != _LOOSE_NAME]
            # A short name's weight is for the whole of it.
            bonus = _UNFINISHED * bool(query.within) - np.maximum(self._weight[rows], 0)
            yield from self._best(query, rows, bonus, Fit.PART, on_map, most)

    def with_slips(self, query: Query, on_map: np.ndarray, most: int) -> Iterator[Hit]:
        """The best with a name, or in a large place its start, a letter or two from the query's."""
        for key in query.keys:
            rows, slips = _near(key, self._whole_keys, slips_allowed(key))
            rows = self._whole[rows]
            bonus = _A_SLIP * slips + _UNFINISHED * query.is_unfinished
            # One slip beats two, whatever the sizes, as a whole name beats a start.
            bonus -= _WHOLE_NAME * (slips > 1)
            bonus += _A_SLIP * (self._role[rows] != _OWN)
            yield from self._best(query, rows, bonus, Fit.SLIP, on_map, most)
            if len(key) > 4 and not query.within:
                starts = [name[: len(key)] for name in self._large_keys]
                rows, slips = _near(key, starts, min(slips_allowed(key), 1))
                bonus = _A_SLIP * slips + _UNFINISHED + _A_SLIP
                yield from self._best(query, self._large[rows], bonus, Fit.GUESS, on_map, most)

    def _best(
        self,
        query: Query,
        rows: np.ndarray,
        bonus: np.ndarray,
        fit: Fit,
        on_map: np.ndarray,
        most: int,
    ) -> Iterator[Hit]:
        numbers = self._entry[rows]
        # With a state it counts twice, so that Salem, IN is in Indiana on a map that lacks India.
        off_the_map = _OFF_THE_MAP * (2 if query.within else 1) * ~on_map[numbers]
        scores = self._size[numbers] + self._weight[rows] + bonus + off_the_map
        is_wanted = np.ones(len(rows), bool)
        if query.kind:
            is_wanted &= self._kinds[numbers] == query.kind
        if query.within and len(rows):
            is_within = np.array([not query.within.isdisjoint(home) for home in self._homes])
            is_wanted &= is_within[self._home[numbers]]
        numbers, scores = numbers[is_wanted], scores[is_wanted]
        # An entry may be here under several of its names.
        for at in np.argsort(-scores, kind="stable")[: 4 * most]:
            yield Hit(scores[at], self.entries[numbers[at]], fit, bool(on_map[numbers[at]]))


def _near(key: str, names: list[str], most_slips: int) -> tuple[np.ndarray, np.ndarray]:
    """Which names, and how many letters of each are missing, extra, wrong or swapped."""
    if not most_slips:
        return np.empty(0, int), np.empty(0)
    found = process.extract(key, names, scorer=OSA.distance, score_cutoff=most_slips, limit=None)
    return np.array([at for _, _, at in found], int), np.array([n for _, n, _ in found], float)


def _keys(entry: Entry) -> dict[str, tuple[int, float]]:
    """Each key's role and weight. A later one takes the place of an earlier, and is better."""
    words = words_of(entry.own_name)
    keys: dict[str, tuple[int, float]] = {}
    for start in range(1, len(words) - (bool(words) and words[-1] in _COMMON_LAST_WORDS)):
        keys |= dict.fromkeys(keys_of(words[start:]), (_INNER, _LATER_WORD))
    for names, role, weight in (
        (entry.loose_names, _OTHER, _LOOSE_NAME),
        (entry.other_names, _OTHER, 0.0),
        (entry.short_names, _OWN, _SHORT_NAME),
    ):
        for name in names:
            keys |= dict.fromkeys(keys_of(words_of(name)), (role, weight))
    if words[:1] == ["the"]:
        keys |= dict.fromkeys(keys_of(words[1:]), (_OWN, 0.0))
    return keys | dict.fromkeys(keys_of(words), (_OWN, 0.0))
