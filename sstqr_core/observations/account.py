"""What became of every row."""

from collections import Counter
from dataclasses import dataclass, field
from typing import SupportsInt

import numpy as np
import pandas as pd

from sstqr_core.observations.understanding import TableUnderstanding
from sstqr_core.tabular import LoadedTable


@dataclass
class RowAccount:
    """Counts the rows read and those dropped, by reason, so that read = dropped + kept."""

    rows_read: int = 0
    dropped: Counter[str] = field(default_factory=Counter)
    remarks: list[str] = field(default_factory=list)
    tables: list[TableUnderstanding] = field(default_factory=list)
    facts: dict[str, str] = field(default_factory=dict)
    """The facts of the table that is being read, for its reader to add to."""
    places: dict[str, tuple[float, float]] = field(default_factory=dict)
    """The sites placed so far, which can be shown even if the read is refused."""
    spellings: dict[tuple, str] = field(default_factory=dict)
    """How each site is written, by its position and its name in lower case."""
    is_simulated: bool = False

    def add_places(self, rows: pd.DataFrame) -> None:
        placed = np.isfinite(rows["lon"].to_numpy() + rows["lat"].to_numpy())
        site, lon, lat = (rows[key].to_numpy()[placed].tolist() for key in ("site", "lon", "lat"))
        self.places.update(zip(site, zip(lon, lat, strict=True), strict=True))

    def count(self, dropped: SupportsInt, reason: str) -> None:
        if int(dropped):
            self.dropped[reason] += int(dropped)

    def drop(self, rows: pd.DataFrame, unwanted: pd.Series, reason: str) -> pd.DataFrame:
        self.count(unwanted.sum(), reason)
        return rows.loc[~unwanted.astype(bool)]

    def drop_cells(self, table: LoadedTable, unwanted: pd.Series | np.ndarray, reason: str) -> None:
        if unwanted.any():
            table.cells = self.drop(table.cells, unwanted, reason)

    def add_remarks_of(self, table: LoadedTable) -> None:
        self.remarks += [f"{table.name}: {remark}" for remark in table.remarks]

    def drops(self) -> list[str]:
        return [f"Dropped {count:,}: {reason}." for reason, count in self.dropped.items()]

    def lines(self, kept: pd.DataFrame, metric: str) -> list[str]:
        """The account in sentences, as ``attrs["account"]`` holds it."""
        first, last = kept["year"].min(), kept["year"].max()
        span = f"{first:g}" if first == last else f"{first:g}-{last:g}"
        return [
            f"Read {counted(self.rows_read, 'row')}.",
            *self.drops(),
            f"Kept {counted(len(kept), 'row')} of {metric} in ppb: "
            f"{counted(kept['site'].nunique(), 'site')}, {span}.",
            *dict.fromkeys(self.remarks),
        ]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
