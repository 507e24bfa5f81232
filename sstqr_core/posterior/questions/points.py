"""The points at which a question is asked, and the monitors that may stand there."""

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from sstqr_core.models.surface import History
from sstqr_core.observations import MeasuredDays, SiteNames

Sites = str | int | Sequence[str | int]


@dataclass(frozen=True)
class Points:
    lon: np.ndarray
    lat: np.ndarray
    xy: np.ndarray
    site: np.ndarray
    """The monitor at each point, or "" for none."""
    inside: np.ndarray
    is_single: bool = False
    """Whether it was given as one point rather than as a list."""

    def __len__(self) -> int:
        return len(self.lon)

    def batches(
        self, size: int, wanted: np.ndarray | None = None, by: np.ndarray | None = None
    ) -> Iterator[tuple[np.ndarray, "Points"]]:
        """The ``wanted`` points in small groups, each with its row numbers, sorted ``by``."""
        index = np.arange(len(self)) if wanted is None else np.flatnonzero(wanted)
        index = index if by is None else index[np.argsort(by[index], kind="stable")]
        for start in range(0, len(index), size):
            rows = index[start : start + size]
            columns = (self.lon, self.lat, self.xy, self.site, self.inside)
            lon, lat, xy, site, inside = (column[rows] for column in columns)
            yield rows, Points(lon, lat, xy, site, inside)


class Monitors:
    """The observations beside a posterior, looked up by site."""

    def __init__(
        self,
        rows: pd.DataFrame | None,
        fitted_years: Sequence[int],
        days: MeasuredDays | None = None,
    ) -> None:
        self.rows = rows
        """One a site and year. For a metric of days, the ``value`` is a season's median day."""
        self.days = days
        empty = pd.DataFrame({"site": [], "lon": [], "lat": [], "year": [], "value": []})
        self._rows = empty if rows is None else rows
        self._fitted_years = list(fitted_years)

    @cached_property
    def names(self) -> SiteNames:
        return SiteNames(self.positions.index)

    @cached_property
    def are_off_scale(self) -> bool:
        """Whether some values are too small to be ppb, as a simulation's may be."""
        return not self.days and bool((self._rows.value < 1).any())

    @cached_property
    def positions(self) -> pd.DataFrame:
        return self._rows.groupby("site")[["lon", "lat"]].mean()

    @cached_property
    def yearly(self) -> pd.DataFrame:
        """Sites by whole years: the mean of their values."""
        rows = self._rows.assign(year=np.floor(self._rows.year).astype(int))
        return rows.groupby(["site", "year"]).value.mean().unstack()

    def history(self, sites: np.ndarray) -> History:
        values = self.yearly.reindex(index=sites, columns=self._fitted_years).to_numpy(float)
        point, year = np.nonzero(~np.isnan(values))
        seeds = np.array([zlib.crc32(site.encode()) for site in sites])
        years = np.array(self._fitted_years)[year]
        days = [self.days_of(*each) for each in zip(sites[point], years, strict=True) if self.days]
        return History(point, years, values[point, year], seeds, days)

    def days_of(self, site: str, year: float) -> np.ndarray:
        """That season's values; none if the monitor did not measure it."""
        return self._days_by_season.get((site, year), np.empty(0))

    @cached_property
    def _days_by_season(self) -> dict[tuple[str, float], np.ndarray]:
        seasons = zip(self._rows.site, self._rows.year, strict=True)
        return dict(zip(seasons, self.days.values(self._rows), strict=True)) if self.days else {}
