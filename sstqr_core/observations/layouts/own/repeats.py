"""Finds the column that tells apart the rows for one site and time, and asks about it."""

import re
from collections.abc import Collection

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations.layouts.own.screening import quoted
from sstqr_core.tabular import LoadedTable

_NEVER_TELLING = ("value", "caveat", "completeness")


def telling_key(table: LoadedTable, group: pd.Series, skipped: Collection[str]) -> str | None:
    """Of the columns that differ in the most groups of rows, the one with the fewest texts."""
    repeated = group.duplicated(keep=False)
    merits = {}
    for key in table.titles:
        if key not in (*skipped, *_NEVER_TELLING):
            cells = table.text(key)[group.index][repeated]
            codes = pd.Series(pd.factorize(cells)[0], cells.index)
            if splits := int((codes.groupby(group[repeated]).nunique() > 1).sum()):
                is_measured = bool(re.fullmatch(r"-?\d+[.,]\d+", cells.iloc[0]))
                merits[key] = (key == "poc", splits, not is_measured, -int(codes.max()))
    return max(merits, key=merits.__getitem__, default=None)


def question(table: LoadedTable, key: str, time: str, cure: str = "") -> SSTQRError:
    title, kinds = table.titles[key], table.kinds(key)
    return SSTQRError(
        f"{table.name} has a second value for one site and {time}, told apart by the column "
        f'{title!r} ({quoted(kinds)}). Choose the rows to keep, as in --where "{title}={kinds[0]}"'
        f"{cure}."
    )
