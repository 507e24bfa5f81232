"""What a table says that it holds. Columns come before ``attrs``, which a merge drops."""

import re

import pandas as pd

from sstqr_core.errors import SSTQRError, warn
from sstqr_core.observations.columns import units
from sstqr_core.observations.columns.titles import key_of
from sstqr_core.observations.metrics import METRICS, metric_named
from sstqr_core.observations.schema.dtypes import texts

_YES = {"true", "t", "yes", "y", "1", "simulated"}
_NO = {"false", "f", "no", "n", "0", ""}
_CONCENTRATION = re.compile(r"(?i)/|\bper\b|\bpp[a-z]|m.?-?[3³]|aqi")


def columns_for(table: pd.DataFrame, key: str) -> list[pd.Series]:
    """As text. A merge of two tables that both have a column leaves it as ``_x`` and ``_y``."""
    return [
        texts(table[title])
        for title in table.columns
        if key_of(re.sub("_[xy]$", "", str(title))) == key
    ]


def declared_metric(table: pd.DataFrame, default: str) -> str:
    written = {name.lower() for column in columns_for(table, "metric") for name in set(column)}
    known = sorted(written & set(METRICS))
    others = sorted(written - {"", *known})
    if len(known) > 1 or (known and others):
        raise SSTQRError(
            f"These observations are of more than one metric: {', '.join([*known, *others][:4])}. "
            "Keep the rows of one."
        )
    noted = metric_named(table.attrs.get("metric", known[0] if known else default)).name
    metric = known[0] if known else noted
    if metric != noted:
        warn(f"The metric column says {metric} and attrs say {noted}. The column counts.")
    elif others:
        warn(
            f"The metric column says {others[0][:40]!r}, which is none of {', '.join(METRICS)}. "
            f"The values are taken as {metric}."
        )
    elif known and "" in written:
        warn(f"Some rows name no metric. They are taken as {metric}, like the others.")
    return metric


def is_simulated(table: pd.DataFrame) -> bool:
    """One simulated row makes the whole table so."""
    written = {word.lower() for column in columns_for(table, "simulated") for word in set(column)}
    if unclear := sorted(written - _YES - _NO):
        warn(f"The simulated column says {unclear[0][:40]!r}, not true or false. It is ignored.")
    return bool(written & _YES or table.attrs.get("simulated"))


def row_caveats(table: pd.DataFrame) -> pd.Series:
    joined = pd.Series("", table.index, object)
    for column in columns_for(table, "caveat"):
        joined = (joined + "; " + column).str.strip("; ")
    return joined.astype(object)


def ppb_per_value(table: pd.DataFrame, values: pd.Series) -> pd.Series | None:
    """The factor that makes ppb of each value, or None if no column or attribute names a unit."""
    noted = pd.Series(str(table.attrs.get("unit", "")), table.index, object)
    written = next(iter(columns_for(table, "unit")), noted)
    written = written.mask(written == "", noted)
    named = written.map({text: units.unit_named(text) for text in written.unique()})
    for text in written[(named == "") & (written != "")].unique():
        if _CONCENTRATION.search(text):
            raise SSTQRError(
                f"The unit {text[:40]!r} is not ppb, ppm or µg/m³. Convert the values."
            )
    if (named == "").all():
        return None
    in_ppm = named == "ppm"
    if in_ppm.any() and values[in_ppm].median() > 1:
        warn("The unit is given as ppm, but no air holds that much. The values are taken as ppb.")
        named = named.mask(in_ppm, "ppb")
    if (named == units.MICROGRAMS).any():
        warn(
            f"Converted at {units.MICROGRAMS_PER_PPB} µg/m³ to 1 ppb (20 °C). For another "
            "temperature, pass the table through read_observations."
        )
    # A blank beside one unit means that unit; beside several, it means ppb.
    stated = set(named) - {""}
    named = named.mask(named == "", stated.pop() if len(stated) == 1 else "ppb")
    return named.map(units.ppb_per).astype(float)
