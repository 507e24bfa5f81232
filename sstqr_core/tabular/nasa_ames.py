"""NASA Ames files of format 1001: a numbered header, then columns of numbers split by spaces."""

import re
from dataclasses import dataclass
from datetime import date
from itertools import islice

import numpy as np
import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.tabular import limits
from sstqr_core.tabular.text import TextFile

_FIRST_LINE = re.compile(r"\s*[0-9]{2,5}[ \t]+1001\s*?[\r\n]")
_FIXED_LINES = 12


@dataclass(frozen=True)
class AmesFile:
    """The parts of one file. The first of its variables is the independent one, usually time."""

    name: str
    reference_date: date
    variables: list[str]
    comments: list[str]
    numbers: np.ndarray
    """A column for each variable, scaled, with NaN for its own missing-value code."""

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self.numbers, columns=self.variables)


def is_ames(start: str) -> bool:
    return bool(_FIRST_LINE.match(start))


def read_ames(text: TextFile) -> AmesFile:
    lines = text.lines()
    header = [next(lines)]
    header += [line.strip() for line in islice(lines, int(header[0].split()[0]) - 1)]
    try:
        reference = date(*map(int, header[6].split()[:3]))
        scales, codes = (np.array(header[line].split(), float) for line in (10, 11))
        if not int(header[9]) == len(scales) == len(codes) <= len(header) - _FIXED_LINES:
            raise ValueError("the counts of variables differ")
    except (ValueError, IndexError, TypeError, OverflowError):
        raise SSTQRError(f"{text.name} has a damaged NASA Ames header. Get it again.") from None
    width, rows = len(scales) + 1, []
    for number, line in enumerate(lines, len(header) + 1):
        if cells := line.split():
            rows.append(_numbers(cells, width, f"{text.name}, line {number}"))
            limits.check_size(len(rows) * (width + 16) * limits.CELL_BYTES, text.name, whole=True)
    numbers = np.array(rows).reshape(-1, width)
    numbers[:, 1:] = np.where(numbers[:, 1:] == codes, np.nan, numbers[:, 1:] * scales)
    last = _FIXED_LINES + len(scales)
    variables = [header[8], *header[_FIXED_LINES:last]]
    return AmesFile(text.name, reference, variables, header[last:], numbers)


def _numbers(cells: list[str], width: int, where: str) -> np.ndarray:
    try:
        return np.array(cells, float).reshape(width)
    except ValueError:
        raise SSTQRError(
            f"{where} is not a row of {width} numbers. Check that the file is not cut off."
        ) from None
