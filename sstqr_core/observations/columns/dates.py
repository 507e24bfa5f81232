"""Dates and hours, as EPA, spreadsheets and people write them."""

import re
from datetime import date

import numpy as np

from sstqr_core.observations.request import FIRST_YEAR, LAST_YEAR
from sstqr_core.tabular import LoadedTable

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_CLOCK = r"([0-9]{1,2}):([0-9]{2})(?::[0-9.]+)? ?([ap]m)? ?(?:z|utc|[+-][0-9:]{2,5})?"
_STAMP = re.compile(rf"(.*?)(?:[t ,]+{_CLOCK})?")
_YEAR_LAST = re.compile(r"([0-9]{1,2})[-/. ]+([0-9]{1,2})[-/. ]+([0-9]{4}|[0-9]{2})")
_EPOCH = date(1970, 1, 1).toordinal()
_SPREADSHEET_EPOCH = date(1899, 12, 30).toordinal()


class DateParser:
    """Reads one file's dates, and remembers whether it puts the day or the month first."""

    def __init__(self) -> None:
        self.day_first: bool | None = None

    def read(self, table: LoadedTable) -> tuple[np.ndarray, np.ndarray]:
        """Days since 1970 and the hour of the day; NaN for a blank date."""
        text = table.text("date").str.lower()
        stamps = [_STAMP.fullmatch(" ".join(cell.split())) for cell in text]
        days = text.copy()
        days[:] = [stamp[1] if stamp else "?" for stamp in stamps]
        pairs = [_YEAR_LAST.fullmatch(day) for day in days]
        if self.day_first is None:
            telling = [int(p[1]) > 12 for p in pairs if p and max(int(p[1]), int(p[2])) > 12]
            self.day_first = telling[0] if telling else None
        if self.day_first is None:
            table.refuse(
                np.array([bool(pair and int(pair[1]) != int(pair[2])) for pair in pairs]),
                "date",
                "could have its day or its month first. Write dates like 2020-07-31.",
            )
        day = np.array([self._day(cell) for cell in days], float)
        hour = np.array([_hour(*stamp.groups()[1:]) if stamp else 0 for stamp in stamps], float)
        table.refuse(
            (np.isnan(day) | (hour > 23)) & (text != "").to_numpy(),
            "date",
            "is not a date in the file's own order. Write dates like 2020-07-31.",
        )
        return day, hour

    def _day(self, text: str) -> float:
        try:
            if re.fullmatch(r"[2-6][0-9]{4}(\.0)?", text):
                return int(text[:5]) + _SPREADSHEET_EPOCH - _EPOCH
            year, month, day = self._parts(text)
            if year < 100:
                year += 1900 if year >= 70 else 2000
            found = date(year, month, day).toordinal() - _EPOCH
        except (ValueError, OverflowError):
            return np.nan
        return found if FIRST_YEAR <= year <= LAST_YEAR else np.nan

    def _parts(self, text: str) -> tuple[int, ...]:
        if found := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:\.0)?", text) or re.fullmatch(
            r"(\d{4})[-/. ]+(\d\d?)[-/. ]+(\d\d?)", text
        ):
            return tuple(map(int, found.groups()))
        if found := _YEAR_LAST.fullmatch(text):
            first, second, year = map(int, found.groups())
            return (year, second, first) if self.day_first else (year, first, second)
        (month,) = [number for number, name in enumerate(_MONTHS, 1) if name in text]
        day, year = map(int, re.findall(r"\d+", text))
        return (day, month, year) if day > 31 else (year, month, day)


def hours(table: LoadedTable) -> np.ndarray:
    """The hour at which each measurement began."""
    text = table.text("hour").str.lower().str.replace(r"^([0-9]+)(\.0)?$", r"\1:00", regex=True)
    clocks = [re.fullmatch(_CLOCK, cell) for cell in text]
    hour = np.array([_hour(*clock.groups()) if clock else 24 for clock in clocks], float)
    table.refuse(hour > 23, "hour", "is not an hour. Give the hour's start, from 00:00 to 23:00.")
    return hour


def _hour(hour: str | None, _minute: str | None, half: str | None) -> int:
    return int(hour or 0) % 12 + 12 * (half == "pm") if half else int(hour or 0)


def years_and_months(days: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    if not len(days):
        return days, days
    # Converting each distinct day once is far quicker than converting every row.
    span = np.arange(days.min(), days.max() + 1).astype("datetime64[D]")
    months = span.astype("datetime64[M]").astype(np.int32)[days - days.min()]
    return months // 12 + 1970, months % 12 + 1
