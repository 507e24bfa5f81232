"""Cells as text and as numbers, with errors that name the line."""

import math
import re
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.tables import unguard

_BLANKS = {"", "na", "n/a", "#n/a", "nan", "null", "none", "nd", "-", "--", "–", "—", "."}
_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)(e[+-]?[0-9]{1,2})?")
_FLAGS = {"y": True, "yes": True, "true": True, "1": True, "1.0": True}
_FLAGS |= dict.fromkeys(("n", "no", "false", "0", "0.0", ""), False)


@dataclass
class Table:
    name: str
    cells: pd.DataFrame
    """Columns by key, indexed by line in a file or by row in a DataFrame."""
    titles: dict[str, str]
    index_word: str
    attrs: dict[Any, Any] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    margins: str = ""
    """Any title above the header and notes below the rows."""

    def __contains__(self, key: str) -> bool:
        return key in self.titles

    def text(self, key: str) -> pd.Series:
        """Trimmed text; empty where the cell or the whole column is missing."""
        if key not in self:
            return pd.Series("", self.cells.index, dtype=object)
        column = self.cells[key]
        cells = column.astype(object).where(column.notna(), "")
        texts = [str(cell).strip() for cell in cells]
        from_file = self.index_word == "line"
        return pd.Series(list(map(unguard, texts)) if from_file else texts, cells.index, object)

    def numbers(self, key: str) -> pd.Series:
        """Numbers with either decimal mark; NaN where blank."""
        text = self.text(key).str.lower().str.replace("−", "-")
        blank = text.isin(_BLANKS)
        self.refuse(~blank & ~text.str.fullmatch(_NUMBER), key, "is not a number. Correct it.")
        if text[~blank].str.contains(".", regex=False).any():
            self.refuse(
                text.str.contains(","), key, "has a comma where others have a point. Use one mark."
            )
        return text.str.replace(",", ".").mask(blank, math.nan).astype(float)

    def flags(self, key: str) -> pd.Series:
        text = self.text(key).str.lower()
        self.refuse(~text.isin(_FLAGS), key, "is neither yes nor no. Write Y or N.")
        return text.map(_FLAGS).astype(bool)

    def refuse(self, bad: pd.Series, key: str, problem: str) -> None:
        """Raise for the first of the ``bad`` cells, if there is one."""
        if bad.any():
            line = bad.index[bad.to_numpy(bool)][0]
            others = f" {bad.sum() - 1:,} more like it follow." if bad.sum() > 1 else ""
            raise SSTQRError(
                f"{self.name}, {self.index_word} {line}: {self.titles.get(key, key)} "
                f"{self.text(key)[line][:40]!r} {problem}{others}"
            )
