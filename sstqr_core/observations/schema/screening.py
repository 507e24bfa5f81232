"""Columns that say a row is not ozone, not valid or not a whole year, as a reader sees them."""

from collections.abc import Iterator

import pandas as pd

from sstqr_core.errors import SSTQRError, warn
from sstqr_core.observations import caveats
from sstqr_core.observations.account import counted
from sstqr_core.observations.columns import pollutants, roles, validity
from sstqr_core.observations.layouts.own.column import SampledColumn
from sstqr_core.observations.schema.dtypes import texts


def usable_rows(table: pd.DataFrame) -> pd.Series:
    """False for a row of another pollutant, or one flagged invalid. Each kind is counted."""
    usable = pd.Series(True, table.index)
    for column, cells in _titled(table, *roles.PATTERNS["pollutant"]):
        others = [kind for kind in column.kinds if _is_another_quantity(kind)]
        usable &= ~_left_out(cells.isin(others), column, others, "not ozone")
    for column, cells in _titled(table, *roles.PATTERNS["flag"], roles.YES_OR_NO_FLAG):
        bad = [kind for kind in column.kinds if validity.verdict(column.title, kind) is False]
        usable &= ~_left_out(cells.isin(bad), column, bad, "invalid")
    if not usable.any():
        raise SSTQRError("Every row is either invalid or not ozone. Give valid values of ozone.")
    return usable


def percentages(table: pd.DataFrame) -> pd.Series | None:
    """How much of its year each value covers, if a column says; NaN where it does not."""
    for column, cells in _titled(table, *roles.PATTERNS["coverage"]):
        share = pd.to_numeric(cells.str.rstrip("% "), errors="coerce").astype(float)
        if share.notna().any() and column.mostly(validity.is_share):
            # A column of fractions has 1 for a whole season, and any has a negative for unknown.
            return share.where(share >= 0) * (100 if share.max() <= 1 else 1)
    return None


def with_short_years_marked(rows: pd.DataFrame, percent: pd.Series) -> pd.DataFrame:
    is_marked = rows["caveat"].str.contains(caveats.INCOMPLETE)
    return caveats.add(rows, caveats.INCOMPLETE, (percent < validity.ENOUGH_PERCENT) & ~is_marked)


def _titled(table: pd.DataFrame, *patterns: str) -> Iterator[tuple[SampledColumn, pd.Series]]:
    for title in table.columns:
        if any(map(SampledColumn(str(title), []).is_titled, patterns)):
            cells = texts(table[title])
            yield SampledColumn(str(title), list(cells.unique())), cells


def _is_another_quantity(cell: str) -> bool:
    return pollutants.is_quantity(cell) and not pollutants.is_ozone(cell)


def _left_out(unwanted: pd.Series, column: SampledColumn, kinds: list[str], why: str) -> pd.Series:
    if unwanted.any():
        said = f"the column {column.title!r} says {', '.join(kind[:40] for kind in kinds[:4])}"
        if unwanted.all():
            raise SSTQRError(
                f"Every row is {why}: {said}. Give valid values of ozone, or remove that column "
                "if it is about something else."
            )
        warn(f"Left out {counted(unwanted.sum(), 'row')} as {why}: {said}.")
    return unwanted
