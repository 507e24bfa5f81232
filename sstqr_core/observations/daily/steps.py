"""What a table's rows are, judged by the gaps between them, and the days or hours they give."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations.account import RowAccount
from sstqr_core.observations.columns.dates import DAY, years_and_months
from sstqr_core.observations.daily import clocks, hourly, pooling
from sstqr_core.observations.daily.pooling import PooledDays, run_starts

# ``minute`` counts from 1970: in UTC where ``offset`` is known, and otherwise as written.
ROW = np.dtype(
    {
        "names": ["monitor", "minute", "ppb", "offset", "kind", "flags"],
        "formats": ["i4", "i4", "f4", "i2", "u1", "u1"],
    }
)
NO_OFFSET = 9999
UNTIMED, AT_24 = 64, 128
"""Further bits of ``flags``: for a blank time of day, and for a stamp of 24:00."""
OTHER_KIND = "another statistic or averaging time"
_NO_VALUE = "no value, or a missing-value code"
_BATCHES, _FEW_ROWS = 16, 100_000
_LONGER_STEPS = {
    "weeks": (7, 7),
    "months": (28, 31),
    "quarters": (89, 92),
    "half-years": (181, 184),
}


class SecondValue(Exception):
    """A monitor has two different values for one ``time``: a "day" or a "time"."""

    def __init__(self, monitor: int, time: str) -> None:
        self.monitor, self.time = monitor, time


class Series:
    """The rows of one table, at 16 bytes each, in batches sorted by monitor and time."""

    def __init__(
        self, name: str, stamped: str | None, duration: float | None, known_step: int | None
    ) -> None:
        self.name, self.stamped = name, stamped
        self.duration, self.known_step = duration, known_step
        self.batches: list[np.ndarray] = []
        self.gaps: Counter[int] = Counter()
        self.offsets: set[int] = set()
        self._parts: dict[int, list[np.ndarray]] = defaultdict(list)

    @property
    def lasts_eight_hours(self) -> bool:
        return 7 * 60 <= (self.duration or 0) <= 8 * 60

    def add(self, rows: np.ndarray) -> None:
        if len(rows) < _FEW_ROWS and set(self._parts) <= {-1}:
            self._parts[-1].append(rows)
            if sum(map(len, self._parts[-1])) < _FEW_ROWS:
                return
            rows = rows[:0]
        rows = pooling.joined([*self._parts.pop(-1, []), rows], ROW)
        batch = rows["monitor"] % _BATCHES
        for number in range(_BATCHES):
            self._parts[number].append(rows.compress(batch == number))

    def close(self) -> None:
        while self._parts:
            if len(rows := _sorted(pooling.joined(self._parts.popitem()[1], ROW))):
                self.batches.append(rows)
                self.gaps.update(pd.Series(_gaps(rows)).value_counts().to_dict())
                self.offsets.update(pd.unique(rows["offset"]).tolist())
        self.offsets.discard(NO_OFFSET)
        del self.gaps[-1]

    def step(self, lone_step: float | None = None) -> float:
        """The usual minutes from row to row: a day's for daily rows. Other steps are refused."""
        gaps = Counter({gap: count for gap, count in self.gaps.items() if gap})
        if self.known_step:
            return self.known_step
        if self.duration and (not gaps or self.duration >= 6 * DAY):
            gaps = Counter({60 if self.lasts_eight_hours else round(self.duration): 3})
        gaps = gaps or Counter({round(lone_step or DAY): 3})
        for name, (fewest, most) in _LONGER_STEPS.items():
            alike = sum(n for gap, n in gaps.items() if fewest <= round(gap / DAY) <= most)
            if alike > 0.6 * gaps.total() and (alike > 1 or fewest > 7):
                raise SSTQRError(
                    f"{self.name} has rows for {name}, which give no daily maxima. Give hourly or "
                    "daily values, or one value a year."
                )
        ordered = sorted(gaps)
        usual = ordered[np.searchsorted(np.cumsum([gaps[g] for g in ordered]), gaps.total() / 2)]
        if 61 < usual <= DAY / 2 and gaps[usual] > gaps.total() / 3 > 1:
            raise SSTQRError(
                f"{self.name} has a row every {usual / 60:g} hours, which gives no daily maxima. "
                "Give hourly values, or each day's maximum."
            )
        return min(usual, 60) if usual <= 61 else DAY

    def add_days_to(self, days: PooledDays, merits: list[int], is_zero_valid: bool) -> None:
        account, level = days.account, hourly.EXCEEDED_ABOVE[days.request.metric.hours]
        for rows in self._best_kinds(merits, account):
            rows = _keep(
                rows, rows["ppb"] >= 0 if is_zero_valid else rows["ppb"] > 0, _NO_VALUE, account
            )
            if not len(rows):
                continue
            self._refuse_tiny(rows, days)
            rows["minute"] = self._day_of(rows, days.zones)
            rows = _without_repeats(_sorted(rows), "day", account)
            rows["flags"] |= np.uint8(pooling.VALID) * (rows["ppb"] > level)
            days.add(_measurements(rows, rows["minute"]), pooling.DAYS)

    def _day_of(self, rows: np.ndarray, zones: clocks.SiteZones) -> np.ndarray:
        """A day's value belongs to the date that is written, unless that is a moment in UTC."""
        minute = rows["minute"] + np.where(rows["offset"] == NO_OFFSET, 0, rows["offset"])
        if (in_utc := (rows["offset"] == 0) & (minute % DAY != 0)).mean() > 0.5:
            local = _in_standard_time(rows, zones)
            # A midnight in summer time is 23:00 in standard time.
            is_midnight = np.isin(local[in_utc] % DAY, (0, DAY - 60)).all()
            minute = local + 60 * is_midnight if is_midnight or np.ptp(minute % DAY) else minute
        is_end = (rows["flags"] & AT_24 > 0) | (
            self.stamped == "end" and bool(np.ptp(minute % DAY))
        )
        return (minute - is_end) // DAY

    def add_hours_to(
        self,
        days: PooledDays,
        step: float,
        merits: list[int],
        is_running: list[bool],
        clock: str | None,
    ) -> str | None:
        """Returns the clock, which the rows themselves may show to follow summer time."""
        account = days.account
        self.batches = [
            timed
            for rows in self._best_kinds(merits, account)
            if len(timed := _keep(rows, rows["flags"] & UNTIMED == 0, "no time of day", account))
        ]
        self.stamped = self.stamped or self._stamped_by_look(step)
        is_end = self.stamped == "end"
        shifts = [0] if not is_end else [1, 0] if self._has_24() else [0, 1]
        is_open = clock in (None, "standard") and not (days.request.clock or self.known_step)
        shift = shifts[0]
        could_change = is_open or clock == "local" or clocks.is_zone(clock or "")
        for tried in shifts if could_change and not self.offsets else []:
            if self._shows_summer_time(days.zones, step, tried):
                clock, shift = "local" if is_open else clock, tried
                break
        while self.batches:
            rows = self.batches.pop()
            if clock == "local" or clocks.is_zone(clock or ""):
                rows = _sorted(_in_utc(rows, days.zones, clock or "", shift))
            rows = _keep(rows, np.isfinite(rows["ppb"]), _NO_VALUE, account)
            rows = _keep(rows, rows["flags"] & pooling.VALID > 0, "under 75% measured", account)
            rows = _without_repeats(rows, "time", account)
            self._refuse_tiny(rows, days)
            rows["minute"] = _in_standard_time(rows, days.zones) - is_end
            running = np.array(is_running)[rows["kind"]]
            means, rows = rows[running], rows[~running] if running.any() else rows
            means = _keep(means, run_starts(_hour_key(means)), "another start in the hour", account)
            days.add(_measurements(means, means["minute"] // 60 - 7 * is_end), pooling.RUNNING)
            if min(set(self.gaps) - {0}, default=60) < 59:
                rows = _hourly_means(rows, account)
            days.add(_measurements(rows, rows["minute"] // 60), pooling.HOURS)
        return clock

    def _best_kinds(self, merits: list[int], account: RowAccount) -> Iterator[np.ndarray]:
        """Each batch, with only the kind of value that suits the metric best at each monitor."""
        batches, self.batches = self.batches, []
        while batches:
            rows = batches.pop()
            if len(set(merits)) > 1:
                merit = np.array(merits)[rows["kind"]]
                best = pd.Series(merit).groupby(rows["monitor"]).transform("max").to_numpy()
                rows = _keep(rows, (merit == best) & (merit > 0), OTHER_KIND, account)
            if len(rows):
                yield rows

    def _refuse_tiny(self, rows: np.ndarray, days: PooledDays) -> None:
        """One day or hour can be near zero, but not all of a monitor's."""
        starts = np.flatnonzero(run_starts(rows["monitor"]))
        highest = np.maximum.reduceat(rows["ppb"], starts) if len(rows) else np.zeros(0)
        if (is_tiny := (highest > 0) & (highest < 0.7) & (np.diff([*starts, len(rows)]) > 3)).any():
            site = days.site_of(rows["monitor"][starts[is_tiny][0]])
            raise SSTQRError(
                f"{self.name}: every value at {site!r} is below 1 ppb. If they are in ppm, say so "
                "in a column named unit."
            )

    def _has_24(self) -> bool:
        return any((rows["flags"] & AT_24).any() for rows in self.batches)

    def _stamped_by_look(self, step: float) -> str | None:
        """Stamps mark ends if they reach 24:00, or run from a month's first step to a midnight."""
        if self._has_24():
            for rows in self.batches:
                written = rows["minute"] + np.where(rows["offset"] == NO_OFFSET, 0, rows["offset"])
                if ((written % DAY == 0) & (rows["flags"] & AT_24 == 0)).any():
                    raise SSTQRError(
                        f"{self.name} has times of both 00:00 and 24:00, so they could mark the "
                        "start or the end of an hour. Give --stamped start or --stamped end."
                    )
            return "end"
        if self.offsets or not self.batches:
            return None
        first = min(rows["minute"].min() for rows in self.batches) - round(step)
        last = max(rows["minute"].max() for rows in self.batches)
        edges = np.array([first, last], np.int64).astype("M8[m]")
        return "end" if (edges == edges.astype("M8[M]")).all() else None

    def _shows_summer_time(self, zones: clocks.SiteZones, step: float, shift: int) -> bool:
        """Whether the hour is repeated when clocks go back, or is the only gap when they go on."""
        signs = strays = 0
        for rows in self.batches:
            gaps, minute = _gaps(rows), rows["minute"] - shift
            places = np.flatnonzero((gaps == 0) | (gaps == step + 60))
            # Clocks change in the small hours of spring and autumn.
            month = years_and_months(minute[places] // DAY)[1]
            is_possible = np.isin(month, (3, 4, 9, 10, 11)) & ((minute[places] + 60) % DAY <= 300)
            strays += int(np.count_nonzero(gaps[places[~is_possible]] == 0))
            places = places[is_possible]
            for zone, is_in in zones.groups(rows["monitor"][places]):
                at = places[is_in]
                first, last, _ = clocks.readings_of(minute[at], zone)
                is_skipped = ~clocks.readings_of(minute[at] - round(step), zone)[2]
                around = minute[np.clip([at - 48, at + 48], 0, len(rows) - 1)]
                is_skipped &= around[1] - around[0] == 96 * step + 60
                signs += int(np.count_nonzero(np.where(gaps[at] == 0, first != last, is_skipped)))
                strays += int(np.count_nonzero((gaps[at] == 0) & (first == last)))
        return signs > strays and not any(
            (~clocks.readings_of(rows["minute"][is_in] - shift, zone)[2] & is_measured[is_in]).any()
            for rows in self.batches
            for is_measured in [np.isfinite(rows["ppb"])]
            for zone, is_in in zones.groups(rows["monitor"])
        )


def lone_step(all_series: list[Series]) -> float | None:
    """The step of tables with one time for each site, as the other tables show it."""
    lone = [each for each in all_series if each.batches and not any(each.gaps)]
    times = np.unique([min(rows["minute"].min() for rows in each.batches) for each in lone])
    return float(np.median(np.diff(times))) if len(times) > 1 else None


def _sorted(rows: np.ndarray) -> np.ndarray:
    key = (rows["monitor"].astype(np.int64) << 32) + rows["minute"]
    return rows if (key[1:] >= key[:-1]).all() else rows.take(np.argsort(key, kind="stable"))


def _gaps(rows: np.ndarray) -> np.ndarray:
    """Minutes since the row before, or -1 at a monitor's first row."""
    gaps = np.diff(rows["minute"], prepend=rows["minute"][:1])
    gaps[run_starts(rows["monitor"])] = -1
    return gaps


def _keep(rows: np.ndarray, kept: np.ndarray, reason: str, account: RowAccount) -> np.ndarray:
    account.count(len(kept) - np.count_nonzero(kept), reason)
    return rows if kept.all() else rows.compress(kept)


def _without_repeats(rows: np.ndarray, time: str, account: RowAccount) -> np.ndarray:
    is_repeat = _gaps(rows) == 0
    if len(differs := np.flatnonzero(is_repeat[1:] & (rows["ppb"][1:] != rows["ppb"][:-1]))):
        raise SecondValue(int(rows["monitor"][differs[0]]), time)
    return _keep(rows, ~is_repeat, "repeat of an earlier row", account)


def _in_utc(rows: np.ndarray, zones: clocks.SiteZones, clock: str, shift: int) -> np.ndarray:
    """From a clock that follows summer time. The second of two like stamps is the later hour."""
    is_second, is_bare = _gaps(rows) == 0, rows["offset"] == NO_OFFSET
    groups = zones.groups(rows["monitor"]) if clock == "local" else [(clock, is_bare)]
    for zone, is_in in groups:
        chosen = is_in & is_bare
        first, last, _ = clocks.readings_of(rows["minute"][chosen] - shift, zone)
        offset = np.where(is_second[chosen], last, first)
        rows["minute"][chosen] -= offset.astype(np.int32)
        rows["offset"][chosen] = offset
    return rows


def _in_standard_time(rows: np.ndarray, zones: clocks.SiteZones) -> np.ndarray:
    minute = rows["minute"].astype(np.int64)
    in_utc = np.flatnonzero(rows["offset"] != NO_OFFSET)
    for zone, is_in in zones.groups(rows["monitor"][in_utc]):
        minute[in_utc[is_in]] += clocks.standard_offsets(minute[in_utc[is_in]], zone)
    return minute


def _hour_key(rows: np.ndarray) -> np.ndarray:
    return (rows["monitor"].astype(np.int64) << 32) + rows["minute"] // 60


def _hourly_means(rows: np.ndarray, account: RowAccount) -> np.ndarray:
    """The mean of each hour with 75% of its steps. A monitor's step may change from day to day."""
    if not len(rows):
        return rows
    gaps = pd.Series(_gaps(rows)).where(lambda gap: gap.between(1, 60))
    step = gaps.groupby([rows["monitor"], rows["minute"] // DAY]).transform("median")
    step = step.fillna(gaps.groupby(rows["monitor"]).transform("median")).fillna(60).to_numpy()
    starts = np.flatnonzero(run_starts(_hour_key(rows)))
    counts = np.diff(starts, append=len(rows))
    hours = rows[starts]
    hours["ppb"] = np.add.reduceat(rows["ppb"].astype(float).round(4), starts) / counts
    hours["flags"] = np.bitwise_or.reduceat(rows["flags"], starts)
    account.count(len(rows) - len(hours), "merged into the hour's mean")
    return _keep(hours, counts * step[starts] >= 45, "hour with under 75% of its steps", account)


def _measurements(rows: np.ndarray, time: np.ndarray) -> np.ndarray:
    measurements = np.zeros(len(rows), pooling.MEASUREMENT)
    measurements["monitor"], measurements["time"] = rows["monitor"], time
    measurements["ppb"], measurements["flags"] = rows["ppb"], rows["flags"] & (UNTIMED - 1)
    # As with EPA's rows, a preliminary value yields to any other for the same time.
    measurements["rank"] = np.where(rows["flags"] & pooling.PRELIMINARY, 1, 9)
    return measurements
