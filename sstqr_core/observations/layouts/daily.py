"""Daily and hourly rows: AirData, Download Daily Data, the AQS API and anyone's own table.

Each check runs on a chunk's few distinct monitors, dates and values, not on its many rows.
"""

import re

import numpy as np
import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations import refusals
from sstqr_core.observations.columns import dates, fields
from sstqr_core.observations.daily import hourly, pooling
from sstqr_core.observations.layouts import user_tables
from sstqr_core.tabular import LoadedTable, UnreadTable

_EXPORT_VALUE = "daily_max_8_hour_ozone_concentration"
_EPA_VALUES = ("1st_max_value", "sample_measurement", _EXPORT_VALUE)
# These columns say what kind of measurement a row is.
_EPA_KIND_KEYS = ("pollutant_standard", "sample_duration", "event_type", "source")
_KIND_KEYS = (*refusals.POLLUTANT_KEYS, *_EPA_KIND_KEYS)
_MONITOR_KEYS = (*fields.CODE_KEYS, "site_id", "site", "poc", "lon", "lat", "name")
_QUALITY_KEYS = ("observation_percent", "completeness_indicator")
_DATE_KEYS = ("date", "year", "month", "day")
_COLUMNS = {*_KIND_KEYS, *_MONITOR_KEYS, *_QUALITY_KEYS, *_DATE_KEYS, *_EPA_VALUES}
_COLUMNS |= {"hour", "unit", "value"}
# By the year of each 8-hour standard, the highest ppb that meets it.
_STANDARD_LEVELS = {"1997": 84, "2008": 75, "2015": 70}


def matches(keys: set[str]) -> bool:
    has_site = "site_id" in keys or keys >= set(fields.CODE_KEYS)
    return has_site and bool(keys & {"date", "date_local"}) and not keys.isdisjoint(_EPA_VALUES)


class DailyFileReader:
    """Adds the rows of one file to ``days``. ``key`` is the column that holds the ozone."""

    def __init__(self, unread: UnreadTable, days: pooling.PooledDays) -> None:
        self.days, self.request, self.account = days, days.request, days.account
        self.is_epa = matches(unread.keys)
        self.key = next(k for k in _EPA_VALUES if k in unread.keys) if self.is_epa else "value"
        spellings = {"date_local": "date", "time_local": "hour"}
        self.unread = unread.renamed(spellings) if self.is_epa else unread
        self.date_parser = dates.DateParser()
        self.is_hourly = self.key == "sample_measurement" if self.is_epa else "hour" in unread.keys
        self.pollutants: set[str] = set()
        self.standards: set[str] = set()
        self.has_ozone = self.has_metric = False

    def read(self) -> None:
        # Where two columns say the same, one is enough.
        spare = {"parameter_code"} if "parameter_name" in self.unread.keys else set()
        if "pollutant_standard" in self.unread.keys and not self.is_hourly:
            spare.add("sample_duration")
        for table in self.unread.chunks(_COLUMNS - spare):
            self.account.rows_read += len(table.cells)
            self._add(table)
            self.account.add_remarks_of(table)
        if not self.has_ozone:
            raise refusals.not_ozone(table, sorted(self.pollutants))
        if not self.has_metric:
            other = 9 - self.request.metric.hours
            raise SSTQRError(
                f"{table.name} holds {other}-hour values only. Choose --metric {other}h-4th or "
                f"{other}h-mean, or give EPA's annual_conc_by_monitor_YYYY.zip, which has all four."
            )
        if self.standards:
            self.account.remarks.append(f"Standard: {max(self.standards)}, or a day's newest.")

    def _add(self, table: LoadedTable) -> None:
        kinds = self._keep_wanted_kinds(table)
        if table.cells.empty:
            return
        day, hour = self._times(table)
        if not (self.is_epa or self.is_hourly or self._is_daily_maximum(table)):
            return
        self.has_metric = True
        monitors, monitor_of = table.distinct(_MONITOR_KEYS)
        sites = fields.located_sites(monitors, self._sites(monitors), self.request.site_list)
        unit = "ppm" if self.is_epa else user_tables.unit_of(table, sites, self.request)
        ppb = self._values(table, unit)
        measurements = np.zeros(len(ppb), pooling.MEASUREMENT)
        numbers = self.days.monitor_numbers(sites.assign(poc=fields.whole_code(monitors, "poc")))
        measurements["monitor"] = numbers[monitor_of]
        measurements["time"] = np.nan_to_num(day * 24 + hour if self.is_hourly else day)
        measurements["ppb"], measurements["rank"] = ppb, kinds["rank"]
        is_valid = self._enough_hours(table) | (ppb > kinds["level"])
        measurements["flags"] = kinds["flags"] | pooling.VALID * is_valid
        undated, blank = np.isnan(day), np.isnan(ppb)
        self.account.count(undated.sum(), "no date")
        self.account.count((blank & ~undated).sum(), "no value, or a missing-value code")
        kept = ~(undated | blank)
        if not self.is_epa:
            _refuse_conflicts(table, measurements, kept)
        self.days.add(measurements.compress(kept), self.is_hourly)

    def _keep_wanted_kinds(self, table: LoadedTable) -> dict[str, np.ndarray]:
        """Drop other pollutants, averaging times and event rules, and describe the rows that stay.

        ``rank`` chooses between rows for the same time: AQS before AirNow, then the newer standard,
        then one that excludes concurred events. A day above ``level`` is valid with any hours.
        """
        kinds, kind_of = table.distinct(_KIND_KEYS)
        reason = np.full(len(kinds.cells), "", object)
        standard = kinds.text("pollutant_standard")
        event = kinds.text("event_type").str.lower().str.split().str.join(" ")
        concurred = event.str.startswith("concurred").to_numpy(bool)
        known = event.str.fullmatch(r"|none|no events|(concurred )?(events )?(incluc?|exclu)ded")
        kinds.refuse(~known, "event_type", "is not one of EPA's. Restore it.")
        # AirData's bare "Excluded" leaves out every flagged event, whether EPA concurred or not.
        if "event_type" not in kinds or event.isin(["excluded", "included", "none"]).any():
            refusals.refuse_event_rule(table, self.request)
        unwanted = event.str.endswith("excluded").to_numpy(bool)
        reason[unwanted & ~(concurred & self.request.exclude_events)] = "another event rule"
        if "event_type" in kinds:
            self.account.remarks.append(refusals.event_rule(self.request))
        if self.is_epa:
            label = standard.where(standard != "", kinds.text("sample_duration"))
            hours = 1 if self.is_hourly else self.request.metric.hours
            named = label.str.contains(rf"(?i)\b{hours}.h(?:ou)?r").to_numpy(bool)
            unnamed = (label == "").to_numpy() & (self.is_hourly or hours == 8)
            reason[~(named | unnamed)] = "another standard"
        for key in refusals.POLLUTANT_KEYS:
            if key in kinds:
                other = refusals.is_other_pollutant(kinds.text(key))
                self.pollutants.update(kinds.text(key)[other])
                reason[other.to_numpy()] = "not ozone"
        self.has_ozone |= bool((reason != "not ozone").any())
        self.standards.update(filter(None, standard[reason == ""]))
        for why, count in zip(reason, np.bincount(kind_of), strict=True):
            self.account.count(count if why else 0, why)
        kept = (reason == "")[kind_of]
        if not kept.all():
            table.cells, kind_of = table.cells[kept], kind_of[kept]
        issued = [text[-4:] for text in standard]
        recency = np.array([sum(year >= known for known in _STANDARD_LEVELS) for year in issued])
        level = np.array([_STANDARD_LEVELS.get(year, 70) for year in issued], np.uint8)
        if self.request.metric.hours == 1:
            level[:] = hourly.EXCEEDED_ABOVE[1]
        airnow = (kinds.text("source").str.lower() == "airnow").to_numpy()
        flags = pooling.PRELIMINARY * airnow + pooling.EVENTS_EXCLUDED * concurred
        return {
            "rank": (1 + concurred + 2 * recency + 8 * ~airnow).astype(np.uint8)[kind_of],
            "flags": flags.astype(np.uint8)[kind_of],
            "level": level[kind_of],
        }

    def _times(self, table: LoadedTable) -> tuple[np.ndarray, np.ndarray]:
        """Each row's day since 1970, and its hour."""
        stamps, stamp_of = table.distinct(_DATE_KEYS)
        if "date" not in stamps:
            year, month, day_of_month = (fields.whole_code(stamps, k) for k in _DATE_KEYS[1:])
            stamps.cells = stamps.cells.assign(date=year + "-" + month + "-" + day_of_month)
            stamps.titles = {**stamps.titles, "date": "the date"}
        day, hour = self.date_parser.read(stamps)
        # A daily stamp may move by an hour when the clocks change.
        self.is_hourly |= not self.is_epa and len(set(hour)) > 2
        if self.is_hourly:
            table.remarks.append(
                "Hours are taken as local standard time, and made daily maxima by EPA's rules."
            )
        if not (self.is_hourly and "hour" in table):
            return day[stamp_of], hour[stamp_of]
        clocks, clock_of = table.distinct(["hour"])
        return day[stamp_of], dates.hours(clocks)[clock_of]

    def _is_daily_maximum(self, table: LoadedTable) -> bool:
        """Whether a user's values can be the maxima asked for, going by their title."""
        title, hours = table.titles["value"], self.request.metric.hours
        if re.search("(?i)mean|avg|average", title) and not re.search("(?i)max|mda", title):
            raise SSTQRError(
                f"{table.name} holds daily means ({title!r}). Give daily maxima or hourly values."
            )
        table.remarks.append(f"The values are taken as daily maximum {hours}-hour averages.")
        return user_tables.averaging_hours(title) in (None, hours)

    def _sites(self, monitors: LoadedTable) -> pd.Series:
        if all(key in monitors for key in fields.CODE_KEYS):
            return fields.aqs_sites_from_parts(monitors)
        if not self.is_epa:
            return fields.user_sites(monitors, fields.positions(monitors), self.request.site_list)
        return fields.aqs_sites(monitors, "site_id")

    def _values(self, table: LoadedTable, unit: str) -> np.ndarray:
        values, value_of = table.distinct([self.key, "unit"])
        # An hour can read a little below zero, and EPA never writes zero for a missing day.
        lowest = -5 if self.is_hourly else 0 if self.is_epa else None
        ppb = fields.ozone_ppb(values, self.key, unit, lowest).to_numpy()
        return (hourly.truncated(ppb) if self.is_epa else ppb)[value_of]

    def _enough_hours(self, table: LoadedTable) -> np.ndarray:
        quality, quality_of = table.distinct(_QUALITY_KEYS)
        if "completeness_indicator" in quality:
            return quality.flags("completeness_indicator").to_numpy()[quality_of]
        return ~(quality.numbers("observation_percent") < 75).to_numpy()[quality_of]


def _refuse_conflicts(table: LoadedTable, measurements: np.ndarray, kept: np.ndarray) -> None:
    rows = pd.DataFrame(measurements, table.cells.index)[kept]
    table.refuse(
        rows.duplicated(["monitor", "time", "rank"]) & ~rows.duplicated(),
        "value",
        "is a second value for one site and time. Give one value a day or an hour, with a column "
        "hour for hours and a column poc for instruments.",
    )
