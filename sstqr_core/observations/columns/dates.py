"""Dates and times of day, as agencies, spreadsheets and people write them."""

import re
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

import numpy as np
import pandas as pd

from sstqr_core.observations.columns.titles import plain
from sstqr_core.observations.request import FIRST_YEAR, LAST_YEAR
from sstqr_core.tabular import LoadedTable, is_blank

DAY = 24 * 60
"""Times are counted in minutes."""
# English, German, French, Spanish, Italian, Portuguese and Dutch, by their first letters.
_MONTHS = (
    "jan|ene|gen",
    "feb|fev",
    "mar|mrz|maa|mrt",
    "apr|avr|abr",
    "ma[yig]|mei",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aou|ago",
    "se[pt]",
    "o[ckt]t|out",
    "nov",
    "de[cz]|dic",
)
_MONTH_NAME = re.compile(
    r"jan(uary?)?|feb(ruary?)?|mar(ch|z)?|apr(il)?|ma[yi]|jun[ei]?|jul[yi]?|aug(ust)?"
    r"|sep(t|tember)?|o[ck]t(ober)?|nov(ember)?|de[cz](ember)?"
)
# Abbreviations that mean one offset only, in hours. CST and IST mean several.
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "mez": 1, "cest": 2}
_ZONES |= {"mesz": 2, "eet": 2, "eest": 3, "jst": 9, "kst": 9, "hst": -10, "akst": -9, "akdt": -8}
_ZONES |= {"est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_OFFSET = re.compile(r"(?:utc|gmt)? ?([+-]?)([0-9]{1,2})(?::?([0-9]{2})|(\.[0-9]+))?")
_CLOCK = re.compile(
    r"([0-9]{1,2})(?:[:h]([0-9]{2})(?::([0-9]{2})(?:[.,][0-9]+)?)?)? ?(?:([ap])\.?m\.?|uhr|h)?"
    r"(?: ?([a-z+-].*))?"
)
_TIME_STARTS = re.compile(r"(?:(?<=[0-9])[t_]|[ ,]+)(?=[0-9]{1,2}(?::[0-9]|h| ?[ap]m))")
_BARE_HOUR = re.compile(r"(\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4})[t ](\d\d?z?)")
_COMPACT = re.compile(r"([12]\d{3}[01]\d[0-3]\d)[t _]?([0-2]\d)(\d\d)?(?:\d\d)?(?:\.0)?(z?)")
_YEAR_LAST = re.compile(r"([0-9]{1,2})[-/. ]+([0-9]{1,2})[-/. ]+([0-9]{4}|[0-9]{2})")
_EPOCH = date(1970, 1, 1).toordinal()
_SPREADSHEET_EPOCH = date(1899, 12, 30).toordinal() - _EPOCH


@dataclass(frozen=True)
class Stamps:
    """Times as they were written, with NaN for what was not."""

    day: np.ndarray
    """Days since 1970."""
    minute: np.ndarray
    """Minutes since that day began: 1440 for 24:00."""
    offset: np.ndarray
    """Minutes ahead of UTC."""

    def take(self, rows: np.ndarray) -> "Stamps":
        return Stamps(self.day[rows], self.minute[rows], self.offset[rows])


class DateParser:
    """Reads one file's dates, and remembers whether it puts the day or the month first."""

    def __init__(self, order: str | None = None, is_order_needed: bool = True) -> None:
        self.is_order_needed = is_order_needed
        self.day_first = None if order is None else order == "dmy"

    def read(self, table: LoadedTable, key: str = "date") -> Stamps:
        if pd.api.types.is_datetime64_any_dtype(table.cells[key]):
            stamps = _of_datetimes(table.cells[key])
            is_wrong = (stamps.day < _first_day(FIRST_YEAR)) | (stamps.day > _first_day(LAST_YEAR))
        else:
            texts = [" ".join(cell.lower().split()) for cell in table.text(key)]
            parts = [_split("" if is_blank(text) else text) for text in texts]
            codes, days = pd.factorize(np.array([day for day, _ in parts], object))
            self._settle_order(table, key, days, codes)
            clocks = np.array([clock_in(clock) for _, clock in parts], float).reshape(-1, 2)
            stamps = Stamps(np.array([self._day(day) for day in days], float)[codes], *clocks.T)
            has_clock = np.array([bool(clock) for _, clock in parts], bool)
            is_wrong = np.isnan(stamps.day) & (days != "")[codes]
            is_wrong |= has_clock & np.isnan(stamps.minute)
        table.refuse(
            is_wrong, key, "is not a date in the file's own order. Write dates like 2020-07-31."
        )
        return stamps

    def _settle_order(
        self, table: LoadedTable, key: str, days: np.ndarray, codes: np.ndarray
    ) -> None:
        if self.day_first is not None:
            return
        pairs = [_YEAR_LAST.fullmatch(day) for day in days]
        if telling := [int(p[1]) > 12 for p in pairs if p and max(int(p[1]), int(p[2])) > 12]:
            self.day_first = telling[0]
            return
        if not self.is_order_needed:
            return
        table.refuse(
            np.array([bool(pair and int(pair[1]) != int(pair[2])) for pair in pairs], bool)[codes],
            key,
            "could have its day or its month first. Give --date-order dmy or mdy.",
        )

    def _day(self, text: str) -> float:
        return _day_number(text, bool(self.day_first))


def is_date(cell: str) -> bool:
    day = _split(cell.lower())[0]
    return not all(np.isnan(_day_number(day, day_first)) for day_first in (True, False))


def is_full_date(cell: str) -> bool:
    """Whether a cell is a date that could not be a number or a code."""
    return bool(re.match(r"\d{1,4}([-/. ])\w{1,9}\1\d{1,4}(?!\d)", cell)) and is_date(cell)


def is_month(cell: str) -> bool:
    return bool(_MONTH_NAME.fullmatch(plain(cell[:20])))


def is_time(cell: str) -> bool:
    """Whether a cell is a time of day without a date."""
    text = _time_text(cell)
    if re.fullmatch(r"[0-2]?[0-9][0-5][05]", text):
        return int(text) <= 2400 and not (FIRST_YEAR < int(text) < LAST_YEAR and int(text) % 100)
    is_dated = is_date(cell) and not re.match("1899|1900-01-01", cell)
    return not is_dated and bool(np.isfinite(_time_alone(text)[0]))


def is_turn_of_year(cell: str) -> bool:
    """Whether a stamp is the first or last day of a year, with no hour to speak of."""
    minute = minutes_in(cell, True)
    minute = minutes_in(cell, False) if np.isnan(minute) else minute
    before, after = years_of(np.array([minute // DAY - 1, minute // DAY + 1]))
    return before != after and minute % DAY in (0, DAY - 1)


def minutes_in(cell: str, day_first: bool) -> float:
    """Minutes since 1970 as written, or NaN."""
    day, clock = _split(cell.lower())
    return _day_number(day, day_first) * DAY + np.nan_to_num(clock_in(clock)[0])


@lru_cache(maxsize=1 << 12)
def year_in(cell: str) -> float:
    day = _split(cell.lower())[0]
    number = np.fmin(_day_number(day, True), _day_number(day, False))
    return np.nan if np.isnan(number) else date.fromordinal(int(number) + _EPOCH).year


def years_of(days: np.ndarray) -> np.ndarray:
    years = np.nan_to_num(days).astype(np.int64).astype("M8[D]").astype("M8[Y]").astype(float)
    return np.where(np.isnan(days), np.nan, years + 1970)


def from_parts(table: LoadedTable) -> list[str]:
    """Dates from the columns for the year and either the month and day or the day of the year."""
    year, month, day, number = (
        [cell.removesuffix(".0") for cell in table.text(key)]
        for key in ("year", "month", "day", "doy")
    )
    if "doy" not in table:
        return ["-".join(parts).strip("-") for parts in zip(year, month, day, strict=True)]
    parts = [f"{y}-{n}" for y, n in zip(year, number, strict=True)]
    found = pd.to_datetime(parts, format="%Y-%j", errors="coerce")
    return [
        f"day {p}" if pd.isna(f) else f"{f:%Y-%m-%d}" for p, f in zip(parts, found, strict=True)
    ]


def offset_named(
    words: str, only: str = "|".join(set(_ZONES) - {"z", "west", "wet"})
) -> str | None:
    """The clock that some lower-case words name, such as "utc+1" in "time (utc+1)"."""
    found = re.search(rf"(?<![a-z])(?:(?:utc|gmt) ?[+−-]\d\d?(?::?\d\d)?|{only})(?![a-z])", words)
    return found[0] if found and offset_in(found[0]) is not None else None


def clock_of(cell: str) -> str:
    """The time of day in a stamp, as it is written."""
    return _split(cell.lower())[1]


def _first_day(year: int) -> int:
    return date(year, 1, 1).toordinal() - _EPOCH


def _of_datetimes(column: pd.Series) -> Stamps:
    def minutes(times: pd.Series) -> np.ndarray:
        seconds = times.to_numpy("datetime64[s]")
        return np.where(np.isnat(seconds), np.nan, np.round(seconds.astype(np.int64) / 60))

    written = minutes(column.dt.tz_localize(None))
    in_utc = np.nan if column.dt.tz is None else minutes(column.dt.tz_convert(None))
    return Stamps(written // DAY, written % DAY, written - in_utc)


def _split(text: str) -> tuple[str, str]:
    """The date and the time of day in a stamp, which may be a spreadsheet's or Unix's number."""
    if text[13:14] == ":" and text[4] == text[7] == "-" and text[10] in " t":
        return text[:10], text[11:]
    if found := _TIME_STARTS.search(text):
        return text[: found.start()], text[found.end() :]
    if found := _BARE_HOUR.fullmatch(text):
        return found[1], found[2]
    if (found := _COMPACT.fullmatch(text)) and FIRST_YEAR <= int(text[:4]) <= LAST_YEAR:
        return found[1], f"{found[2]}:{found[3] or '00'}{found[4]}"
    if found := re.fullmatch(r"([2-6][0-9]{4})[.,]([0-9]+)", text):
        return found[1], "{}:{:02}".format(*divmod(round(float(f".{found[2]}") * DAY), 60))
    if found := re.fullmatch(r"(1[0-8][0-9]{8}|[3-9][0-9]{8})(000)?(\.0)?", text):
        day, minute = divmod(int(found[1]) // 60, DAY)
        return str(day - _SPREADSHEET_EPOCH), "{}:{:02}z".format(*divmod(minute, 60))
    return text, ""


@lru_cache(maxsize=1 << 14)
def _day_number(text: str, day_first: bool) -> float:
    if re.fullmatch(r"[2-6][0-9]{4}", text):
        return int(text) + _SPREADSHEET_EPOCH
    try:
        year, month, day = _parts(text, day_first)
        if year < 100:
            year += 1900 if year >= 70 else 2000
        found = date(year, month, day).toordinal() - _EPOCH
    except (ValueError, OverflowError):
        return np.nan
    return found if FIRST_YEAR <= year <= LAST_YEAR else np.nan


def _parts(text: str, day_first: bool) -> tuple[int, ...]:
    """Year, month and day. A year, a quarter or a month alone stands for its first day."""
    if found := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:\.0)?", text) or re.fullmatch(
        r"(\d{4})(?:\.0|[-/. 年]+(\d\d?)(?:[-/. 月]+(\d\d?))?[.月日]?)?", text
    ):
        return tuple(int(part or 1) for part in found.groups())
    if found := _YEAR_LAST.fullmatch(text):
        first, second, year = map(int, found.groups())
        return (year, second, first) if day_first else (year, first, second)
    if found := re.fullmatch(r"(\d\d?)[-/.](\d{4})", text):
        return int(found[2]), int(found[1]), 1
    if found := re.fullmatch(r"(\d{4})[- ]?q([1-4])", text):
        return int(found[1]), 3 * int(found[2]) - 2, 1
    words = plain(text[:60])
    (month,) = [n for n, name in enumerate(_MONTHS, 1) if re.search(rf"(?<![a-z])({name})", words)]
    numbers = re.findall(r"\d+", text[:60])
    day, year = map(int, ["1", *numbers] if list(map(len, numbers)) == [4] else numbers)
    return (day, month, year) if day > 31 else (year, month, day)


@lru_cache(maxsize=1 << 12)
def clock_in(text: str) -> tuple[float, float]:
    """The minute of the day and the offset from UTC; NaN for what is not there."""
    if not (found := _CLOCK.fullmatch(text)):
        return np.nan, np.nan
    hour = int(found[1]) % 12 + 12 * (found[4] == "p") if found[4] else int(found[1])
    # Spreadsheets turn 01:00 into 00:59:59.
    minute = hour * 60 + int(found[2] or 0) + (int(found[3] or 0) >= 30)
    offset = np.nan if found[5] in (None, "lst", "lt", "local") else offset_in(found[5])
    if minute > DAY or int(found[2] or 0) > 59 or offset is None:
        return np.nan, np.nan
    return minute, offset


def offset_in(text: str) -> float | None:
    """Minutes ahead of UTC, from a text such as "+01:00", "UTC-5", "5.5" or "CET"."""
    text = text.strip().lower().replace("−", "-")
    if text in _ZONES:
        return 60 * _ZONES[text]
    if not (found := _OFFSET.fullmatch(text)) or int(found[2]) > 14:
        return None
    minutes = 60 * (int(found[2]) + float(found[4] or 0)) + int(found[3] or 0)
    return -minutes if found[1] == "-" else minutes


def times_of_day(table: LoadedTable, key: str = "hour") -> tuple[np.ndarray, np.ndarray]:
    """The minute of the day and any offset, from 7, 07:00, 0700, 7 am, H07 or 07:00-08:00."""
    texts = list(map(_time_text, table.text(key)))
    if any(re.fullmatch(r"[0-9]{3,4}", text) for text in texts):
        texts = [
            "{}:{:02}".format(*divmod(int(text), 100)) if re.fullmatch("[0-9]{1,4}", text) else text
            for text in texts
        ]
    minute, offset = np.array([_time_alone(text) for text in texts], float).reshape(-1, 2).T
    is_filled = np.array([not is_blank(text) for text in texts], bool)
    table.refuse(np.isnan(minute) & is_filled, key, "is not a time of day. Write it like 14:00.")
    return minute, offset


def _time_text(cell: str) -> str:
    return re.sub(r"^(h|0 days )|\.0$", "", cell.strip().lower())


def _time_alone(text: str) -> tuple[float, float]:
    if re.fullmatch(r"0[.,][0-9]{2,}|0[.,]5", text):
        return round(float(text.replace(",", ".")) * DAY), np.nan
    # A spreadsheet holds 24:00 as a day and no hours.
    if re.match(r"1 days?,? 0?0:00|1900-01-01 00:00", text):
        return DAY, np.nan
    if found := re.fullmatch(r"([0-9:]{1,5}) ?(?:-|–|to) ?[0-9:]{1,5}", text):
        return clock_in(found[1])
    return clock_in(clock_of(text) or text)


def years_and_months(days: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    if not len(days):
        return days, days
    # Converting each distinct day once is far quicker than converting every row.
    span = np.arange(days.min(), days.max() + 1).astype("datetime64[D]")
    months = span.astype("datetime64[M]").astype(np.int32)[days - days.min()]
    return months // 12 + 1970, months % 12 + 1
