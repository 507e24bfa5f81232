"""Anyone's table of days, hours or finer steps.

Each check runs on a chunk's few distinct monitors, stamps and values, not on its many rows. What
the rows are is decided only when all of them have been seen, by ``daily.steps``.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations import caveats, refusals
from sstqr_core.observations.account import RowAccount
from sstqr_core.observations.columns import dates, fields, validity
from sstqr_core.observations.columns.statistics import statistic_in
from sstqr_core.observations.daily import clocks, pooling, steps
from sstqr_core.observations.daily.season import Season
from sstqr_core.observations.layouts import filters
from sstqr_core.observations.layouts.own import repeats, sites, tidy
from sstqr_core.observations.layouts.own.assigning import OwnTable
from sstqr_core.observations.layouts.own.screening import RowScreen, quoted
from sstqr_core.observations.layouts.own.unit import unit_of
from sstqr_core.observations.metrics import METRICS
from sstqr_core.tabular import LoadedTable

_DATE_KEYS = ("date", "year", "month", "day", "doy")
_TIME_KEYS = (*_DATE_KEYS, "hour", "minute", "zone")
_COLUMNS = {*sites.KEYS, *_TIME_KEYS, "value", "unit", "coverage", "verification"}
_COLUMNS |= {"metric", "simulated", "caveat"}
_MOST_DATES_IN_A_YEARLY_TABLE = 4
_MOST_KINDS = 255
# An hour can read a little below zero.
_LOWEST_PPB = -5


def rows_are(own: OwnTable) -> str:
    """Gives "years", "days" (or finer), or "either" for one date that may stand for its year."""
    keys = own.table.keys
    if keys & {"day", "doy"} or own.network.step or (own.table.stacking and "hour" in keys):
        return "days"
    if "date" not in keys or (own.timing.duration or 0) > 120 * dates.DAY:
        return "years"
    sample = pd.DataFrame({k: own.sample[k] for k in ("site", "year", "date") if k in own.sample})
    if _has_many_dates(sample) or ("year" not in keys and "hour" in keys and _is_timed(own)):
        return "days"
    table = next(own.table.chunks({"site", *fields.CODE_KEYS, "year", "date", "value"}))
    cells = pd.DataFrame({key: table.text(key) for key in table.titles if key != "value"})
    if "year" in keys:
        # A yearly table may give the date of its maximum.
        return "days" if _has_many_dates(cells) else "years"
    return _dated_rows_are(cells.drop_duplicates())


def _is_timed(own: OwnTable) -> bool:
    return any(cell.strip("0:") for cell in own.sample["hour"])


def _has_many_dates(cells: pd.DataFrame) -> bool:
    cells = cells.drop_duplicates()
    if "year" not in cells:
        cells = cells.assign(year=cells["date"].map(dates.year_in))
    site_year = [key for key in cells if key != "date"]
    is_many = cells.groupby("year")["date"].nunique().max() > _MOST_DATES_IN_A_YEARLY_TABLE
    return bool(is_many and cells.duplicated(site_year).mean() > 0.5)


def _dated_rows_are(cells: pd.DataFrame) -> str:
    """Years, if no site has two dates in a year and the dates stand for whole years."""
    cells = cells.assign(year=cells["date"].map(dates.year_in)).dropna()
    site = [key for key in cells if key not in ("date", "year")]
    if cells.empty or cells.duplicated([*site, "year"]).any():
        return "days"
    if site and cells.duplicated(site).any():
        return "years"
    return "either" if all(map(dates.is_turn_of_year, cells["date"].unique())) else "days"


def declared_metrics(own: OwnTable) -> set[str]:
    """The metrics of days that a table names, as one that `read_observations` made does."""
    body = own.table.body
    noted = [body.attrs.get("metric")] if isinstance(body, pd.DataFrame) else []
    names = {str(cell).strip().lower() for cell in own.sample.get("metric", noted)}
    return {name for name in names if name in METRICS and METRICS[name].is_daily}


def declared_seasons(own: OwnTable) -> set[Season]:
    """Such a table names its months, unless they are the summer of its sites."""
    cells = own.sample.get("months", []) if declared_metrics(own) else []
    return {Season.parse(cell) for cell in set(cells) if cell}


class DatedReader:
    """Collects the rows of one table, and then adds their days or hours to ``days``."""

    def __init__(self, own: OwnTable, days: pooling.PooledDays, can_borrow: bool) -> None:
        """With ``can_borrow``, another table of days may give the positions that this one lacks."""
        self.own, self.days, self.request, self.account = own, days, days.request, days.account
        self.facts = days.account.facts
        request, timing, network = self.request, own.timing, own.network
        self.parser = dates.DateParser(
            request.date_order or timing.date_order or network.date_order
        )
        self.clock = request.clock or network.clock or timing.clock
        self.series = steps.Series(
            own.table.name,
            request.stamped or timing.stamped or network.stamped,
            timing.duration,
            network.step,
        )
        self.site_list = request.site_list
        if can_borrow and self.site_list is None and "lon" not in own.table.keys:
            self.site_list = pd.DataFrame(columns=["name", "site", "is_ambiguous"]).assign(
                lon=np.zeros(0), lat=np.zeros(0)
            )
        self.kinds: dict[str, int] = {}
        self.coded: list[pd.DataFrame] = []
        self.title = ""

    def collect(self) -> None:
        screen = RowScreen(self.own, self.request, self.account)
        unused = {"year", "month"} if "date" in self.own.table.keys else set()
        for table in self._chunks(_COLUMNS - unused | screen.keys, screen, self.account):
            refusals.refuse_event_rule(table, self.request)
            self.account.is_simulated |= tidy.is_simulated(table)
            self.title = table.titles["value"]
            self._add(table, screen)
            self.account.add_remarks_of(table)
        screen.finish(table)
        if self.coded:
            coded = pd.concat(self.coded, ignore_index=True).drop_duplicates()
            codes = coded.groupby("site")["site_code"].transform("nunique")
            sites.refuse_two_places(table, coded[codes > 1], ["site"])
        self.series.close()

    def _chunks(
        self, wanted: set[str] | None, screen: RowScreen, account: RowAccount
    ) -> Iterator[LoadedTable]:
        for table in filters.chunks(self.own.table, wanted, self.request, account):
            screen.apply(table)
            yield table

    def _add(self, table: LoadedTable, screen: RowScreen) -> None:
        said, kind = self._keep_possible_kinds(table, screen)
        if table.cells.empty:
            return
        rows = np.zeros(len(table.cells), steps.ROW)
        placed, rows["monitor"] = self._monitors(table)
        unit, self.facts["unit"] = unit_of(table, placed, self.request, said)
        values, value_of = table.distinct(["value", "unit"])
        ppb = fields.ozone_ppb(values, "value", unit, _LOWEST_PPB, self.request.celsius)
        rows["ppb"], rows["kind"], rows["flags"] = (
            ppb.to_numpy()[value_of],
            kind,
            self._flags(table),
        )
        stamps = self._stamps(table)
        rows["flags"] |= np.uint8(steps.AT_24) * (stamps.minute == dates.DAY)
        if "hour" in table:
            rows["flags"] |= np.uint8(steps.UNTIMED) * np.isnan(stamps.minute)
        offset = np.nan_to_num(stamps.offset, nan=steps.NO_OFFSET)
        minute = stamps.day * dates.DAY + np.nan_to_num(stamps.minute)
        minute -= np.nan_to_num(stamps.offset)
        rows["minute"], rows["offset"] = np.nan_to_num(minute), offset
        undated = np.isnan(minute)
        self.account.count(undated.sum(), "no date")
        self.series.add(rows.compress(~undated) if undated.any() else rows)

    def _keep_possible_kinds(
        self, table: LoadedTable, screen: RowScreen
    ) -> tuple[list[str], np.ndarray]:
        """Drop the statistics that are of no use at any step, and number the others."""
        said, kind_of = screen.statistics(table)
        if table.cells.empty:
            return [], kind_of
        metric = self.request.metric
        numbers = np.array([self.kinds.setdefault(words, len(self.kinds)) for words in said])
        if len(self.kinds) > _MOST_KINDS:
            raise SSTQRError(f"{table.name} names too many statistics. Keep one with --where.")
        meant = [statistic_in(f"{self.title} {words}") for words in said]
        is_useful = np.array(
            [s.merit_as_days(metric) + s.merit_as_hours(metric) > 0 for s in meant]
        )
        kept = is_useful[kind_of]
        self.account.drop_cells(table, ~kept, steps.OTHER_KIND)
        return list(np.array(said)[is_useful]), numbers[kind_of[kept]]

    def _monitors(self, table: LoadedTable) -> tuple[pd.DataFrame, np.ndarray]:
        """The distinct sites, and the number of each row's monitor."""
        has_zones = "zone" in table and any("/" in cell for cell in table.kinds("zone"))
        monitors, monitor_of = table.distinct([*sites.KEYS, *["zone"] * has_zones])
        placed = sites.located(monitors, self.own.network, self.site_list)
        placed = sites.spelled_alike(placed, self.account.spellings, np.bincount(monitor_of))
        numbers = self.days.monitor_numbers(placed)
        if has_zones:
            self.days.zones.name(numbers, monitors.text("zone"))
        if "site_code" in table:
            coded = placed[["site", "lon", "lat"]].assign(site_code=monitors.text("site_code"))
            self.coded.append(coded.drop_duplicates())
        return placed, numbers[monitor_of]

    def _flags(self, table: LoadedTable) -> np.ndarray:
        network = self.own.network
        flags = (
            pooling.PRELIMINARY * network.is_preliminary | pooling.EXACT * network.keeps_decimals
        )
        quality, quality_of = table.distinct(["coverage", "verification", "caveat"])
        # The EEA's 1 is verified, 2 preliminary and 3 not verified.
        is_unverified = fields.whole_code(quality, "verification").isin(["2", "3"])
        each = flags | pooling.UNVERIFIED * is_unverified.to_numpy(bool)
        each |= pooling.VALID * validity.is_covered(quality).to_numpy(bool)
        marks = pooling.CAVEATS | {pooling.KEPT_INCOMPLETE: caveats.SHORT_SEASON}
        for flag, caveat in marks.items():
            each |= flag * quality.text("caveat").str.contains(caveat).to_numpy(bool)
        return each.astype(np.uint8)[quality_of]

    def _stamps(self, table: LoadedTable) -> dates.Stamps:
        days, day_of = table.distinct(["date"] if "date" in table else _DATE_KEYS)
        if "date" not in days:
            days.cells = days.cells.assign(date=dates.from_parts(days))
            days.titles = {**days.titles, "date": "the date"}
        stamps = self.parser.read(days).take(day_of)
        if "hour" in table:
            times, time_of = table.distinct(["hour", "minute"])
            minute, offset = dates.times_of_day(times)
            minute += np.nan_to_num(times.numbers("minute").to_numpy())
            stamps = dates.Stamps(stamps.day, minute[time_of], offset[time_of])
        return self._with_offsets(table, stamps)

    def _with_offsets(self, table: LoadedTable, stamps: dates.Stamps) -> dates.Stamps:
        """Give each stamp its offset from UTC, from the caller, itself, its title or its row."""
        fixed = dates.offset_in(self.clock or "")
        unknown = np.full(len(stamps.day), np.nan)
        if self.request.clock:
            return replace(
                stamps, offset=unknown if fixed is None else np.full_like(unknown, fixed)
            )
        in_row = unknown
        if "zone" in table:
            zones, zone_of = table.distinct(["zone"])
            in_row = np.array(list(map(dates.offset_in, zones.text("zone"))), float)[zone_of]
        if self.own.network.gives_standard_offset:
            self.facts["clock"] = "UTC, moved to standard time by each row's offset"
            is_known = np.isfinite(in_row)
            minute = np.nan_to_num(stamps.minute) + np.nan_to_num(in_row)
            day = stamps.day + minute // dates.DAY
            return dates.Stamps(day, minute % dates.DAY, np.where(is_known, np.nan, 0))
        if self.clock == "standard":
            in_row[in_row == 0] = np.nan
        given = in_row if fixed is None else fixed
        return replace(stamps, offset=np.where(np.isnan(stamps.offset), given, stamps.offset))

    def finish(self, lone_step: float | None) -> None:
        """Decide what the rows are. ``lone_step`` serves if no site has two times."""
        if not self.kinds:
            return
        meant = [statistic_in(f"{self.title} {words}") for words in self.kinds]
        metric = self.request.metric
        step = self.series.step(lone_step) if self.series.batches else dates.DAY
        is_daily = step >= dates.DAY
        merits = [s.merit_as_days(metric) if is_daily else s.merit_as_hours(metric) for s in meant]
        if not any(merits) or (is_daily and self.own.network.gives_means and self.series.batches):
            raise self._lacks_metric(is_daily)
        best = list(self.kinds)[int(np.argmax(merits))]
        words = best if statistic_in(best).hours or not self.title else self.title
        is_running = [s.hours == 8 or self.series.lasts_eight_hours for s in meant]
        if not is_daily and self.series.lasts_eight_hours and metric.hours != 8:
            raise refusals.other_hours(self.own.table.name, 8, metric)
        try:
            if is_daily:
                self._finish_days(merits, words)
            else:
                self._finish_hours(step, merits, is_running)
        except steps.SecondValue as clash:
            raise self._second_value(clash) from None

    def _finish_days(self, merits: list[int], words: str) -> None:
        taken = f"daily maximum {self.request.metric.hours}-hour averages"
        is_said = statistic_in(words).hours
        self.facts["statistic"] = f"{taken}, by {words!r}" if is_said else f"taken as {taken}"
        self.facts["step"] = "a day"
        if not is_said:
            self.account.remarks.append(f"{self.own.table.name}: The values are taken as {taken}.")
        is_zero_valid = bool(self.own.network.name or declared_metrics(self.own))
        self.series.add_days_to(self.days, merits, is_zero_valid)

    def _finish_hours(self, step: float, merits: list[int], is_running: list[bool]) -> None:
        clock = self.series.add_hours_to(self.days, step, merits, is_running, self.clock)
        is_eight = is_running[int(np.argmax(merits))]
        self.facts["statistic"] = "running 8-hour means" if is_eight else "plain measurements"
        length = (
            "an hour" if step >= 60 else f"{step:g} minutes, averaged to hours with 75% of them"
        )
        self.facts["step"] = f"{length}; stamped at the {self.series.stamped or 'start'}"
        self.facts.setdefault("clock", clocks.described(clock, self.series.offsets))
        self.account.remarks.append(
            "Hours are made daily maxima by EPA's rules, in each site's standard time."
        )

    def _lacks_metric(self, is_daily: bool) -> SSTQRError:
        name, metric = self.own.table.name, self.request.metric
        words = [f"{self.title} {kind}" for kind in self.kinds]
        meant = list(map(statistic_in, words))
        other = replace(metric, hours=9 - metric.hours)
        found = quoted(kind or self.title for kind in self.kinds)
        merits = [s.merit_as_days(other) if is_daily else s.merit_as_hours(other) for s in meant]
        if any(merits) and not (is_daily and self.own.network.gives_means):
            return refusals.other_hours(f"{name} ({found})", other.hours, metric)
        is_mean = self.own.network.gives_means or any(s.is_mean or s.hours == 24 for s in meant)
        held = "daily means" if is_daily and is_mean else "another statistic"
        return SSTQRError(f"{name} holds {held} ({found}). Give daily maxima or hourly values.")

    def _second_value(self, clash: steps.SecondValue) -> SSTQRError:
        """Read that monitor's rows again, with every column, to find what tells them apart."""
        scratch = RowAccount()
        parts = []
        for table in self._chunks(None, RowScreen(self.own, self.request, scratch), scratch):
            if len(table.cells):
                parts.append(table.cells[self._monitors(table)[1] == clash.monitor].astype(object))
        table.cells = pd.concat(parts)
        stamps = self._stamps(table)
        minute = stamps.day * dates.DAY + np.nan_to_num(stamps.minute) * (clash.time != "day")
        group = pd.Series(minute - np.nan_to_num(stamps.offset), table.cells.index)
        group = group[table.text("value").groupby(group).transform("nunique") > 1]
        table.cells = table.cells.loc[group.index]
        placed = sites.located(table, self.own.network, self.site_list)
        sites.refuse_two_places(table, placed.assign(time=group), ["site", "time"])
        if key := repeats.telling_key(table, group, [*_TIME_KEYS, *self.own.shared["ignore"]]):
            cure = f', or name it as the instrument with --columns "poc={table.titles[key]}"'
            return repeats.question(table, key, clash.time, cure)
        where = f"{table.name} has a second value for one site and {clash.time}"
        if len(group):
            line = table.line_of(group.index[group.duplicated()][0])
            where += f", first in {table.row_word} {line}"
        return SSTQRError(
            f"{where}. Give one value a day or an hour, with a column hour for hours and a column "
            "poc for instruments. If the clocks change in summer, give --clock local."
        )
