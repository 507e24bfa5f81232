"""What the caller knows about its subject, which this package needs in order to find a table."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from sstqr_core.tabular.nasa_ames import AmesFile


@dataclass(frozen=True)
class TableHints:
    """How to tell a table from whatever surrounds it in a file."""

    key_of: Callable[[str], str]
    """A column's key: the one name under which all spellings of its title are known."""
    is_known_key: Callable[[str], bool]
    """The header of a text table is the line with the most known keys."""
    is_data_sheet: Callable[[str], bool]
    """Judges a worksheet by its name. If no sheet of a workbook passes, all are read."""
    json_records: Callable[[Any, str], list[dict[str, Any]]]
    """Takes the rows out of a parsed JSON document, given the file's name for its errors."""
    titles_for: Callable[[list[str]], list[str] | None] = lambda row: None
    """The titles of a table that has no header, if it is known by this first row."""
    ames_table: Callable[[AmesFile], pd.DataFrame] = AmesFile.table
    """Makes a table of a NASA Ames file, whose comments say much of what its numbers are."""
    encoding: str | None = None
    """The encoding of text that has no byte-order mark. None to work it out."""
