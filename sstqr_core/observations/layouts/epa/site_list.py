"""EPA's aqs_sites.zip, which gives coordinates to files that have none."""

import pandas as pd

from sstqr_core.observations.columns import fields
from sstqr_core.tabular import UnreadTable

_COLUMNS = {*fields.CODE_KEYS, "lon", "lat"}


def matches(keys: set[str]) -> bool:
    return keys >= _COLUMNS and keys.isdisjoint({"year", "date", "date_local", "dv_year"})


def read(tables: list[UnreadTable]) -> pd.DataFrame:
    """``lon``, ``lat`` and ``name`` by site."""
    parts = []
    for unread in tables:
        table = unread.load({*_COLUMNS, "name"})
        place = fields.positions(table).assign(name=table.text("name"))
        place = place.set_axis(fields.aqs_sites_from_parts(table))
        parts.append(place[(place[["lon", "lat"]].abs() > 0).all(axis=1)])
    known = pd.concat(parts)
    return known[~known.index.duplicated()]
