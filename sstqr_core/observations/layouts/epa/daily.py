"""EPA's daily and hourly rows: AirData, Download Daily Data and the AQS API.

Each check runs on a chunk's few distinct monitors, dates and values, not on its many rows.
"""

import numpy as np
import pandas as pd

from sstqr_core.observations import refusals
from sstqr_core.observations.columns import dates, fields
from sstqr_core.observations.daily import hourly, pooling
from sstqr_core.observations.layouts import filters
from sstqr_core.observations.request import ReadRequest
from sstqr_core.tabular import LoadedTable, UnreadTable

_WITHOUT_EVENTS = "mean_excluding_concurred_flags"
VALUE_KEYS = {
    "1st_max_value": pooling.DAYS,
    "sample_measurement": pooling.HOURS,
    "daily_max_8_hour_ozone_concentration": pooling.DAYS,
    "mean_including_all_data": pooling.RUNNING,
    _WITHOUT_EVENTS: pooling.RUNNING,
}
# These columns say what kind of measurement a row is.
_EPA_KIND_KEYS = ("pollutant_standard", "sample_duration", "event_type", "source")
_KIND_KEYS = (*refusals.POLLUTANT_KEYS, *_EPA_KIND_KEYS)
_MONITOR_KEYS = (*fields.CODE_KEYS, "site_id", "site", "poc", "lon", "lat", "name")
_QUALITY_KEYS = ("observation_percent", "completeness_indicator")
COLUMNS = {*_KIND_KEYS, *_MONITOR_KEYS, *_QUALITY_KEYS, "date", "hour", "unit"}
# By the year of each 8-hour standard, the highest ppb that meets it.
_STANDARD_LEVELS = {"1997": 84, "2008": 75, "2015": 70}


def matches(keys: set[str]) -> bool:
    has_site = "site_id" in keys or keys >= set(fields.CODE_KEYS)
    return has_site and bool(keys & {"date", "date_local"}) and not keys.isdisjoint(VALUE_KEYS)


def value_key(keys: set[str], request: ReadRequest) -> str:
    if request.exclude_events and _WITHOUT_EVENTS in keys:
        return _WITHOUT_EVENTS
    return next(key for key in VALUE_KEYS if key in keys)


class DailyFileReader:
    """Adds the rows of one file to ``days``. ``key`` is the column that holds the ozone."""

    def __init__(self, unread: UnreadTable, days: pooling.PooledDays) -> None:
        self.days, self.request, self.account = days, days.request, days.account
        self.key = value_key(unread.keys, self.request)
        self.kind = VALUE_KEYS[self.key]
        self.is_hourly = self.kind != pooling.DAYS
        local = {"date_local": "date", "time_local": "hour"}
        others = {role: f"other_{role}" for key, role in local.items() if key in unread.keys}
        self.unread = unread.renamed(local | others)
        self.date_parser = dates.DateParser(self.request.date_order)
        self.pollutants: set[str] = set()
        self.standards: set[str] = set()
        self.has_ozone = self.has_metric = False

    def read(self) -> None:
        # Where two columns say the same, one is enough.
        spare = {"parameter_code"} if "parameter_name" in self.unread.keys else set()
        if "pollutant_standard" in self.unread.keys and not self.is_hourly:
            spare.add("sample_duration")
        wanted = COLUMNS - spare | {self.key}
        for table in filters.chunks(self.unread, wanted, self.request, self.account):
            if len(table.cells):
                self._add(table)
            self.account.add_remarks_of(table)
        if self.pollutants and not self.has_ozone:
            raise refusals.not_ozone(table, sorted(self.pollutants))
        if self.has_ozone and not self.has_metric:
            metric = self.request.metric
            raise refusals.other_hours(table.name, 9 - metric.hours, metric)
        if self.standards:
            self.account.remarks.append(f"Standard: {max(self.standards)}, or a day's newest.")
        statistic = {
            pooling.DAYS: f"daily maximum {self.request.metric.hours}-hour averages",
            pooling.HOURS: "means of each hour",
            pooling.RUNNING: "running 8-hour means",
        }
        self.account.facts.update(
            statistic=statistic[self.kind],
            step="an hour; stamped at the start" if self.is_hourly else "a day",
            clock="local standard time",
        )

    def _add(self, table: LoadedTable) -> None:
        kinds = self._keep_wanted_kinds(table)
        if table.cells.empty:
            return
        time = self._times(table)
        self.has_metric = True
        monitors, monitor_of = table.distinct(_MONITOR_KEYS)
        sites = fields.located_sites(monitors, self._sites(monitors), self.request.site_list)
        ppb = self._values(table)
        measurements = np.zeros(len(ppb), pooling.MEASUREMENT)
        numbers = self.days.monitor_numbers(sites.assign(poc=fields.whole_code(monitors, "poc")))
        measurements["monitor"] = numbers[monitor_of]
        measurements["time"] = np.nan_to_num(time)
        measurements["ppb"], measurements["rank"] = ppb, kinds["rank"]
        is_valid = self._enough_hours(table) | (ppb > kinds["level"])
        measurements["flags"] = kinds["flags"] | pooling.VALID * is_valid
        undated, blank = np.isnan(time), np.isnan(ppb)
        self.account.count(undated.sum(), "no date")
        self.account.count((blank & ~undated).sum(), "no value, or a missing-value code")
        self.days.add(measurements.compress(~(undated | blank)), self.kind)

    def _keep_wanted_kinds(self, table: LoadedTable) -> dict[str, np.ndarray]:
        """Drop other pollutants, averaging times and event rules, and describe the rows that stay.

        ``rank`` chooses between rows for the same time: AQS before AirNow, then the newer standard,
        then one that excludes concurred events. A day above ``level`` is valid with any hours.
        """
        kinds, kind_of = table.distinct(_KIND_KEYS)
        reason = np.full(len(kinds.cells), "", object)
        standard = kinds.text("pollutant_standard").str.normalize("NFKC")
        event = kinds.text("event_type").str.lower().str.split().str.join(" ")
        concurred = event.str.startswith("concurred").to_numpy(bool)
        known = event.str.fullmatch(r"|none|no events|(concurred )?(events )?(incluc?|exclu)ded")
        kinds.refuse(~known, "event_type", "is not one of EPA's. Restore it.")
        # AirData's bare "Excluded" leaves out every flagged event, whether EPA concurred or not.
        is_unclear = "event_type" not in kinds or event.isin(["excluded", "included", "none"]).any()
        if is_unclear and self.key != _WITHOUT_EVENTS:
            refusals.refuse_event_rule(table, self.request)
        unwanted = event.str.endswith("excluded").to_numpy(bool)
        reason[unwanted & ~(concurred & self.request.exclude_events)] = "another event rule"
        if "event_type" in kinds:
            self.account.remarks.append(refusals.event_rule(self.request))
        label = standard.where(standard != "", kinds.text("sample_duration"))
        hours = 1 if self.kind == pooling.HOURS else self.request.metric.hours
        named = label.str.contains(rf"(?i)\b{hours}.h(?:ou)?r").to_numpy(bool)
        unnamed = (label == "").to_numpy() & (self.kind == pooling.HOURS or hours == 8)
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
        is_without_events = concurred | (self.key == _WITHOUT_EVENTS)
        flags = pooling.PRELIMINARY * airnow + pooling.EVENTS_EXCLUDED * is_without_events
        return {
            "rank": (1 + concurred + 2 * recency + 8 * ~airnow).astype(np.uint8)[kind_of],
            "flags": flags.astype(np.uint8)[kind_of],
            "level": level[kind_of],
        }

    def _times(self, table: LoadedTable) -> np.ndarray:
        """Each row's day or hour since 1970."""
        days, day_of = table.distinct(["date"])
        stamps = self.date_parser.read(days)
        if not self.is_hourly:
            return stamps.day[day_of]
        table.remarks.append("Hours are made daily maxima by EPA's rules.")
        if "hour" not in table:
            return (stamps.day * 24 + np.nan_to_num(stamps.minute) // 60)[day_of]
        times, time_of = table.distinct(["hour"])
        return stamps.day[day_of] * 24 + dates.times_of_day(times)[0][time_of] // 60

    def _sites(self, monitors: LoadedTable) -> pd.Series:
        if all(key in monitors for key in fields.CODE_KEYS):
            return fields.aqs_sites_from_parts(monitors)
        return fields.aqs_sites(monitors, "site_id")

    def _values(self, table: LoadedTable) -> np.ndarray:
        values, value_of = table.distinct([self.key, "unit"])
        # An hour can read a little below zero, and EPA never writes zero for a missing day.
        lowest = -5 if self.is_hourly else 0
        ppb = fields.ozone_ppb(values, self.key, "ppm", lowest, self.request.celsius)
        return hourly.truncated(ppb.to_numpy())[value_of]

    def _enough_hours(self, table: LoadedTable) -> np.ndarray:
        quality, quality_of = table.distinct(_QUALITY_KEYS)
        if "completeness_indicator" in quality:
            return quality.flags("completeness_indicator").to_numpy()[quality_of]
        return ~(quality.numbers("observation_percent") < 75).to_numpy()[quality_of]
