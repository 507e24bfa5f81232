"""Finds places and monitors by name, among all of them and not only those drawn."""

import re
import unicodedata
from weakref import WeakKeyDictionary

from dashboard.data.dataset import Dataset
from sstqr_core.geography import Spot, places

_MOST_MATCHES = 8
# Weak, so that a visitor's own posterior goes when they do.
_TOWNS: WeakKeyDictionary[Dataset, dict[tuple[float, float], Spot]] = WeakKeyDictionary()
_INDEXES: WeakKeyDictionary[Dataset, list[tuple[str, Spot]]] = WeakKeyDictionary()


def search(dataset: Dataset, text: str) -> list[Spot]:
    """Spots with a word that begins with each word of ``text``: best first, then largest."""
    if not (words := _plain(text).split()):
        return []
    if dataset not in _INDEXES:
        spots = [*_towns(dataset).values(), *dataset.monitors.all]
        _INDEXES[dataset] = [(f" {_plain(s.name)} {_plain(s.site or '')} ", s) for s in spots]
    found = [pair for pair in _INDEXES[dataset] if all(f" {word}" in pair[0] for word in words)]
    start = f" {' '.join(words)}"
    found.sort(key=lambda pair: (not pair[0].startswith(start), f"{start} " not in pair[0]))
    return [spot for _, spot in found[:_MOST_MATCHES]]


def named_spot(dataset: Dataset, lon: float, lat: float) -> Spot | None:
    """The town at exactly these coordinates, or a bare point; None outside the region."""
    return _towns(dataset).get((lon, lat)) or dataset.spot_at(lon, lat)


def _towns(dataset: Dataset) -> dict[tuple[float, float], Spot]:
    if dataset not in _TOWNS:
        region = dataset.study_region
        table = places(region).drop_duplicates(["lon", "lat"])
        _TOWNS[dataset] = {
            (town.lon, town.lat): Spot(town.lon, town.lat, f"{town.name}, {town.state}")
            for town in table[region.contains(table.lon, table.lat)].itertuples()
        }
    return _TOWNS[dataset]


def _plain(text: str) -> str:
    """Lower case, without accents or punctuation, and with one spelling of Saint."""
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    words = re.findall(r"\w+", "".join(letters).casefold())
    return " ".join("saint" if word == "st" and len(words) > 1 else word for word in words)
