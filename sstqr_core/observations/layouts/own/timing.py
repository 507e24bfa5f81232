"""Which columns tell the time of a row, and on what clock."""

import re
from dataclasses import dataclass

import numpy as np

from sstqr_core.observations.columns import dates, roles
from sstqr_core.observations.layouts.own.column import SampledColumn, having, vacant

_USUAL_DATE = r"date|date(time)?(local)?|timestamp|datumzeit|fecha|(sample|obs)date"
_DAY_OF_YEAR = r"doy|dayofyear|yday|jday|julianday"
_ENDING = r"(?i)(hour|time|period|interval)[ _-]?end(ing)?|end(ing)?[ _-](of[ _](the )?)?hour"
_ROWS_COMPARED = 40


@dataclass(frozen=True)
class Timing:
    """What the titles, and any notes above them, say of the stamps. None where they are silent."""

    clock: str | None = None
    stamped: str | None = None
    date_order: str | None = None
    duration: float | None = None
    """Minutes from a row's start to its end, where both are given."""


def assign(columns: list[SampledColumn], notes: list[str]) -> Timing:
    """Give the roles of date, hour and end."""
    _assign_parts(columns)
    stamps = [c for c in vacant(columns) if c.is_titled(roles.STAMP) or _is_end(c)]
    times = [column for column in stamps if column.mostly(dates.is_time)]
    days = [column for column in stamps if column.mostly(dates.is_date) and column not in times]
    if hour := having(columns, "hour"):
        times = [hour]
    if date := having(columns, "date") or having(columns, "day") or having(columns, "doy"):
        date, hour = (
            _best([date], times) if date.role == "date" else (date, next(iter(times), None))
        )
    elif days := days or _untitled_dates(columns):
        date, hour = _best(_rivals(days, columns), times)
        date.role = "date"
    else:
        return Timing()
    if hour is not None:
        hour.role = "hour"
    for minute in vacant(columns):
        if hour and minute.is_titled("min(ute)?s?|minuto|minuten") and minute.mostly(str.isdigit):
            minute.role = "" if any(":" in cell for cell in hour.kinds) else "minute"
    used = [column for column in (hour, date) if column]
    said = " ".join([*(column.title for column in used), *notes])
    is_end = _is_end(used[0]) or re.search(_ENDING, said)
    order = re.search(r"(?i)(dd\W?mm\W?yy)|mm\W?dd\W?yy", date.title)
    return Timing(
        next(filter(None, [*map(_clock_of, used), *map(_clock_in_note, notes)]), None),
        "end" if is_end else "start" if re.search("(?i)start|begin", used[0].title) else None,
        order and ("dmy" if order[1] else "mdy"),
        None if hour or _is_end(date) else _duration(date, days, columns),
    )


def _assign_parts(columns: list[SampledColumn]) -> None:
    """A year with a month and a day, or with the day of the year, stands for a date."""
    if not having(columns, "year") or having(columns, "date"):
        return
    if any(column.key == "date" and column.mostly(dates.is_full_date) for column in columns):
        return
    pattern, role = ("day|dd|dy|tag|jour|dia|giorno|dag|dzien|日", "day")
    if not having(columns, "month"):
        pattern, role = _DAY_OF_YEAR, "doy"
    for column in vacant(columns):
        if column.is_titled(pattern) and column.is_numeric and not having(columns, role):
            column.role = role
    for column in vacant(columns):
        # So short a title means the hour only beside the other parts of a date.
        is_hour = column.is_titled("hh?|hhmm") and column.mostly(dates.is_time)
        if is_hour and having(columns, role) and not having(columns, "hour"):
            column.role = "hour"


def _untitled_dates(columns: list[SampledColumn]) -> list[SampledColumn]:
    """With no year, a column of dates is the time whatever its title, and so is one titled so."""
    if end := having(columns, "end"):
        return [end]
    if having(columns, "year"):
        return []
    found = [column for column in vacant(columns) if column.mostly(dates.is_full_date)]
    return found if len(found) == 1 else [c for c in vacant(columns) if c.key == "date"]


def _is_end(column: SampledColumn) -> bool:
    return column.role == "end" or column.is_titled(roles.END_STAMP) or column.key == "he"


def _rivals(days: list[SampledColumn], columns: list[SampledColumn]) -> list[SampledColumn]:
    """The likeliest date, and the others that tell the same moments on another clock."""
    first = min(
        days,
        key=lambda c: (_is_end(c), not c.is_titled(_USUAL_DATE), c.key != "date", -len(c.kinds)),
    )
    site = having(columns, "site")
    sites = site.cells if site else [""] * len(first.cells)
    is_daily = len(set(sites)) < len(set(zip(sites, first.cells, strict=True))) == len(sites)
    if is_daily and not has_times(first):
        return [first]
    alike = [c for c in days if c is not first and (np.abs(_lags(first, c)) < 2 * dates.DAY).all()]
    return [first, *(column for column in alike if _is_end(column) <= _is_end(first))]


def _lags(first: SampledColumn, second: SampledColumn) -> np.ndarray:
    """Minutes from one column to the other in the first rows, in the date order that fits best."""
    rows = list(zip(first.cells, second.cells, strict=True))[:_ROWS_COMPARED]
    pairs = [pair for pair in rows if all(pair)] or [("", "")]
    each_order = [
        np.array([dates.minutes_in(b, order) - dates.minutes_in(a, order) for a, b in pairs])
        for order in (True, False)
    ]
    return min(each_order, key=lambda lags: np.nan_to_num(np.abs(lags), nan=1e9).max())


def has_times(column: SampledColumn) -> bool:
    return any(dates.clock_in(dates.clock_of(cell))[0] > 0 for cell in column.kinds[:200])


def _best(
    days: list[SampledColumn], times: list[SampledColumn]
) -> tuple[SampledColumn, SampledColumn | None]:
    """The date and time of day that leave least doubt. Local time may or may not be summer's."""
    pairs: list[tuple[SampledColumn, SampledColumn | None]] = [(day, None) for day in days]
    for day in days:
        for time in times:
            is_alike = _clock_of(time) in (None, _clock_of(day) or "standard") or len(times) == 1
            if time.is_named or (is_alike and not has_times(day)):
                pairs.append((day, time))

    def merit(pair: tuple[SampledColumn, SampledColumn | None]) -> tuple[bool, ...]:
        day, time = pair
        clock = _clock_of(time or day) or _clock_of(day)
        has_offset = day.mostly(lambda cell: np.isfinite(dates.clock_in(dates.clock_of(cell))[1]))
        is_timed = time is not None or has_times(day)
        return (
            bool(time and time.is_named),
            is_timed or has_offset,
            not _is_end(time or day),
            time is not None and len(time.kinds) > 1,
            time is None or _clock_of(time) == _clock_of(day),
            is_timed and bool(re.search("lst|standard", (time or day).key)),
            is_timed and (has_offset or clock not in (None, "standard")),
            clock == "standard",
            time is not None,
        )

    return max(pairs, key=merit)


def _clock_of(column: SampledColumn) -> str | None:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[_.]", " ", column.title[:100]).lower()
    if offset := dates.offset_named(spaced):
        return offset
    return "standard" if re.search(r"lo[ck]al|\b(lst|lt)\b|standard|ortszeit", spaced) else None


def _clock_in_note(line: str) -> str | None:
    is_of_data = re.search(r"(?i)time|hour|zone|zeit|heure|hora|all data", line)
    if not is_of_data or re.search(r"(?i)generat|download|creat|export|retriev|updat|local", line):
        return None
    return dates.offset_named(line.lower(), only="utc|gmt|cet|mez")


def _duration(
    date: SampledColumn, days: list[SampledColumn], columns: list[SampledColumn]
) -> float | None:
    """The length of a row, if a column of ends follows the dates at one distance."""
    for end in filter(None, [having(columns, "end"), *filter(_is_end, days)]):
        lags = _lags(date, end)
        if lags.min() >= 0 and lags.max() <= min(1.15 * lags.min() + 60, 367 * dates.DAY):
            end.role = "end"
            return float(np.median(lags)) or None
    return None
