"""Cells as text and as numbers, with errors that name the line."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.tabular.writing import unguard

_BLANKS = {"", "na", "n/a", "#n/a", "nan", "null", "none", "nd", "-", "--", "–", "—", "."}
_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)(e[+-]?[0-9]{1,2})?")
_FLAGS = {"y": True, "yes": True, "true": True, "1": True, "1.0": True}
_FLAGS |= dict.fromkeys(("n", "no", "false", "0", "0.0", ""), False)
_TOTAL = re.compile(
    r"\W*((grand|sub|overall|national|network)\W?)?(tota[a-z]{1,3}|sum|summe|suma|somme|somma|soma"
    r"|(ins)?gesamt\w*|mean|average|avg|median|mittel(wert)?|durchschnitt|moyenne|promedio|m[eé]dia"
    r"|gemiddelde|razem|celkem|итого|всего|合计|合計|总计|平均|all)"
    r"(\W+(of\W+)?(all|sites|stations|g[eé]n[eé]ral|\d+))*\W*|.+ total",
    re.IGNORECASE,
)


def is_total(cell: str) -> bool:
    """Whether a cell is the label that people give to a row of sums or averages."""
    return len(cell) < 60 and bool(_TOTAL.fullmatch(cell.strip()))


def is_blank(cell: str) -> bool:
    return cell.lower() in _BLANKS


@dataclass
class LoadedTable:
    """The cells of a table, or of some of its rows. ``key in table`` tells if it has a column."""

    name: str
    cells: pd.DataFrame
    """Columns by key, indexed by line in a file or by row in a DataFrame."""
    titles: dict[str, str]
    """Each column's title as it was written, by key."""
    row_word: str
    """What messages call an entry of the index: "line" in a text file, otherwise "row"."""
    attrs: dict[Any, Any] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    """What the user should be told about how this table was read."""
    surrounding_text: str = ""
    """Any title above the header and notes below the rows."""
    lines_above: list[str] = field(default_factory=list)
    rows_per_line: int = 1
    """More than one where a wide table was stacked. The index is then that many times the line."""

    def __contains__(self, key: str) -> bool:
        return key in self.titles

    def text(self, key: str) -> pd.Series:
        """Trimmed text; empty where the cell or the whole column is missing."""
        if key not in self:
            return pd.Series("", self.cells.index, dtype=object)
        column = self.cells[key]
        if column.dtype == object:
            return pd.Series(self._texts(column), column.index, object)
        codes, distinct = pd.factorize(column, size_hint=1024)
        texts = np.array([*self._texts(pd.Series(distinct)), ""], object)
        return pd.Series(texts[codes], column.index, object)

    def _texts(self, column: pd.Series) -> list[str]:
        if column.dtype in (np.float32, "Float32"):
            # Widened as a number, 0.071 would become 0.07099999.
            column = column.astype(str)
        pairs = zip(column.tolist(), column.isna().tolist(), strict=True)
        texts = ["" if is_missing else str(cell).strip() for cell, is_missing in pairs]
        if self.row_word == "line":
            return [unguard(text) if text[:1] == "'" else text for text in texts]
        return texts

    def kinds(self, key: str) -> list[str]:
        """The different texts in a column, in the order in which they first appear."""
        if key not in self:
            return []
        column = self.cells[key]
        if column.dtype == object:
            return list(dict.fromkeys(self._texts(column)))
        return list(dict.fromkeys(self._texts(pd.Series(column.unique()))))

    def where(self, key: str, test: Callable[[str], Any]) -> np.ndarray:
        """Which rows have a text that passes ``test``, which sees each different text once."""
        distinct, kind_of = self.distinct([key])
        return np.array([bool(test(text)) for text in distinct.text(key)], bool)[kind_of]

    def line_of(self, row: Any) -> Any:
        return row // self.rows_per_line

    def numbers(self, key: str) -> pd.Series:
        """Numbers with either decimal mark; NaN where blank."""
        if key in self and self.cells[key].dtype in (np.float64, np.int64):
            self.refuse(np.isinf(self.cells[key]), key, "is not a number. Correct it.")
            return self.cells[key].astype(float).rename(None)
        codes, distinct = pd.factorize(self.text(key))
        texts = [text.lower().replace("−", "-") for text in distinct]
        texts = ["" if text in _BLANKS else text for text in texts]
        wrong = np.array([bool(text) and not _NUMBER.fullmatch(text) for text in texts], bool)
        self.refuse(wrong[codes], key, "is not a number. Correct it.")
        if any("." in text for text in texts):
            commas = np.array(["," in text for text in texts])
            self.refuse(commas[codes], key, "has a comma where others have a point. Use one mark.")
        values = np.array([float(text.replace(",", ".")) if text else math.nan for text in texts])
        return pd.Series(values[codes], self.cells.index)

    def distinct(self, keys: Iterable[str]) -> tuple["LoadedTable", np.ndarray]:
        """The first row with each combination of ``keys``, and which of them each row repeats."""
        present = [key for key in keys if key in self]
        # Each combination gets one integer, whose digits are the category codes of its cells.
        group = np.zeros(len(self.cells), np.int64)
        combinations = 1
        for key in present:
            column = self.cells[key]
            if not isinstance(column.dtype, pd.CategoricalDtype):
                column = (self.text(key) if column.dtype == object else column).astype("category")
            if (size := len(column.cat.categories)) > 1 or column.hasnans:
                if combinations > 1 << 32:  # Renumber, before the integers overflow.
                    group, combinations = pd.factorize(group)[0], len(group)
                group *= size + 1
                group += column.array.codes
                combinations *= size + 1
        # Sorted files repeat a combination in long runs, of which only the starts need hashing.
        starts = np.flatnonzero(np.diff(group, prepend=group[:1] - 1))
        runs = pd.factorize(group[starts], size_hint=1024)[0]
        first = starts[np.diff(np.maximum.accumulate(runs), prepend=-1) > 0]
        group = runs.repeat(np.diff(starts, append=len(group)))
        return replace(self, cells=self.cells[present].take(first)), group

    def flags(self, key: str) -> pd.Series:
        """A column of yes and no as booleans; False where blank."""
        text = self.text(key).str.lower()
        self.refuse(~text.isin(_FLAGS), key, "is neither yes nor no. Write Y or N.")
        return text.map(_FLAGS).astype(bool)

    def refuse(self, bad: pd.Series | np.ndarray, key: str, problem: str) -> None:
        """Raise for the first of the ``bad`` cells, if there is one."""
        if bad.any():
            lines = bad.index if isinstance(bad, pd.Series) else self.cells.index
            line = lines[np.asarray(bad, bool)][0]
            others = f" {bad.sum() - 1:,} more like it follow." if bad.sum() > 1 else ""
            raise SSTQRError(
                f"{self.name}, {self.row_word} {self.line_of(line)}: "
                f"{self.titles.get(key, key)} {self.text(key)[line][:40]!r} {problem}{others}"
            )
