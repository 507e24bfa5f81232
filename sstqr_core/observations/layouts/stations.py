"""Lists of stations, which give positions to the files that have none."""

import re

import pandas as pd

from sstqr_core.observations.columns import fields, roles
from sstqr_core.observations.columns.titles import key_of, squashed
from sstqr_core.observations.site_years import FURTHEST_MOVE_DEGREES
from sstqr_core.tabular import LoadedTable, UnreadTable

_CODE_TITLE = re.compile("|".join((*roles.PATTERNS["site"][:-1], "(full)?aqs(id|code)|.*natcode")))


def is_epas(keys: set[str]) -> bool:
    """Whether these are the columns of ``aqs_sites.zip``."""
    is_undated = keys.isdisjoint({"year", "date", "date_local", "dv_year"})
    return keys >= {*fields.CODE_KEYS, "lon", "lat"} and is_undated


def is_eeas(table: UnreadTable) -> bool:
    """The EEA's list has the year in which it was reported, and so looks like measurements."""
    return {"sampling_point_id", "operational_activity_begin"} <= set(map(key_of, table.titles))


def read(tables: list[UnreadTable]) -> pd.DataFrame:
    """``lon``, ``lat``, ``name``, ``site`` and ``is_ambiguous``, by `fields.site_key`.

    A station is found by any of its codes, or else by its name. ``site`` is filled in for the code
    of a sampling point, which is one instrument of that site.
    """
    listed = pd.concat([part for table in tables for part in _by_each_code(table)])
    listed = listed[listed.index != ""].dropna(subset=["lon", "lat"])
    # A name never outranks a code that is spelled the same.
    listed = listed[~(listed["is_name"] & listed.index.isin(listed.index[~listed["is_name"]]))]
    places = listed[["lon", "lat"]].groupby(level=0)
    apart = (places.transform("max") - places.transform("min")).max(axis=1).to_numpy()
    listed["is_ambiguous"] = apart > FURTHEST_MOVE_DEGREES / 10
    listed["is_ambiguous"] &= listed["is_name"] | (apart > FURTHEST_MOVE_DEGREES)
    return listed[~listed.index.duplicated()].drop(columns="is_name")


def _by_each_code(unread: UnreadTable) -> list[pd.DataFrame]:
    titles = dict(zip(unread.column_keys, map(key_of, unread.titles), strict=True))
    is_aqs = unread.keys >= set(fields.CODE_KEYS)
    codes = [k for k, t in titles.items() if k == "site" or _CODE_TITLE.fullmatch(squashed(t))]
    table = unread.load({*(fields.CODE_KEYS if is_aqs else codes), "lon", "lat", "name"})
    place = _positions(table).assign(name=table.text("name"), site="", is_name=False)
    if is_aqs:
        # AQS writes an unknown coordinate as zero.
        place[["lon", "lat"]] = place[["lon", "lat"]].mask(place[["lon", "lat"]] == 0)
        return [place.set_axis(fields.aqs_sites_from_parts(table))]
    parts = []
    for key in [*codes, "name"]:
        is_point = squashed(titles.get(key, "")).startswith("samplingpoint") and key != "site"
        part = place.assign(site=table.text("site") if is_point else "", is_name=key == "name")
        parts.append(part.set_axis(table.text(key).map(fields.site_key)))
    return parts


def _positions(table: LoadedTable) -> pd.DataFrame:
    """A long list may have a few impossible positions, at stations that are not asked for."""
    is_off = (table.numbers("lon").abs() > 180) | (table.numbers("lat").abs() > 90)
    if is_off.mean() < 0.05:
        table.cells = table.cells[~is_off]
    return fields.positions(table)
