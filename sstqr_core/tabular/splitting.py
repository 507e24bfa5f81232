"""Find a text table's header and separator, and split its rows into cells."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.tabular import blocks
from sstqr_core.tabular.cells import is_total
from sstqr_core.tabular.hints import TableHints
from sstqr_core.tabular.text import TextFile
from sstqr_core.tabular.writing import unguard

_SEPARATORS = ",;\t|"
_LINES_SEARCHED = 100
NumberedRows = list[tuple[int, list[str]]]


@dataclass(frozen=True)
class DelimitedText:
    """A text table whose header line and separator have been found."""

    text: TextFile
    titles: list[str]
    header_line: int = 1
    """Zero if the table has no header, and its titles are the caller's."""
    separator: str = ","

    def lines_above(self) -> list[str]:
        return list(islice(self.text.lines(), max(self.header_line - 1, 0)))

    def first_rows(self, count: int) -> list[list[str]]:
        """The rows in the next ``count`` lines, less any that `split` would skip or refuse."""
        rows, width = [], len(self.titles)
        with suppress(SSTQRError):
            for _, row in self._rows(self.header_line, self.header_line + count):
                if len(row) >= width and not _could_be_footnote(row, width):
                    rows.append(row[:width])
        return rows

    def split(self, positions: dict[str, int]) -> Iterator[tuple[pd.DataFrame, NumberedRows]]:
        """Cells indexed by line, a few rows at a time. Notes below them come with the last."""
        done = self.header_line
        if self.text.is_large:
            shape = (self.header_line, self.separator, len(self.titles), positions)
            for frame, is_last in blocks.regular_chunks(self.text, *shape):
                done = frame.index[-1]
                yield frame, []
                if is_last:
                    return
        rows: dict[int, list[str]] = {}
        notes: NumberedRows = []
        columns = list(positions.values())
        for line, row in self._rows(done):
            notes.append((line, row))
            if _could_be_footnote(row, len(self.titles)):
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

    def _rows(self, done: int, last: int | None = None) -> Iterator[tuple[int, list[str]]]:
        """Each row below line ``done`` that is not blank, with the line on which it starts."""
        lines = islice(self.text.lines(), done, last)
        reader = csv.reader(lines, delimiter=self.separator, skipinitialspace=True)
        start = done + 1
        try:
            for row in reader:
                end = done + reader.line_num
                if end > start and self._quotes_whole_rows(row):
                    raise csv.Error
                # Files joined end to end repeat their header.
                if any(map(str.strip, row)) and row[: len(self.titles)] != self.titles:
                    yield start, row
                start = end + 1
        except csv.Error:
            raise SSTQRError(
                f"{self.text.name}, line {start}: a quotation mark is never closed. "
                "Close or remove it."
            ) from None

    def _quotes_whole_rows(self, row: list[str]) -> bool:
        """Whether a quoted cell holds lines that look like rows: the sign of an unclosed quote."""
        return any(
            line.count(self.separator) >= max(len(self.titles) - 1, 2)
            for cell in row
            for line in cell.splitlines()[1:]
        )

    def _check_width(self, line: int, row: list[str]) -> None:
        width = len(self.titles)
        if len(row) < width or any(map(str.strip, row[width:])):
            raise SSTQRError(
                f"{self.text.name}, line {line}: {len(row)} cells under a header of {width}. "
                f"Check that the file is not cut off, and quote any cell that holds "
                f"{self.separator!r}."
            )


def find_header(text: TextFile, hints: TableHints) -> DelimitedText:
    """The line and separator that give the most known column titles."""
    best, best_score = DelimitedText(text, []), (0, 0)
    for number, line in enumerate(islice(text.lines(), _LINES_SEARCHED), start=1):
        for separator in [mark for mark in _SEPARATORS if mark in line] or ",":
            reader = csv.reader([line[:50_000]], delimiter=separator, skipinitialspace=True)
            cells = next(reader, [])
            if number == 1 and (titles := hints.titles_for(cells)):
                return DelimitedText(text, titles, 0, separator)
            while cells and not cells[-1].strip():
                cells.pop()
            titles = [unguard(cell.strip()) for cell in cells]
            known = sum(map(hints.is_known_key, set(map(hints.key_of, titles))))
            if (known, len(titles)) > best_score:
                best = DelimitedText(text, titles, number, separator)
                best_score = (known, len(titles))
        if best_score[0] >= 5:
            break
    return best


def _could_be_footnote(row: list[str], width: int) -> bool:
    """A footnote fills at most two cells, with words or a mark. A short total counts as one."""
    if len(row) < width and is_total(row[0]):
        return True
    filled = list(islice(filter(str.strip, row), 3))
    return len(filled) < 3 and all(re.search(r"[^\W\d]{3}|^[#*`]", cell) for cell in filled)
