"""Find a table's header and separator, and split its rows into cells."""

import csv
import os
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.files import PathLike
from sstqr_core.observations import blocks, limits
from sstqr_core.observations.cells import Table
from sstqr_core.observations.containers import contents
from sstqr_core.observations.text import Text
from sstqr_core.observations.titles import is_familiar, key_of
from sstqr_core.observations.unpacking import unpack
from sstqr_core.tables import unguard

_SEPARATORS = ",;\t|"
_LINES_SEARCHED = 100
Rows = list[tuple[int, list[str]]]


@dataclass(frozen=True)
class Sheet:
    """A table whose header is known and whose rows are not yet read."""

    name: str
    titles: list[str]
    body: Text | pd.DataFrame
    header_line: int = 0
    separator: str = ","
    roles: dict[int, str] = field(default_factory=dict)
    """Keys, by position, that stand in for those of the titles."""
    places: pd.DataFrame | None = None
    is_one_of_several: bool = False
    """Whether it is one sheet of a workbook that has more, which need not all be data."""

    @property
    def _ordered_keys(self) -> list[str]:
        return [self.roles.get(place, key_of(title)) for place, title in enumerate(self.titles)]

    @property
    def keys(self) -> set[str]:
        return set(self._ordered_keys)

    def renamed(self, keys: dict[str, str]) -> "Sheet":
        roles = {place: keys.get(key, key) for place, key in enumerate(self._ordered_keys)}
        return replace(self, roles=roles)

    def load(self, wanted: Collection[str] | None = None) -> Table:
        """Read the wanted columns, or every column that has a title."""
        *earlier, last = self.chunks(wanted)
        last.cells = pd.concat([table.cells for table in (*earlier, last)])
        return last

    def chunks(self, wanted: Collection[str] | None = None) -> Iterator[Table]:
        """The same a few rows at a time. Notes below the rows come with the last."""
        positions: dict[str, int] = {}
        twins: dict[str, str] = {}
        for position, key in enumerate(self._ordered_keys):
            if key in positions:
                twins[f"{key} {position}"] = key
                positions[f"{key} {position}"] = position
            elif key and (wanted is None or key in wanted):
                positions[key] = position
        titles = {key: self.titles[place] for key, place in positions.items() if key not in twins}
        count = 0
        for table in self._tables(positions, titles):
            for twin, key in twins.items():
                if not table.cells.pop(twin).astype(str).equals(table.cells[key].astype(str)):
                    raise SSTQRError(
                        f"{self.name} has two columns for {key!r}: {titles[key]!r} and "
                        f"{self.titles[positions[twin]]!r}. Remove or rename one."
                    )
            count += len(table.cells)
            limits.check_rows(count, self.name)
            if count:
                yield replace(table, places=self.places)
        if not count:
            raise SSTQRError(f"{self.name} has a header and no rows. Give a table with data in it.")

    def _tables(self, positions: dict[str, int], titles: dict[str, str]) -> Iterator[Table]:
        if isinstance(self.body, pd.DataFrame):
            cells = self.body.iloc[:, list(positions.values())].set_axis(list(positions), axis=1)
            cells = cells.set_axis(range(1, len(cells) + 1))
            yield Table(self.name, cells, titles, "row", dict(self.body.attrs))
            return
        above = list(islice(self.body.lines(), self.header_line - 1))
        for cells, notes in self._split(self.body, positions):
            table = Table(self.name, cells, titles, "line")
            table.margins = " ".join([*above, *(cell for _, row in notes for cell in row)])
            if notes:
                table.remarks.append(f"The text from line {notes[0][0]} on is not data; skipped.")
            if self.body.doubt:
                table.remarks.append(self.body.doubt)
            yield table

    def _split(self, text: Text, positions: dict[str, int]) -> Iterator[tuple[pd.DataFrame, Rows]]:
        done = self.header_line
        if text.is_large:
            layout = (self.header_line, self.separator, len(self.titles), positions)
            for frame, is_last in blocks.regular_chunks(text, *layout):
                done = frame.index[-1]
                yield frame, []
                if is_last:
                    return
        rows: dict[int, list[str]] = {}
        notes: Rows = []
        columns = list(positions.values())
        for line, row in self._rows(text, done):
            notes.append((line, row))
            if _could_be_footnote(row):
                continue
            if len(rows) >= blocks.CHUNK_ROWS:
                yield pd.DataFrame(list(rows.values()), list(rows), list(positions), object), []
                rows = {}
            # Data follows, so these were not footnotes after all.
            for number, cells in notes:
                self._check_width(number, cells)
                rows[number] = [cells[position] for position in columns]
            notes.clear()
        yield pd.DataFrame(list(rows.values()), list(rows), list(positions), object), notes

    def _rows(self, text: Text, done: int) -> Iterator[tuple[int, list[str]]]:
        lines = islice(text.lines(), done, None)
        reader = csv.reader(lines, delimiter=self.separator, skipinitialspace=True)
        start = done + 1
        try:
            for row in reader:
                end = done + reader.line_num
                if end > start and self._swallows_rows(row):
                    raise csv.Error
                # Files joined end to end repeat their header.
                if any(map(str.strip, row)) and row[: len(self.titles)] != self.titles:
                    yield start, row
                start = end + 1
        except csv.Error:
            raise SSTQRError(
                f"{self.name}, line {start}: a quotation mark is never closed. Close or remove it."
            ) from None

    def _swallows_rows(self, row: list[str]) -> bool:
        return any(
            line.count(self.separator) >= max(len(self.titles) - 1, 2)
            for cell in row
            for line in cell.splitlines()[1:]
        )

    def _check_width(self, line: int, row: list[str]) -> None:
        width = len(self.titles)
        if len(row) < width or any(map(str.strip, row[width:])):
            raise SSTQRError(
                f"{self.name}, line {line}: {len(row)} cells under a header of {width}. Check that "
                f"the file is not cut off, and quote any cell that holds {self.separator!r}."
            )


def open_sheets(source: PathLike | pd.DataFrame, named: Collection[str] = ()) -> Iterator[Sheet]:
    """Each table in ``source``. Titles that the user ``named`` help to find its header."""
    if isinstance(source, pd.DataFrame):
        yield _of_frame(source, "the DataFrame")
    elif isinstance(source, str | os.PathLike):
        for member in unpack(Path(source).expanduser()):
            bodies = contents(member)
            for body in bodies:
                if isinstance(body, Text):
                    sheet = _find_header(body, set(map(key_of, named)))
                    yield replace(sheet, is_one_of_several=len(bodies) > 1)
                else:
                    yield _of_frame(body, member.name)
    else:
        raise SSTQRError(f"Cannot read a {type(source).__name__}. Give a path or a DataFrame.")


def _of_frame(frame: pd.DataFrame, name: str) -> Sheet:
    if levels := [level for level in frame.index.names if level and level not in frame.columns]:
        frame = frame.reset_index(levels)
    return Sheet(name, [str(title) for title in frame.columns], frame)


def _find_header(text: Text, named: set[str]) -> Sheet:
    """The line and separator that give the most familiar column titles."""
    best, best_score = Sheet(text.name, [], text, 1), (0, 0)
    for number, line in enumerate(islice(text.lines(), _LINES_SEARCHED), start=1):
        for separator in [mark for mark in _SEPARATORS if mark in line] or ",":
            cells = next(
                csv.reader([line[:50_000]], delimiter=separator, skipinitialspace=True), []
            )
            while cells and not cells[-1].strip():
                cells.pop()
            titles = [unguard(cell.strip()) for cell in cells]
            familiar = sum(key in named or is_familiar(key) for key in set(map(key_of, titles)))
            if (familiar, len(titles)) > best_score:
                best = Sheet(text.name, titles, text, number, separator)
                best_score = (familiar, len(titles))
        if best_score[0] >= 5:
            break
    return best


def _could_be_footnote(row: list[str]) -> bool:
    filled = list(islice(filter(str.strip, row), 3))
    return len(filled) < 3 and all(re.search(r"[^\W\d]{3}|^[#*`]", cell) for cell in filled)
