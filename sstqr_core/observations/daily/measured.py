"""A table of days, held as its monitor-seasons, which are a hundred times fewer."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sstqr_core.observations import caveats
from sstqr_core.observations.account import RowAccount, counted
from sstqr_core.observations.columns.dates import years_and_months
from sstqr_core.observations.daily import pooling
from sstqr_core.observations.daily.season import COMPLETE_SHARE, Season

DAY_COLUMNS = ("site", "lon", "lat", "date", "value", "metric")
SHORT_SEASON = "in a season with under 75% of its days (--keep-incomplete keeps them)"
_FEWEST_DAYS = 15


@dataclass(frozen=True, eq=False)
class MeasuredDays:
    season: Season
    seasons: pd.DataFrame
    """Rows as in a yearly table, whose ``value`` is the median day.

    A row's days are the ``day_count`` from ``first_day`` on, in the next two arrays.
    """
    day: np.ndarray
    """Since 1970."""
    ppb: np.ndarray

    @classmethod
    def pooled(cls, pool: pooling.PooledDays, account: RowAccount) -> "MeasuredDays":
        """The days of the season that was asked for, or else of summer, from complete seasons."""
        request = pool.request
        season = request.season or Season.summer_at(lat for _, lat in account.places.values())
        days = pooling.joined(list(pool.valid_days(season)), pooling.MEASUREMENT)
        year = season.year_of(*years_and_months(days["time"]))
        starts = pool.year_starts(days, year)
        flags = np.bitwise_or.reduceat(days["flags"], starts)
        seasons = pool.located(days["monitor"][starts]).assign(
            year=year[starts].astype(int), caveat=""
        )
        for flag, caveat in pooling.CAVEATS.items():
            seasons = caveats.add(seasons, caveat, flags & flag > 0)
        seasons = seasons if request.all_instruments else seasons.drop(columns="poc")
        found = cls._of(season, seasons, starts, days["time"], days["ppb"])
        is_kept_short = request.keep_incomplete | (flags & pooling.KEPT_INCOMPLETE > 0)
        found = found.complete(is_kept_short, account)
        found = found.without(
            found.seasons[["lon", "lat"]].isna().any(axis=1), "no coordinates", account
        )
        ending = ", and is named by the year in which it ends" * season.spans_new_year
        account.remarks.append(f"The season is {season.label}{ending}.")
        if not request.all_instruments:
            account.remarks.append("Instruments: each day's highest where a site has several.")
        return found.without(found.seasons["site"] == "", "no site", account)

    @classmethod
    def of_table(cls, table: pd.DataFrame, season: Season) -> "MeasuredDays":
        """From days of that season, in the columns that `table` gives."""
        day = table["date"].to_numpy("datetime64[D]").astype(np.int32)
        year = season.year_of(*years_and_months(day))
        site = pd.factorize(table["site"], sort=True)[0]
        order = np.lexsort((day, site))
        starts = np.flatnonzero(pooling.run_starts(site[order] * 10_000 + year[order]))
        columns = [name for name in ("site", "lon", "lat", "name", "caveat") if name in table]
        seasons = table[columns].take(order[starts]).reset_index(drop=True)
        seasons = seasons.assign(
            year=year[order[starts]].astype(int), caveat=seasons.get("caveat", "")
        )
        return cls._of(season, seasons, starts, day[order], table["value"].to_numpy(float)[order])

    @classmethod
    def _of(
        cls,
        season: Season,
        rows: pd.DataFrame,
        starts: np.ndarray,
        day: np.ndarray,
        ppb: np.ndarray,
    ) -> "MeasuredDays":
        rows = rows.assign(first_day=starts, day_count=np.diff(starts, append=len(day)))
        found = cls(season, rows, day, ppb.astype(float).round(4))
        return found.keeping(rows.assign(value=np.array([*map(np.median, found.values(rows))])))

    def keeping(self, seasons: pd.DataFrame) -> "MeasuredDays":
        """With only these of its `seasons`."""
        return replace(self, seasons=seasons.reset_index(drop=True))

    def without(self, unwanted: pd.Series, reason: str, account: RowAccount) -> "MeasuredDays":
        account.count(self.seasons["day_count"][unwanted].sum(), reason)
        return self.keeping(self.seasons[~unwanted])

    def complete(
        self, is_kept_short: np.ndarray | pd.Series, account: RowAccount
    ) -> "MeasuredDays":
        """Without the seasons that have too few days. Those that are kept anyway are marked."""
        count, caveat = self.seasons["day_count"], self.seasons["caveat"]
        is_short = count < COMPLETE_SHARE * self.season.days
        is_new = is_short & ~caveat.str.contains(caveats.SHORT_SEASON)
        marked = self.keeping(caveats.add(self.seasons, caveats.SHORT_SEASON, is_new))
        if left_out := int((is_short & ~is_kept_short).sum()):
            account.remarks.append(
                f"Incomplete, and left out: {counted(left_out, 'monitor-season')}."
            )
        kept = marked.without(is_short & ~is_kept_short, SHORT_SEASON, account)
        is_tiny = kept.seasons["day_count"] < _FEWEST_DAYS
        return kept.without(is_tiny, f"in a season of under {_FEWEST_DAYS} days", account)

    def values(self, seasons: pd.DataFrame) -> list[np.ndarray]:
        """The days of each of these rows of `seasons`."""
        spans = zip(seasons["first_day"].tolist(), seasons["day_count"].tolist(), strict=True)
        return [self.ppb[first : first + count] for first, count in spans]

    def packed(self) -> "MeasuredDays":
        """With no days but those of its seasons, and in their order."""
        count = self.seasons["day_count"].to_numpy()
        first = count.cumsum() - count
        index = np.repeat(self.seasons["first_day"].to_numpy() - first, count) + np.arange(
            count.sum()
        )
        return MeasuredDays(
            self.season, self.seasons.assign(first_day=first), self.day[index], self.ppb[index]
        )

    def table(self, metric: str, simulated: bool) -> pd.DataFrame:
        """One row a day. What no CSV would keep as an attribute is a column, where it is needed."""
        days = self.packed()
        rows = days.seasons.assign(metric=metric)
        if self.season != Season.summer_at(rows.drop_duplicates("site")["lat"]):
            rows["months"] = self.season.code
        if simulated:
            rows["simulated"] = True
        optional = ("year", "name", "poc", "months", "caveat", "simulated")
        names = ["site", "lon", "lat", "metric"]
        names += [name for name in optional if name in rows and (rows[name] != "").any()]
        each = np.repeat(np.arange(len(rows)), rows["day_count"])
        table = rows[names].infer_objects().take(each).reset_index(drop=True)
        table.insert(3, "date", days.day.astype("datetime64[D]").astype("datetime64[ns]"))
        table.insert(4, "value", days.ppb)
        return table
