"""The nation, and its states, metro areas and counties. Each is a group of counties."""

from dataclasses import dataclass, field
from functools import cache, lru_cache

import numpy as np
import pandas as pd
import shapely

from sstqr_core.files import shipped
from sstqr_core.geography.atlas import outlines
from sstqr_core.geography.covariates import world_people
from sstqr_core.geography.named import STATE_CODES
from sstqr_core.geography.region import Region

AREA_KINDS = ("nation", "state", "metro", "county")
_POSTAL = {code: postal for postal, code in STATE_CODES.items()}
# Falls Church is too small for the atlas to have kept. It is drawn as a disc, in degrees.
_DOT = 0.013


@dataclass(frozen=True)
class Area:
    kind: str
    """One of `AREA_KINDS`, or ``polygon`` for a user's own."""
    code: str
    name: str
    """Such as "Texas", "Harris County, TX" or "Denver-Aurora-Lakewood, CO"."""
    state: str = ""
    """Its postal code; several are joined by hyphens."""
    people: int = 0
    lon: float = 0
    """Of the mean position of its people."""
    lat: float = 0
    counties: tuple[str, ...] = field(default=(), repr=False, compare=False)
    polygon: shapely.Geometry | None = field(default=None, repr=False, compare=False)

    @property
    def id(self) -> str:
        """Such as ``county-48201``. A county and a metro area can have the same code."""
        return f"{self.kind}-{self.code}"

    @property
    def outline(self) -> shapely.Geometry:
        """In degrees."""
        if self.polygon is not None:
            return self.polygon
        if self.kind in ("nation", "state"):
            parts = _outlines("states")[sorted({code[:2] for code in self.counties})]
        else:
            parts = _outlines("counties")[list(self.counties)]
        return parts.iloc[0] if len(parts) == 1 else shapely.union_all(parts.to_numpy())

    def is_in(self, region: Region) -> bool:
        """Whether the region's map covers any of the people of this area of the US."""
        return not _counties_in(region).isdisjoint(self.counties)


@cache
def residents() -> pd.DataFrame:
    """``county``, ``lon``, ``lat`` and ``people``: a home or two for a ZIP area in a county."""
    table = _zip_areas()
    lon, lat = (table.lon + table.east / 100).round(2), (table.lat + table.north / 100).round(2)
    return table[["county", "people"]].assign(lon=lon, lat=lat)


def everyone() -> pd.DataFrame:
    """``lon``, ``lat`` and ``people``: `residents`, and the towns of the rest of the world."""
    world = pd.DataFrame(dict(zip(("lon", "lat", "people"), world_people(), strict=True)))
    positions = (np.rint(100 * (each.lon + 1j * each.lat)) for each in (world, _zip_areas()))
    return pd.concat([residents()[world.columns], world[~np.isin(*positions)]], ignore_index=True)


@cache
def areas_of(kind: str) -> tuple[Area, ...]:
    """All of one of `AREA_KINDS`, in the order of their codes."""
    counties = _counties()
    if kind == "nation":
        counties = counties[counties.state != STATE_CODES["PR"]]
    groups = counties.groupby(kind)
    sums = groups[["people", "east", "north"]].sum()
    names, codes, areas = _names(kind), counties.county.to_numpy(), []
    for code, people, east, north in sums.itertuples():
        members = tuple(codes[groups.indices[code]])
        state = _POSTAL.get(code, "") if kind in ("nation", "state") else names[code].split()[-1]
        centre = round(east / people, 3), round(north / people, 3)
        areas.append(Area(kind, code, names[code], state, people, *centre, counties=members))
    return tuple(areas)


def areas_on(region: Region, kind: str) -> tuple[Area, ...]:
    """Those of `areas_of` that the region's map covers, wholly or in part."""
    return tuple(area for area in areas_of(kind) if area.is_in(region))


def find_area(id: str) -> Area | None:
    """The one with that `Area.id`, in any letter case."""
    kind, _, code = id.lower().partition("-")
    listed = areas_of(kind) if kind in AREA_KINDS else ()
    return next((area for area in listed if area.code == code.upper()), None)


@lru_cache(16)
def residents_in(region: Region) -> np.ndarray:
    """Which rows of `residents` its map covers."""
    rows = residents()
    if region.codes:
        return rows.county.str.startswith(region.codes).to_numpy(bool)
    return region.covers(rows.lon, rows.lat)


@cache
def _zip_areas() -> pd.DataFrame:
    return pd.read_csv(shipped("areas", "residents.csv.gz"), dtype={"county": str})


@lru_cache(16)
def _counties_in(region: Region) -> frozenset[str]:
    return frozenset(residents().county[residents_in(region)].unique())


@cache
def _counties() -> pd.DataFrame:
    """With the code of each county's area of every kind, and sums over its residents."""
    rows = residents()
    # The far Aleutians are across the date line from the rest of Alaska.
    east = np.where(rows.lon > 0, rows.lon - 360, rows.lon) * rows.people
    sums = rows.assign(east=east, north=rows.lat * rows.people).groupby("county").sum()
    table = pd.read_csv(shipped("areas", "counties.csv.gz"), dtype=str).join(sums, on="code")
    return table.assign(nation="US", state=table.code.str[:2], county=table.code)


def _names(kind: str) -> dict[str, str]:
    if kind == "nation":
        return {"US": "United States"}
    if kind == "county":
        table = _counties()
        table = table.assign(name=table.name + ", " + table.state.map(_POSTAL))
    elif kind == "metro":
        table = pd.read_csv(shipped("areas", "metros.csv.gz"), dtype=str)
    else:
        table = outlines("states")
    return dict(zip(table.code, table.name, strict=True))


@cache
def _outlines(layer: str) -> pd.Series:
    known = outlines(layer).set_index("code").outline  # type: ignore[arg-type]
    missing = [area for area in areas_of("county") if area.code not in known.index]
    dots = {area.code: shapely.Point(area.lon, area.lat).buffer(_DOT, 4) for area in missing}
    return pd.concat([known, pd.Series(dots)]) if layer == "counties" else known
