"""Daily and hourly values from any number of files, and the yearly values that they give."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from sstqr_core.observations import basis, caveats, site_years
from sstqr_core.observations.account import RowAccount
from sstqr_core.observations.columns.dates import years_and_months
from sstqr_core.observations.daily import clocks, hourly
from sstqr_core.observations.daily.season import (
    COMPLETE_SHARE,
    NORTHERN_SUMMER,
    SOUTHERN_SUMMER,
    Season,
)
from sstqr_core.observations.request import ReadRequest

# ``time`` counts days or hours since 1970. Of two rows for one time, the higher ``rank`` is used.
MEASUREMENT = np.dtype(
    [("monitor", "i4"), ("time", "i4"), ("ppb", "f4"), ("rank", "u1"), ("flags", "u1")]
)
# The bits of ``flags``. An exact hour keeps its decimals as a 1-hour maximum.
VALID, PRELIMINARY, EVENTS_EXCLUDED, UNVERIFIED, EXACT, KEPT_INCOMPLETE = 1, 2, 4, 8, 16, 32
CAVEATS = {
    PRELIMINARY: caveats.PRELIMINARY,
    EVENTS_EXCLUDED: caveats.EVENTS_EXCLUDED,
    UNVERIFIED: caveats.UNVERIFIED,
}
# What a measurement is: a daily maximum, an hour's mean, or the 8-hour mean that starts then.
DAYS, HOURS, RUNNING = "days", "hours", "running"
# Sites are summarised a batch at a time, so that the working arrays stay small.
_BATCHES = 16


class PooledDays:
    """The days and hours of all files, at 14 bytes a row, since a year may span several files."""

    def __init__(self, request: ReadRequest, account: RowAccount) -> None:
        self.request, self.account = request, account
        self._sites: dict[str, int] = {}
        self._monitors: dict[tuple[int, str], int] = {}
        self._places: dict[tuple[str, float, float, str], None] = {}
        self._measurements: dict[tuple[int, str], list[np.ndarray]] = defaultdict(list)
        self._site_of = np.zeros(0, np.int32)
        self._names: list[str] = []
        self.zones = clocks.SiteZones(lambda monitor: account.places.get(self.site_of(monitor)))

    def site_of(self, monitor: int) -> str:
        if len(self._names) < len(self._sites):
            self._names = list(self._sites)
        return self._names[self._site_of[monitor]]

    def monitor_numbers(self, monitors: pd.DataFrame) -> np.ndarray:
        """A number for each ``site`` and ``poc``, whose position and name are noted."""
        self.account.add_places(monitors)
        # NaN is not equal to itself, so infinity stands for an unknown coordinate.
        lon, lat = (monitors[key].fillna(np.inf).tolist() for key in ("lon", "lat"))
        for place in zip(
            monitors["site"].tolist(), lon, lat, monitors["name"].tolist(), strict=True
        ):
            self._places[place] = self._places.pop(place, None)
        sites = [self._sites.setdefault(site, len(self._sites)) for site in monitors["site"]]
        pairs = zip(sites, monitors["poc"], strict=True)
        numbers = [self._monitors.setdefault(pair, len(self._monitors)) for pair in pairs]
        self._site_of = np.array([site for site, _ in self._monitors], np.int32)
        return np.array(numbers, np.int32)

    def add(self, measurements: np.ndarray, kind: str) -> None:
        if not len(measurements):
            return
        batch = self._site_of[measurements["monitor"]] % _BATCHES
        for number in range(_BATCHES):
            if len(part := measurements.compress(batch == number)):
                self._measurements[number, kind].append(part)

    def valid_days(self, season: Season | None) -> Iterator[np.ndarray]:
        """Each batch's valid daily maxima, sorted by site (or instrument) and day. Only once."""
        return filter(len, (self._valid_days(batch, season) for batch in range(_BATCHES)))

    def year_starts(self, days: np.ndarray, year: np.ndarray) -> np.ndarray:
        """Where each year of a site, or of an instrument, begins among `valid_days`."""
        group = days["monitor"] if self.request.all_instruments else self._site_of[days["monitor"]]
        return np.flatnonzero(run_starts(_sort_key(group, year)))

    def located(self, monitors: pd.Series) -> pd.DataFrame:
        """``site``, ``lon``, ``lat``, ``name`` and ``poc`` for each of these numbers."""
        places = pd.DataFrame(list(self._places), columns=["site", "lon", "lat", "name"])
        places = places.astype({"site": object, "lon": float, "lat": float, "name": object})
        places[["lon", "lat"]] = places[["lon", "lat"]].replace(np.inf, np.nan)
        places = site_years.one_position_per_site(places, self.account).drop_duplicates("site")
        places = places.set_index("site", drop=False).loc[list(self._sites)]
        rows = places.iloc[self._site_of[monitors]].reset_index(drop=True)
        return rows.assign(poc=np.array([poc for _, poc in self._monitors], object)[monitors])

    def yearly(self) -> pd.DataFrame:
        """One row for each site and year, or for each instrument and year."""
        parts = list(map(self._summarise, self.valid_days(self.request.season)))
        if not parts:
            return pd.DataFrame(columns=["site", "lon", "lat", "year", "value", "name", "caveat"])
        years = pd.DataFrame({key: np.concatenate([p[key] for p in parts]) for key in parts[0]})
        rows = self.located(years["monitor"]).assign(
            year=years["year"].astype(float),
            value=years["value"],
            caveat="",
        )
        rows["complete"] = years["complete_north"].where(
            ~(rows["lat"] < 0), years["complete_south"]
        )
        short = rows["value"].isna()
        for flag, caveat in CAVEATS.items():
            rows = caveats.add(rows, caveat, (years["flags"] & flag) > 0)
        rows = basis.marked(rows, self.request.metric, basis.of_days(self.request.months))
        if self.request.months:
            rows = caveats.add(rows, caveats.only_months(self.request.months))
        else:
            # A year seems unfinished if all monitors stop before September, or if some began in
            # January and yet none reaches December.
            first = years.groupby("year")["first_month"].transform("min")
            last = years.groupby("year")["last_month"].transform("max")
            rows = caveats.add(rows, caveats.PART_YEAR, (last < 9) | ((first == 1) & (last < 12)))
        self._state_completeness_rule(is_southern=bool((rows["lat"] < 0).any()))
        rows = self.account.drop(rows, short, "year of fewer than four valid days")
        return site_years.merge_instruments(rows, self.request, self.account, merged_by_day=True)

    def _state_completeness_rule(self, is_southern: bool) -> None:
        season = "May to September" + " (November to March south of the equator)" * is_southern
        self.account.remarks.append(
            "A year is complete with valid days on 75% of the chosen months."
            if self.request.months
            else f"The required season is not given, so a year is complete with valid days on 75% "
            f"of {season}."
        )

    def _keep(self, measurements: np.ndarray, kept: np.ndarray, reason: str) -> np.ndarray:
        self.account.count(len(kept) - np.count_nonzero(kept), reason)
        return measurements if kept.all() else measurements.compress(kept)

    def _without_repeats(self, parts: list[np.ndarray]) -> np.ndarray:
        measurements = joined(parts, MEASUREMENT)
        key = _sort_key(measurements["monitor"], measurements["time"])
        # By monitor and time, and within those by falling rank.
        order = np.argsort(key * 256 - measurements["rank"], kind="stable")
        reason = "repeat of a day or hour, under another standard or event rule or in another file"
        return self._keep(measurements.take(order), run_starts(key[order]), reason)

    def _daily_maxima(self, series: np.ndarray, kind: str) -> np.ndarray:
        """The days of one monitor's sorted hours."""
        averaged = self.request.metric.hours
        if kind == RUNNING:
            found = hourly.maxima_of_running_means(series["time"], series["ppb"])
        else:
            is_exact = averaged == 1 and bool((series["flags"] & EXACT).all())
            found = hourly.daily_maxima(series["time"], series["ppb"], averaged, is_exact)
        days = np.zeros(len(found[0]), MEASUREMENT)
        days["monitor"] = series["monitor"][0]
        days["time"], days["ppb"], days["flags"] = found
        starts = np.flatnonzero(run_starts(series["time"] // 24))
        days["flags"] |= np.bitwise_or.reduceat(series["flags"], starts) & ~np.uint8(VALID)
        self.account.count(len(series) - len(days), "merged into the day's maximum")
        return days

    def _valid_days(self, batch: int, season: Season | None) -> np.ndarray:
        parts = self._measurements.pop((batch, DAYS), [])
        for kind in (RUNNING, HOURS):
            hours = self._without_repeats(self._measurements.pop((batch, kind), []))
            for series in np.split(hours, np.flatnonzero(run_starts(hours["monitor"])))[1:]:
                parts.append(self._daily_maxima(series, kind))
        days = self._without_repeats(parts)
        year, month = years_and_months(days["time"])
        if self.request.years:
            year = season.year_of(year, month) if season else year
            chosen = np.isin(year, list(self.request.years))
            days, month = self._keep(days, chosen, "other years"), month[chosen]
        if season:
            days = self._keep(days, np.isin(month, season.months), "other months")
        days = self._keep(days, (days["flags"] & VALID) > 0, "day with too few hours")
        if self.request.all_instruments:
            return days
        key = _sort_key(self._site_of[days["monitor"]], days["time"])
        order = np.argsort(key, kind="stable")
        days, is_first = days.take(order), run_starts(key[order])
        merged = self._keep(days, is_first, "merged into the day's highest instrument")
        if len(merged) < len(days):
            merged["ppb"] = np.maximum.reduceat(days["ppb"], np.flatnonzero(is_first))
            merged["flags"] = np.bitwise_or.reduceat(days["flags"], np.flatnonzero(is_first))
        return merged

    def _summarise(self, days: np.ndarray) -> dict[str, np.ndarray]:
        """The columns of a table of years, with completeness judged for either hemisphere."""
        year, month = years_and_months(days["time"])
        starts = self.year_starts(days, year)
        self.account.count(len(days) - len(starts), "merged into the year's value")
        each_year = np.split(days["ppb"].astype(float).round(4), starts[1:])
        summary = np.mean if self.request.metric.is_mean else _fourth_highest

        def is_complete(summer: Season) -> np.ndarray:
            season = self.request.season or summer
            is_in_season = np.isin(np.arange(13), season.months)[month]
            return np.add.reduceat(is_in_season, starts, dtype=int) >= COMPLETE_SHARE * season.days

        return {
            "monitor": days["monitor"][starts],
            "year": year[starts],
            "value": np.array([summary(values) for values in each_year]).round(6),
            "complete_north": is_complete(NORTHERN_SUMMER),
            "complete_south": is_complete(SOUTHERN_SUMMER),
            "first_month": month[starts],
            "last_month": np.maximum.reduceat(month, starts),
            "flags": np.bitwise_or.reduceat(days["flags"], starts),
        }


def joined(parts: list[np.ndarray], record: np.dtype) -> np.ndarray:
    """NumPy concatenates records much faster as plain bytes than as named fields."""
    raw = np.dtype((np.void, record.itemsize))
    return np.concatenate([part.view(raw) for part in parts] or [np.zeros(0, raw)]).view(record)


def _fourth_highest(values: np.ndarray) -> float:
    return np.sort(values)[-4] if len(values) >= 4 else np.nan


def _sort_key(group: np.ndarray, time: np.ndarray) -> np.ndarray:
    """One integer that sorts by group and then by time."""
    return (group.astype(np.int64) << 24) + time


def run_starts(key: np.ndarray) -> np.ndarray:
    """Where each run of equal keys begins."""
    return np.diff(key, prepend=key[:1] - 1) != 0
