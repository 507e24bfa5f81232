"""Everything that has a name, with the names that it answers to."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import pandas as pd

from dashboard.data.gazetteer.queries import STATE_ABBREVIATIONS
from sstqr_core.geography import STATE_CODES, Area, Region, Spot

_SMALLEST_CITY = 25_000
# Monitors and regions have no count of people, and rank as places of these sizes do.
_MONITOR_PEOPLE, _REGION_PEOPLE = 2_000, 1_000_000
_SHORT_NAMES = {
    "New York City, NY": "NYC|New York|Big Apple",
    "Los Angeles, CA": "LA",
    "San Francisco, CA": "SF|San Fran|SFO",
    "Washington, DC": "DC",
    "Philadelphia, PA": "Philly|PHL",
    "Las Vegas, NV": "Vegas|LV",
    "New Orleans, LA": "NOLA",
    "Salt Lake City, UT": "SLC|Salt Lake",
    "Oklahoma City, OK": "OKC",
    "Kansas City, MO": "KC|KCMO",
    "Kansas City, KS": "KCK",
    "St. Louis, MO": "STL",
    "St. Petersburg, FL": "St. Pete",
    "Atlanta, GA": "ATL",
    "Austin, TX": "ATX",
    "Houston, TX": "HTX|H-Town",
    "San Antonio, TX": "SATX",
    "Phoenix, AZ": "PHX",
    "Portland, OR": "PDX",
    "Albuquerque, NM": "ABQ",
    "Indianapolis, IN": "Indy",
    "Jacksonville, FL": "JAX",
    "Charlotte, NC": "CLT",
    "Cincinnati, OH": "Cincy",
    "Pittsburgh, PA": "PGH",
    "Milwaukee, WI": "MKE",
    "Minneapolis, MN": "MPLS",
    "Chicago, IL": "Chi-Town",
    "Richmond, VA": "RVA",
    "San Luis Obispo, CA": "SLO",
    "Los Angeles County, CA": "LA County",
    "Orange County, CA": "OC",
    "Miami-Dade County, FL": "Dade County",
    "Prince George's County, MD": "PG County",
    "United States": "US|USA|America|United States of America|Nation",
    # Metro areas go by their ids, since their titles change.
    "metro-19100": "DFW|Metroplex",
    "metro-33460": "Twin Cities|MSP",
    "metro-16980": "Chicagoland",
    "metro-47900": "DMV",
    "metro-47260": "Hampton Roads",
    "metro-41940": "Silicon Valley",
}
_METRO_SHORT_NAMES = {"metro-35620": "NYC", "metro-31080": "LA", "metro-41860": "SF"}
_METRO_SHORT_NAMES |= {"metro-47900": "DC", "metro-37980": "Philly"}
_COUNTY_WORDS = re.compile(
    r"(.+?)(?: (County|Parish|City and Borough|Borough|Census Area|Municipality|Municipio|city))?"
)
_POSTAL = {code: postal for postal, code in STATE_CODES.items()}


class Entry(NamedTuple):
    name: str
    kind: str
    """``town``, ``monitor``, ``region`` or an `Area.kind`."""
    label: str
    """The kind, in words."""
    place: Spot | Area | Region
    people: int
    own_name: str
    """Without its state."""
    country: str = ""
    state: str = ""
    short_names: tuple[str, ...] = ()
    """Typed whole, these beat any other place's name: LA is not Louisiana."""
    other_names: tuple[str, ...] = ()
    loose_names: tuple[str, ...] = ()
    """As `other_names`, but less likely to mean this."""


def town_entries(towns: pd.DataFrame) -> Iterator[Entry]:
    others = towns.get("other_names", pd.Series("", towns.index)).fillna("")
    columns = (towns[name].tolist() for name in ("name", "state", "country", "lon", "lat"))
    rows = zip(*columns, towns.population.tolist(), others.tolist(), strict=True)
    for own_name, state, country, lon, lat, people, other in rows:
        name = f"{own_name}, {state}"
        yield Entry(
            name,
            "town",
            "City" if people >= _SMALLEST_CITY else "Town",
            Spot(lon, lat, name),
            people,
            own_name,
            country,
            state,
            _short_names(name),
            loose_names=tuple(other.split("|")) if other else (),
        )


def area_entry(area: Area) -> Entry:
    own_name = area.name.removesuffix(f", {area.state}")
    label, other, loose = area.kind.capitalize(), [], []
    if area.kind == "state":
        label = {"DC": "Federal district", "PR": "Territory"}.get(area.state, label)
        other = [area.state, *(k for k, v in STATE_ABBREVIATIONS.items() if v == area.state)]
    elif area.kind == "county":
        bare, word = _COUNTY_WORDS.fullmatch(own_name).groups("County")  # type: ignore[union-attr]
        label = "Independent city" if word == "city" else word.capitalize()
        other, loose = [bare], [f"{bare} County"]
    elif area.kind == "metro":
        label, cities = "Metro area", re.split(r"[-/]+", own_name.removeprefix("Urban "))
        other = [" ".join(cities[:count]) for count in range(1, len(cities))]
        other += [f"{cities[0]} metro area", _METRO_SHORT_NAMES.get(area.id, "")]
        loose = cities[1:]
    return Entry(
        area.name,
        area.kind,
        label,
        area,
        area.people,
        own_name,
        "US",
        area.state,
        _short_names(area.name) or _short_names(area.id),
        tuple(other),
        tuple(loose),
    )


def monitor_entry(monitor: Spot) -> Entry:
    site = monitor.site or ""
    state = _POSTAL.get(site[:2], "") if re.fullmatch(r"\d\d-\d{3}-\d{4}", site) else ""
    return Entry(
        f"{monitor.name}, {state}" if state else monitor.name,
        "monitor",
        f"Monitor {site}",
        monitor,
        _MONITOR_PEOPLE,
        monitor.name,
        "US" if state else "",
        state,
        short_names=(site,),
        other_names=(site[3:], site[7:]) if state else (),
    )


def region_entries(kind: str, regions: Iterable[Region]) -> Iterator[Entry]:
    """Those that are not also a state or a county."""
    for region in regions:
        if len(region.codes) > 1:
            yield Entry(region.label, "region", kind, region, _REGION_PEOPLE, region.label)


def _short_names(name: str) -> tuple[str, ...]:
    return tuple(_SHORT_NAMES[name].split("|")) if name in _SHORT_NAMES else ()
