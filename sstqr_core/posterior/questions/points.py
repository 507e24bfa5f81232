"""The points at which a question is asked, and the monitors that may stand there."""

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from sstqr_core.models.surface import History
from sstqr_core.observations import SiteNames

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

    def __init__(self, observations: pd.DataFrame | None, fitted_years: Sequence[int]) -> None:
        empty = pd.DataFrame({"site": [], "lon": [], "lat": [], "year": [], "value": []})
        self._rows = empty if observations is None else observations
        self._fitted_years = list(fitted_years)

    @cached_property
    def names(self) -> SiteNames:
        return SiteNames(self.positions.index)

    @cached_property
    def are_off_scale(self) -> bool:
        """Whether some values are too small to be ppb, as a simulation's may be."""
        return bool((self._rows.value < 1).any())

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
        return History(point, np.array(self._fitted_years)[year], values[point, year], seeds)
