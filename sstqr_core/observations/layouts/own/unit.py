"""The unit of the values in anyone's table."""

import re

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations.columns import units
from sstqr_core.observations.columns.titles import key_of
from sstqr_core.observations.request import ReadRequest
from sstqr_core.tabular import LoadedTable

_UNIT_LINE = re.compile(r"(?i)\W*(units?|unit[eé]s?|einheit|unidad(es)?)\b[^,;:=\t]*[,;:=\t]")


def unit_of(
    table: LoadedTable, sites: pd.DataFrame, request: ReadRequest, kinds: list[str]
) -> tuple[str, str]:
    """The unit of the values that have none beside them, and what is known of all, in words.

    ``kinds`` is what other cells say of the values, such as "Ozone (ppm)".
    """
    title = table.titles["value"]
    if other := units.other_unit_in(title):
        raise SSTQRError(f"{table.name} is in {other}. Convert the values to ppb, ppm or µg/m³.")
    in_column = set(map(units.unit_named, table.kinds("unit"))) - {""}
    sources = [(title, f"the title {title!r}"), (str(table.attrs.get("unit", "")), "its attrs")]
    sources += [(request.unit or "", "--unit")]
    if not in_column:
        sources += [(kind, f"the cell {kind!r}") for kind in kinds]
        sources += [(line, "a note") for line in table.lines_above if _UNIT_LINE.match(line)]
    stated = [(text, origin) for text, origin in sources if units.unit_named(text)]
    declared = {units.unit_named(text) for text, _ in stated}
    if declared and len(declared | in_column) > 1:
        origins = [origin for _, origin in stated] + ["its unit column"] * bool(in_column)
        raise SSTQRError(
            f"{table.name} is said to be in {' and in '.join(sorted(declared | in_column))}. Make "
            f"{' and '.join(origins)} agree."
        )
    if in_column:
        told = f"{' and '.join(sorted(in_column))}, from the column {table.titles['unit']!r}"
        return stated[0][0] if stated else "" if len(in_column) > 1 else min(in_column), told
    if stated:
        return stated[0][0], f"{min(declared)}, from {stated[0][1]}"
    # Micrograms and ppb are too alike in size to be told apart by the values.
    if units.MICROGRAMS in units.units_in(table.surrounding_text):
        cause = "mentions µg/m³ in a title or note"
    elif key_of(title) != "value" and (sites["lon"] > -50).any() and not any(table.kinds("unit")):
        cause = f"gives no unit for {title!r}, and outside the Americas it is often µg/m³"
    else:
        if "metric" not in table:
            table.remarks.append("No unit is given: the values are taken as ppb (see --unit).")
        return "ppb", "ppb, as none is given"
    raise SSTQRError(f"{table.name} {cause}. Give --unit ug/m3, ppb or ppm.")
