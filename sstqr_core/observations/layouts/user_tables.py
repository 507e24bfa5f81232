"""What has to be worked out about a user's own table: its columns, its unit and its time step."""

import re

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations.columns import fields, units
from sstqr_core.observations.columns.titles import ROLE_PATTERNS, key_of
from sstqr_core.observations.request import ReadRequest
from sstqr_core.tabular import LoadedTable, UnreadTable

_MOST_DATES_IN_A_YEARLY_TABLE = 4


def with_named_columns(table: UnreadTable, columns: dict[str, str]) -> UnreadTable:
    """The columns that the user named take their roles, from any others that had them."""
    chosen = {key_of(title): role for role, title in columns.items() if key_of(title) in table.keys}
    return table.renamed({role: f"other_{role}" for role in chosen.values()} | chosen)


def with_usual_columns(table: UnreadTable) -> UnreadTable:
    """Give each role that is still vacant to the column whose title usually means it."""
    for role, patterns in ROLE_PATTERNS.items():
        for pattern in patterns:
            if role in table.keys or (role == "site" and table.keys >= set(fields.CODE_KEYS)):
                break
            found = sorted(key for key in table.keys if re.fullmatch(pattern, key[:80]))
            if len(found) > 1 and role in ("site", "lon", "lat", "year", "value"):
                raise SSTQRError(
                    f"{table.name} has several columns that could be the {role}: "
                    f"{', '.join(found)}. Choose one, as in --columns {role}={found[0]}."
                )
            table = table.renamed(dict.fromkeys(found[:1], role))
    if not table.keys & {"date", "year"}:
        table = table.renamed({"day" if "day" in table.keys else "hour": "date"})
    return table


def missing(keys: set[str]) -> list[str]:
    """The roles that a table must have and these keys do not fill."""
    keys = keys | ({"site"} if keys >= set(fields.CODE_KEYS) else set())
    keys |= {"year"} if "date" in keys else set()
    return [key for key in ("site", "year", "value") if key not in keys]


def is_daily(table: UnreadTable) -> bool:
    """Whether the rows are days or hours, rather than years."""
    if "year" not in table.keys or table.keys >= {"month", "day"}:
        return True
    if "date" not in table.keys:
        return False
    # A yearly table may give the date of its maximum.
    cells = next(table.chunks({"site", "year", "date", "value"})).cells.astype(str)
    return cells.groupby("year")["date"].nunique().max() > _MOST_DATES_IN_A_YEARLY_TABLE and (
        "site" not in cells or cells.duplicated(["site", "year"]).mean() > 0.5
    )


def averaging_hours(title: str) -> int | None:
    """The averaging time, 1 or 8 hours, if a title such as "MDA8" or "O3 1-hour" gives one."""
    found = re.search(r"(?<![0-9])([18])_?h|mda([18])", key_of(title))
    return int(found[1] or found[2]) if found else None


def unit_of(table: LoadedTable, sites: pd.DataFrame, request: ReadRequest) -> str:
    """The unit of the values that have none beside them."""
    title = table.titles["value"]
    stated = units.unit_named(title) or units.unit_named(str(table.attrs.get("unit", "")))
    in_column = set(map(units.unit_named, table.distinct(["unit"])[0].text("unit"))) - {""}
    declared = {stated, request.unit or ""} - {""}
    if declared and len(declared | in_column) > 1:
        raise SSTQRError(
            f"{table.name} is said to be in {' and in '.join(sorted(declared | in_column))}. Make "
            "the title of its values, its unit column and --unit agree."
        )
    if declared or len(in_column) == 1:
        return (declared or in_column).pop()
    if in_column:
        return ""
    # Micrograms and ppb are too alike in size to be told apart by the values.
    if units.MICROGRAMS in units.units_in(table.surrounding_text):
        cause = "mentions µg/m³ in a title or note"
    elif key_of(title) != "value" and (sites["lon"] > -50).any() and "unit" not in table:
        cause = f"gives no unit for {title!r}, and outside the Americas it is often µg/m³"
    else:
        if "metric" not in table:
            table.remarks.append("No unit is given: the values are taken as ppb (see --unit).")
        return "ppb"
    raise SSTQRError(f"{table.name} {cause}. Give --unit ug/m3, ppb or ppm.")
