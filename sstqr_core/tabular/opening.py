"""Each table of a source, with its columns known by key and loaded on demand."""

import os
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.files import PathLike
from sstqr_core.tabular import blocks, limits
from sstqr_core.tabular.cells import LoadedTable
from sstqr_core.tabular.containers import tables_in
from sstqr_core.tabular.hints import TableHints
from sstqr_core.tabular.splitting import DelimitedText, find_header
from sstqr_core.tabular.text import TextFile
from sstqr_core.tabular.unpacking import unpack

_MOST_CELLS_SAMPLED = 100_000


@dataclass(frozen=True)
class Stacking:
    """How to make a wide table long: each cell of some columns becomes a row of its own."""

    label_key: str
    labels: list[str]
    """What the columns stand for, such as years. They fill the new column ``label_key``."""
    columns: dict[str, list[str]]
    """By the key of each other new column, the keys of those that fill it, one for each label."""
    titles: dict[str, str]
    """The titles of those new columns."""

    @property
    def stacked_keys(self) -> set[str]:
        return {key for keys in self.columns.values() for key in keys}


@dataclass(frozen=True)
class UnreadTable:
    """A table whose header is known and whose rows are not yet read."""

    name: str
    titles: list[str]
    column_keys: list[str]
    """The key of each title, in the same order."""
    body: DelimitedText | pd.DataFrame
    is_one_of_several: bool = False
    """Whether it is one sheet of a workbook that has more, which need not all be data."""
    stacking: Stacking | None = None

    @property
    def keys(self) -> set[str]:
        if (stacking := self.stacking) is None:
            return set(self.column_keys)
        new = {stacking.label_key, *stacking.columns}
        return set(self.column_keys) - stacking.stacked_keys | new

    @property
    def encoding(self) -> str:
        """Empty unless the table is text."""
        is_text = isinstance(self.body, DelimitedText)
        return self.body.text.encoding.removesuffix("-sig") if is_text else ""

    def lines_above(self) -> list[str]:
        return self.body.lines_above() if isinstance(self.body, DelimitedText) else []

    def first_columns(self, count: int) -> list[list[str]]:
        """The text of each column in about the first ``count`` rows."""
        count = min(count, max(_MOST_CELLS_SAMPLED // max(len(self.titles), 1), 5))
        if isinstance(self.body, DelimitedText):
            rows = self.body.first_rows(count)
            return [[row[place].strip() for row in rows] for place in range(len(self.titles))]
        keys = list(map(str, range(len(self.titles))))
        cells = self.body.iloc[:count].set_axis(keys, axis=1)
        table = LoadedTable(self.name, cells, dict.fromkeys(keys, ""), "row")
        return [table.text(key).tolist() for key in keys]

    def renamed(self, new_keys: dict[str, str]) -> "UnreadTable":
        return replace(self, column_keys=[new_keys.get(key, key) for key in self.column_keys])

    def load(self, wanted: Collection[str] | None = None) -> LoadedTable:
        """Read the wanted columns, or every column that has a title."""
        *earlier, last = self.chunks(wanted)
        last.cells = pd.concat([table.cells for table in (*earlier, last)])
        return last

    def chunks(self, wanted: Collection[str] | None = None) -> Iterator[LoadedTable]:
        """Like `load`, a few rows at a time. Notes below the rows come with the last."""
        if self.stacking is None:
            yield from self._chunks(wanted)
            return
        wanted = None if wanted is None else {*wanted, *self.stacking.stacked_keys}
        for table in self._chunks(wanted):
            yield from _stacked(table, self.stacking)

    def _chunks(self, wanted: Collection[str] | None) -> Iterator[LoadedTable]:
        positions: dict[str, int] = {}
        # A second column with the same key is read too, to check that it says the same.
        repeats: dict[str, str] = {}
        for position, key in enumerate(self.column_keys):
            if key in positions:
                repeats[f"{key} {position}"] = key
                positions[f"{key} {position}"] = position
            elif key and (wanted is None or key in wanted):
                positions[key] = position
        titles = {key: self.titles[place] for key, place in positions.items() if key not in repeats}
        count = 0
        for table in self._tables(positions, titles):
            for repeat, key in repeats.items():
                if not table.cells.pop(repeat).astype(str).equals(table.cells[key].astype(str)):
                    raise SSTQRError(
                        f"{self.name} has two columns for {key!r}: {titles[key]!r} and "
                        f"{self.titles[positions[repeat]]!r}. Remove or rename one."
                    )
            count += len(table.cells)
            limits.check_rows(count, self.name)
            if count:
                yield table
        if not count:
            raise SSTQRError(f"{self.name} has a header and no rows. Give a table with data in it.")

    def _tables(self, positions: dict[str, int], titles: dict[str, str]) -> Iterator[LoadedTable]:
        if isinstance(self.body, pd.DataFrame):
            cells = self.body.iloc[:, list(positions.values())].set_axis(list(positions), axis=1)
            cells = cells.set_axis(range(1, len(cells) + 1))
            attrs, cells.attrs = dict(self.body.attrs), {}
            for start in range(0, len(cells), blocks.CHUNK_ROWS):
                part = cells.iloc[start : start + blocks.CHUNK_ROWS]
                yield LoadedTable(self.name, part, titles, "row", attrs)
            return
        above = self.body.lines_above()
        for cells, notes in self.body.split(positions):
            table = LoadedTable(self.name, cells, titles, "line", lines_above=above)
            table.surrounding_text = " ".join([*above, *(cell for _, row in notes for cell in row)])
            if notes:
                table.remarks.append(f"The text from line {notes[0][0]} on is not data; skipped.")
            if self.body.text.encoding_note:
                table.remarks.append(self.body.text.encoding_note)
            yield table


def _stacked(table: LoadedTable, stacking: Stacking) -> Iterator[LoadedTable]:
    width = len(stacking.labels)
    stacked = stacking.stacked_keys
    others = [key for key in table.titles if key not in stacked]
    titles = {key: table.titles[key] for key in others}
    titles |= {stacking.label_key: stacking.label_key} | stacking.titles
    labels = pd.Categorical(stacking.labels)
    step = max(blocks.CHUNK_ROWS // width, 1)
    for start in range(0, len(table.cells), step):
        wide = replace(table, cells=table.cells.iloc[start : start + step])
        row, column = np.divmod(np.arange(len(wide.cells) * width), width)
        cells = pd.DataFrame({key: pd.Categorical(wide.text(key)).take(row) for key in others})
        cells[stacking.label_key] = labels.take(column)
        for new, keys in stacking.columns.items():
            cells[new] = pd.Categorical(np.column_stack([wide.text(key) for key in keys]).ravel())
        cells.index = wide.cells.index.to_numpy()[row] * width + column
        yield replace(table, cells=cells, titles=titles, rows_per_line=width)


def open_tables(source: PathLike | pd.DataFrame, hints: TableHints) -> Iterator[UnreadTable]:
    """Each table in ``source``: one, or one for each file of a zip or sheet of a workbook."""
    if isinstance(source, pd.DataFrame):
        yield _with_header(source, "the DataFrame", hints)
    elif isinstance(source, str | os.PathLike):
        for input_file in unpack(Path(source).expanduser()):
            bodies = tables_in(input_file, hints)
            for body in bodies:
                yield _with_header(body, input_file.name, hints, len(bodies) > 1)
    else:
        raise SSTQRError(f"Cannot read a {type(source).__name__}. Give a path or a DataFrame.")


def _with_header(
    body: TextFile | pd.DataFrame, name: str, hints: TableHints, is_one_of_several: bool = False
) -> UnreadTable:
    if isinstance(body, TextFile):
        name, body = body.name, find_header(body, hints)
        titles = body.titles
    else:
        if levels := [level for level in body.index.names if level and level not in body.columns]:
            body = body.reset_index(levels)
        elif isinstance(body.index, pd.DatetimeIndex) and not body.index.name:
            body = body.reset_index(names="time of the index", allow_duplicates=True)
        titles = [str(title) for title in body.columns]
    return UnreadTable(name, titles, list(map(hints.key_of, titles)), body, is_one_of_several)
