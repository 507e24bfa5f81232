"""Find a table's header and separator, and split its rows into cells."""

import csv
import os
import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.files import PathLike
from sstqr_core.observations.cells import Table
from sstqr_core.observations.unpacking import Text, unpack
from sstqr_core.tables import unguard

_SEPARATORS = ",;\t|"
_LINES_SEARCHED = 100
_SPELLINGS = {
    "longitude": "lon",
    "long": "lon",
    "lng": "lon",
    "latitude": "lat",
    "units": "unit",
    "units_of_measure": "unit",
    "site_name": "name",
    "local_site_name": "name",
    "site_number": "site_num",
    "validity_indicator": "completeness_indicator",
    "fourth_max_value": "4th_max_value",
}
_HEADER_WORDS = {"site", "site_id", "site_num", "lon", "lat", "year", "value", "poc", "date"}


def key_of(title: object) -> str:
    """A column's title, whatever its case, spacing or usual spelling."""
    key = re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", str(title)).lower()).strip("_")
    return _SPELLINGS.get(key, key)


@dataclass(frozen=True)
class Sheet:
    """A table whose header is known and whose rows are not yet read."""

    name: str
    titles: list[str]
    body: Text | pd.DataFrame
    header_line: int = 0
    separator: str = ","

    @property
    def keys(self) -> set[str]:
        return {key_of(title) for title in self.titles}

    def load(self, wanted: Collection[str] | None = None) -> Table:
        """Read the wanted columns, or every column that has a title."""
        positions: dict[str, int] = {}
        for position, key in enumerate(map(key_of, self.titles)):
            if key in positions:
                raise SSTQRError(
                    f"{self.name} has two columns for {key!r}: {self.titles[positions[key]]!r} "
                    f"and {self.titles[position]!r}. Remove or rename one."
                )
            if key and (wanted is None or key in wanted):
                positions[key] = position
        titles = {key: self.titles[position] for key, position in positions.items()}
        if isinstance(self.body, pd.DataFrame):
            cells = self.body.iloc[:, list(positions.values())].set_axis(list(positions), axis=1)
            cells = cells.set_axis(range(1, len(cells) + 1))
            table = Table(self.name, cells, titles, "row", dict(self.body.attrs))
        else:
            table = self._split(self.body, positions, titles)
        if table.cells.empty:
            raise SSTQRError(f"{self.name} has a header and no rows. Give a table with data in it.")
        return table

    def _split(self, text: Text, positions: dict[str, int], titles: dict[str, str]) -> Table:
        rows: dict[int, list[str]] = {}
        footnotes: list[tuple[int, list[str]]] = []
        columns = list(positions.values())
        for line, row in self._rows(text):
            footnotes.append((line, row))
            if _could_be_footnote(row):
                continue
            # Data follows, so these were not footnotes after all.
            for number, cells in footnotes:
                self._check_width(number, cells)
                rows[number] = [cells[position] for position in columns]
            footnotes.clear()
        frame = pd.DataFrame(list(rows.values()), list(rows), list(positions), dtype=object)
        table = Table(self.name, frame, titles, "line")
        above = islice(text.open(), self.header_line - 1)
        table.margins = " ".join([*above, *(cell for _, row in footnotes for cell in row)])
        if footnotes:
            table.remarks.append(f"The text from line {footnotes[0][0]} on is not data; skipped.")
        if text.doubt:
            table.remarks.append(text.doubt)
        return table

    def _rows(self, text: Text) -> Iterator[tuple[int, list[str]]]:
        lines = islice(text.open(), self.header_line, None)
        reader = csv.reader(lines, delimiter=self.separator, skipinitialspace=True)
        start = self.header_line + 1
        try:
            for row in reader:
                end = self.header_line + reader.line_num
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


def open_sheets(source: PathLike | pd.DataFrame) -> Iterator[Sheet]:
    if isinstance(source, pd.DataFrame):
        yield Sheet("the DataFrame", [str(title) for title in source.columns], source)
    elif isinstance(source, str | os.PathLike):
        yield from map(_find_header, unpack(Path(source).expanduser()))
    else:
        raise SSTQRError(f"Cannot read a {type(source).__name__}. Give a path or a DataFrame.")


def _find_header(text: Text) -> Sheet:
    """The line and separator that give the most familiar column titles."""
    candidates = []
    for number, line in enumerate(islice(text.open(), _LINES_SEARCHED), start=1):
        for separator in _SEPARATORS:
            cells = next(
                csv.reader([line[:50_000]], delimiter=separator, skipinitialspace=True), []
            )
            while cells and not cells[-1].strip():
                cells.pop()
            titles = [unguard(cell.strip()) for cell in cells]
            candidates.append(Sheet(text.name, titles, text, number, separator))
    return max(candidates, key=lambda sheet: (len(sheet.keys & _HEADER_WORDS), len(sheet.titles)))


def _could_be_footnote(row: list[str]) -> bool:
    filled = list(islice(filter(str.strip, row), 3))
    return len(filled) < 3 and all(re.search(r"[^\W\d]{3}|^[#*`]", cell) for cell in filled)
