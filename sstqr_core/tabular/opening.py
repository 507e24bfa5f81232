"""Each table of a source, with its columns known by key and loaded on demand."""

import os
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.files import PathLike
from sstqr_core.tabular import limits
from sstqr_core.tabular.cells import LoadedTable
from sstqr_core.tabular.containers import tables_in
from sstqr_core.tabular.hints import TableHints
from sstqr_core.tabular.splitting import DelimitedText, find_header
from sstqr_core.tabular.text import TextFile
from sstqr_core.tabular.unpacking import unpack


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

    @property
    def keys(self) -> set[str]:
        return set(self.column_keys)

    def renamed(self, new_keys: dict[str, str]) -> "UnreadTable":
        return replace(self, column_keys=[new_keys.get(key, key) for key in self.column_keys])

    def load(self, wanted: Collection[str] | None = None) -> LoadedTable:
        """Read the wanted columns, or every column that has a title."""
        *earlier, last = self.chunks(wanted)
        last.cells = pd.concat([table.cells for table in (*earlier, last)])
        return last

    def chunks(self, wanted: Collection[str] | None = None) -> Iterator[LoadedTable]:
        """Like `load`, a few rows at a time. Notes below the rows come with the last."""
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
            yield LoadedTable(self.name, cells, titles, "row", dict(self.body.attrs))
            return
        above = self.body.lines_above()
        for cells, notes in self.body.split(positions):
            table = LoadedTable(self.name, cells, titles, "line")
            table.surrounding_text = " ".join([*above, *(cell for _, row in notes for cell in row)])
            if notes:
                table.remarks.append(f"The text from line {notes[0][0]} on is not data; skipped.")
            if self.body.text.encoding_note:
                table.remarks.append(self.body.text.encoding_note)
            yield table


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
        titles = [str(title) for title in body.columns]
    return UnreadTable(name, titles, list(map(hints.key_of, titles)), body, is_one_of_several)
