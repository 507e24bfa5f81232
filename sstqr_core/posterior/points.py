"""Where a question is asked: at coordinates, at monitors, or all over an area."""

import warnings
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sstqr_core.errors import SSTQRError, SSTQRWarning
from sstqr_core.geography import find_region
from sstqr_core.posterior import checks
from sstqr_core.posterior.grid import Grid
from sstqr_core.posterior.surface import History

if TYPE_CHECKING:
    from sstqr_core.posterior.posterior import Posterior

Sites = str | Sequence[str]

_AREA_CELLS = 1_000
_FURTHEST_FROM_MONITOR = 25_000
_ADD_DATA = "Load its observations beside the posterior, with --data or with_observations."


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
        self, size: int, wanted: np.ndarray | None = None
    ) -> Iterator[tuple[np.ndarray, "Points"]]:
        """The ``wanted`` points in small groups, each with its row numbers."""
        index = np.arange(len(self)) if wanted is None else np.flatnonzero(wanted)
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


def locate(
    posterior: "Posterior", lon: ArrayLike | None, lat: ArrayLike | None, site: Sites | None
) -> Points:
    if site is None:
        if lon is None or lat is None:
            raise SSTQRError("Say where: give both lon and lat, or a site.")
        return _at(posterior, *checks.positions(lon, lat))
    if not posterior.has_readings:
        raise SSTQRError(
            f"The {posterior.model} model has no monitor offsets. Give lon and lat, or fit the "
            "calibrated model."
        )
    sites = np.atleast_1d(np.asarray(site, dtype=object))
    where = posterior._monitors.positions.reindex(sites)
    if where.lon.isna().any():
        raise SSTQRError(f"No monitor {where.index[where.lon.isna()][0]!r} is known. {_ADD_DATA}")
    points = _at(posterior, where.lon.to_numpy(), where.lat.to_numpy())
    if lon is not None and lat is not None:
        _check_near(posterior.region.projection.points(*checks.positions(lon, lat)), points, sites)
    return replace(points, site=sites, is_single=isinstance(site, str))


def locate_rows(posterior: "Posterior", rows: pd.DataFrame) -> Points:
    """A table's points. A site of which nothing is known is like any unmonitored spot."""
    lon, lat = (column.copy() for column in checks.positions(rows["lon"], rows["lat"]))
    if "site" not in rows:
        return _at(posterior, lon, lat)
    sites = rows["site"].fillna("").astype(str).to_numpy(object)
    known = pd.Index(sites).isin(posterior._monitors.positions.index) & posterior.has_readings
    if unknown := list(dict.fromkeys(sites[~known & (sites != "")])):
        why = _ADD_DATA if posterior.has_readings else f"The {posterior.model} model has none."
        warnings.warn(
            f"No offset is known for {len(unknown):,} of the sites ({unknown[0]} is the first), "
            f"so each is read as a spot with no monitor. {why}",
            SSTQRWarning,
            stacklevel=4,
        )
    if known.any():
        monitors = locate(posterior, lon[known], lat[known], list(sites[known]))
        lon[known], lat[known] = monitors.lon, monitors.lat
    return replace(_at(posterior, lon, lat), site=np.where(known, sites, ""))


def points_over(posterior: "Posterior", name: str | None) -> Points:
    """Points that each stand for an equal share of a region."""
    area = posterior.region if name is None else find_region(name)
    xy = Grid.over(area, _AREA_CELLS).xy
    lon, lat = area.projection.inverse(*xy[area.shows(*xy.T)].T)
    inside = posterior.region.contains(lon, lat)
    if inside.mean() < 0.99:
        cover = f"The study region covers {inside.mean():.0%} of {area.label}"
        if inside.mean() < 0.5:
            raise SSTQRError(f"{cover}. Choose an area within it.")
        warnings.warn(f"{cover}; the average is over that part.", SSTQRWarning, stacklevel=3)
    return _at(posterior, lon[inside], lat[inside])


def _at(posterior: "Posterior", lon: np.ndarray, lat: np.ndarray) -> Points:
    region, is_single = posterior.region, lon.ndim == 0
    lon, lat = lon.ravel(), lat.ravel()
    inside = region.contains(lon, lat)
    if not inside.all():
        first = np.argmin(inside)
        warnings.warn(
            f"{(~inside).sum():,} of {inside.size:,} points lie outside the study region "
            f"({region.label}) and get no values; the first is at "
            f"lon {lon[first]:g}, lat {lat[first]:g}.",
            SSTQRWarning,
            stacklevel=4,
        )
    xy = region.projection.points(lon, lat)
    return Points(lon, lat, xy, np.full(len(lon), "", object), inside, is_single)


def _check_near(xy: np.ndarray, monitors: Points, sites: np.ndarray) -> None:
    if len(xy) not in (1, len(sites)):
        raise SSTQRError(
            f"There are {len(xy)} points for {len(sites)} sites. Give the sites alone."
        )
    distance = np.hypot(*(xy - monitors.xy).T)
    if (distance > _FURTHEST_FROM_MONITOR).any():
        worst = distance.argmax()
        raise SSTQRError(
            f"The monitor {sites[worst]} is at lon {monitors.lon[worst]:g}, lat "
            f"{monitors.lat[worst]:g}, {distance[worst] / 1000:,.0f} km from the point given for "
            "it. Correct the point, or leave out the site."
        )
