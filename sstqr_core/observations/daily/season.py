"""The months whose days count, for a metric of days."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from sstqr_core.errors import SSTQRError

DAYS_IN_MONTH = np.array([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
COMPLETE_SHARE = 0.75
# Those of ``calendar`` follow the locale, and these are written into files.
_NAMES = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)


@dataclass(frozen=True)
class Season:
    """A season that runs over the new year is named by the year in which it ends."""

    months: tuple[int, ...]
    """In the order in which they come."""

    @classmethod
    def parse(cls, months: object) -> "Season":
        """From ``"5-9"``, ``"11-3"``, ``"Nov-Mar"``, ``"1-3,11-12"``, ``7`` or ``(5, 9)``."""
        text = "-".join(map(str, months)) if isinstance(months, tuple) else str(months)
        for number, name in enumerate(_NAMES, 1):
            text = re.sub(rf"(?i)\b({name}|{name[:3]})\b", str(number), text)
        parts, chosen = text.split(","), set[int]()
        for part in parts:
            span = re.fullmatch(r"\s*(0?[1-9]|1[0-2])\s*(?:[-–:]\s*(0?[1-9]|1[0-2])\s*)?", part)
            first, last = (int(span[1]), int(span[2] or span[1])) if span else (0, 0)
            if not span or (first > last and len(parts) > 1):
                raise SSTQRError(f"Cannot read the months {months!r}. Write 7, 5-9 or 1-3,11-12.")
            if first > last:
                return cls((*range(first, 13), *range(1, last + 1)))
            chosen.update(range(first, last + 1))
        return cls(tuple(sorted(chosen)))

    @classmethod
    def summer_at(cls, latitudes: Iterable[float]) -> "Season":
        """That of the hemisphere where most of these lie."""
        signs = [1 if latitude >= 0 else -1 for latitude in latitudes]
        return SOUTHERN_SUMMER if sum(signs) < 0 else NORTHERN_SUMMER

    @property
    def spans_new_year(self) -> bool:
        return self.months[0] > self.months[-1]

    @property
    def days(self) -> int:
        """In a year that is not a leap year."""
        return int(DAYS_IN_MONTH[list(self.months)].sum())

    def year_of(self, year: np.ndarray, month: np.ndarray) -> np.ndarray:
        """The year that names each day's season."""
        return year + (self.spans_new_year & (month >= self.months[0]))

    def calendar_years(self, years: Iterable[int]) -> set[int]:
        """Those that the seasons of ``years`` touch."""
        return {year - back for year in years for back in range(1 + self.spans_new_year)}

    @property
    def code(self) -> str:
        """Such as "May-Sep", which `parse` reads and no spreadsheet takes for a date."""
        return ",".join("-".join(name[:3] for name in run) for run in self._runs())

    @property
    def label(self) -> str:
        """Such as "May to September"."""
        return " and ".join(" to ".join(run) for run in self._runs())

    def _runs(self) -> list[list[str]]:
        """The names of the first and last month of each unbroken run."""
        months = np.array(self.months)
        runs = np.split(months, np.flatnonzero(np.diff(months) % 12 != 1) + 1)
        return [[_NAMES[month - 1] for month in dict.fromkeys(run[[0, -1]])] for run in runs]


NORTHERN_SUMMER, SOUTHERN_SUMMER = Season((5, 6, 7, 8, 9)), Season((11, 12, 1, 2, 3))
