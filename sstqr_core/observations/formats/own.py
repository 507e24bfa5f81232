"""What has to be worked out about a user's own table: its columns, its unit and its time step."""

import re

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations import fields, units
from sstqr_core.observations.request import Request
from sstqr_core.observations.titles import USUAL, key_of
from sstqr_core.tabular import LoadedTable, UnreadTable

_MOST_DATES_IN_A_YEARLY_TABLE = 4


def with_named_columns(sheet: UnreadTable, columns: dict[str, str]) -> UnreadTable:
    """The columns that the user named take their roles, from any others that had them."""
    chosen = {key_of(title): role for role, title in columns.items() if key_of(title) in sheet.keys}
    return sheet.renamed({role: f"other_{role}" for role in chosen.values()} | chosen)


def with_usual_columns(sheet: UnreadTable) -> UnreadTable:
    for role, patterns in USUAL.items():
        for pattern in patterns:
            if role in sheet.keys or (role == "site" and sheet.keys >= set(fields.CODE_KEYS)):
                break
            found = sorted(key for key in sheet.keys if re.fullmatch(pattern, key[:80]))
            if len(found) > 1 and role in ("site", "lon", "lat", "year", "value"):
                raise SSTQRError(
                    f"{sheet.name} has several columns that could be the {role}: "
                    f"{', '.join(found)}. Choose one, as in --columns {role}={found[0]}."
                )
            sheet = sheet.renamed(dict.fromkeys(found[:1], role))
    if not sheet.keys & {"date", "year"}:
        sheet = sheet.renamed({"day" if "day" in sheet.keys else "hour": "date"})
    return sheet


def missing(keys: set[str]) -> list[str]:
    keys = keys | ({"site"} if keys >= set(fields.CODE_KEYS) else set())
    keys |= {"year"} if "date" in keys else set()
    return [key for key in ("site", "year", "value") if key not in keys]


def is_daily(sheet: UnreadTable) -> bool:
    if "year" not in sheet.keys or sheet.keys >= {"month", "day"}:
        return True
    if "date" not in sheet.keys:
        return False
    # A yearly table may give the date of its maximum.
    cells = next(sheet.chunks({"site", "year", "date", "value"})).cells.astype(str)
    return cells.groupby("year")["date"].nunique().max() > _MOST_DATES_IN_A_YEARLY_TABLE and (
        "site" not in cells or cells.duplicated(["site", "year"]).mean() > 0.5
    )


def averaging_hours(title: str) -> int | None:
    found = re.search(r"(?<![0-9])([18])_?h|mda([18])", key_of(title))
    return int(found[1] or found[2]) if found else None


def unit_of(table: LoadedTable, sites: pd.DataFrame, request: Request) -> str:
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
