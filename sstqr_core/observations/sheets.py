"""Each table of a source, with its columns known by key and loaded on demand."""

import os
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.files import PathLike
from sstqr_core.observations import limits
from sstqr_core.observations.cells import Table
from sstqr_core.observations.containers import contents
from sstqr_core.observations.splitting import Delimited, find_header
from sstqr_core.observations.text import Text
from sstqr_core.observations.titles import key_of
from sstqr_core.observations.unpacking import unpack


@dataclass(frozen=True)
class Sheet:
    """A table whose header is known and whose rows are not yet read."""

    name: str
    titles: list[str]
    body: Delimited | pd.DataFrame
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
        above = self.body.lines_above()
        for cells, notes in self.body.split(positions):
            table = Table(self.name, cells, titles, "line")
            table.margins = " ".join([*above, *(cell for _, row in notes for cell in row)])
            if notes:
                table.remarks.append(f"The text from line {notes[0][0]} on is not data; skipped.")
            if self.body.text.doubt:
                table.remarks.append(self.body.text.doubt)
            yield table


def open_sheets(source: PathLike | pd.DataFrame, named: Collection[str] = ()) -> Iterator[Sheet]:
    """Each table in ``source``. Titles that the user ``named`` help to find its header."""
    if isinstance(source, pd.DataFrame):
        yield _of_frame(source, "the DataFrame")
    elif isinstance(source, str | os.PathLike):
        for member in unpack(Path(source).expanduser()):
            bodies = contents(member)
            for body in bodies:
                if isinstance(body, Text):
                    found = find_header(body, set(map(key_of, named)))
                    yield Sheet(body.name, found.titles, found, is_one_of_several=len(bodies) > 1)
                else:
                    yield _of_frame(body, member.name)
    else:
        raise SSTQRError(f"Cannot read a {type(source).__name__}. Give a path or a DataFrame.")


def _of_frame(frame: pd.DataFrame, name: str) -> Sheet:
    if levels := [level for level in frame.index.names if level and level not in frame.columns]:
        frame = frame.reset_index(levels)
    return Sheet(name, [str(title) for title in frame.columns], frame)
