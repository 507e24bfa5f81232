"""Plain numbers and text, from any of pandas' kinds of column."""

import unicodedata
from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from sstqr_core.errors import SSTQRError


def flattened(table: Any, needed: Sequence[str], what: str) -> pd.DataFrame:
    """``table`` numbered from zero, with a column for each named index that has none."""
    if not isinstance(table, pd.DataFrame):
        raise SSTQRError(
            f"{what} must be a DataFrame with the columns {', '.join(needed)}, not a "
            f"{type(table).__name__}."
        )
    if levels := [name for name in table.index.names if name and name not in table.columns]:
        table = table.reset_index(levels)
    repeated = table.columns[table.columns.duplicated()]
    for title in repeated.intersection(list(needed)):
        if table[title].T.astype(str).nunique().max() > 1:
            raise SSTQRError(f"{what} have two different columns named {title}. Remove one.")
    return table.loc[:, ~table.columns.duplicated()].reset_index(drop=True)


def text_of(cell: Any) -> str:
    """Without the ``.0`` that a whole number gains in a column with a blank; "" for a blank."""
    if pd.api.types.is_scalar(cell) and pd.isna(cell):
        return ""
    if isinstance(cell, float | np.floating) and float(cell).is_integer():
        return str(int(cell))
    text = cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)
    # An accent can be written in two ways that look the same.
    return unicodedata.normalize("NFC", text.strip())


def texts(column: pd.Series) -> pd.Series:
    codes, distinct = pd.factorize(column.astype(object))
    # A blank has the code -1, which takes the last entry.
    return pd.Series(np.array([*map(text_of, distinct), ""], object)[codes], column.index, object)


def floats(column: pd.Series) -> pd.Series:
    """NaN where blank. Text that is no number is refused."""
    if column.dtype.kind in "fiu":
        return pd.Series(column.to_numpy(float, na_value=np.nan), column.index)
    written = texts(column)
    numbers = pd.to_numeric(written, errors="coerce").astype(float)
    if (wrong := numbers.isna() & ~written.str.lower().isin(("", "na", "nan"))).any():
        raise SSTQRError(
            f"In row {wrong.idxmax() + 1}, {column.name} {written[wrong].iloc[0][:40]!r} is not "
            "a number. Correct it, or pass the table through read_observations."
        )
    return numbers


def calendar_years(column: pd.Series) -> pd.Series:
    """Numbers stay as they are. A date or a period gives the year that it lies in."""
    if column.dtype.kind in "fiu":
        return floats(column)
    codes, distinct = pd.factorize(column.astype(object))
    years = np.array([*map(_year_of, distinct), None], object)[codes]
    return floats(pd.Series(years, column.index, object, column.name))


def _year_of(cell: Any) -> Any:
    if isinstance(cell, str) and cell[:4].isdigit() and cell[4:5] == "-" and len(cell) >= 10:
        date = pd.to_datetime(cell, format="ISO8601", errors="coerce")
        return cell if pd.isna(date) else date.year
    return cell if isinstance(cell, Real) else getattr(cell, "year", cell)
