"""From coordinates, monitors' names or an area to checked points."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sstqr_core.errors import SSTQRError, warn
from sstqr_core.geography import Region, find_region
from sstqr_core.geography.grid import Grid
from sstqr_core.posterior.questions import checks
from sstqr_core.posterior.questions.draws import Draws
from sstqr_core.posterior.questions.points import Points, Sites

_AREA_CELLS = 1_000
_FURTHEST_FROM_MONITOR = 25_000
_ADD_DATA = "Load its observations beside the posterior, with --data or with_observations."


def locate(
    draws: Draws, lon: ArrayLike | None, lat: ArrayLike | None, site: Sites | None
) -> Points:
    if site is None:
        if lon is None or lat is None:
            raise SSTQRError("Say where: give both lon and lat, or a site.")
        return _at(draws.region, *checks.positions(lon, lat))
    if not draws.surface.has_readings:
        raise SSTQRError(
            f"The {draws.model} model has no monitor offsets. Give lon and lat, or fit the "
            "calibrated model."
        )
    asked = np.atleast_1d(np.asarray(site, dtype=object))
    if not asked.size:
        raise SSTQRError("The list of sites is empty. Name at least one.")
    sites = np.array([draws.monitors.names.find(each) for each in asked], object)
    if (sites == "").any():
        raise SSTQRError(f"No monitor {str(asked[sites == ''][0])!r} is known. {_ADD_DATA}")
    where = draws.monitors.positions.loc[sites]
    points = _at(draws.region, where.lon.to_numpy(), where.lat.to_numpy())
    if lon is not None and lat is not None:
        _check_near(draws.region.projection.points(*checks.positions(lon, lat)), points, sites)
    return replace(points, site=sites, is_single=np.ndim(site) == 0)


def with_positions(draws: Draws, rows: pd.DataFrame) -> pd.DataFrame:
    """Checked points, where those that name only a site have that monitor's position."""
    sites = rows["site"][rows["lon"].isna()]
    where = draws.monitors.positions.reindex(sites.map(draws.monitors.names.find))
    if (unknown := where.lon.isna().to_numpy()).any():
        raise SSTQRError(
            f"No monitor {sites[unknown].iloc[0]!r} is known, and its point has no lon and lat. "
            f"{_ADD_DATA}"
        )
    return rows.fillna(where.set_axis(sites.index)) if len(sites) else rows


def locate_rows(draws: Draws, rows: pd.DataFrame) -> Points:
    """Checked points. A site of which nothing is known is like any unmonitored spot."""
    lon, lat = (column.copy() for column in checks.positions(rows["lon"], rows["lat"]))
    if "site" not in rows:
        return _at(draws.region, lon, lat)
    asked = rows["site"].to_numpy(object)
    found = {site: draws.monitors.names.find(site) for site in set(asked)}
    sites = np.array([found[site] for site in asked], object)
    known = (sites != "") & draws.surface.has_readings
    if unknown := list(dict.fromkeys(asked[~known & (asked != "")])):
        why = _ADD_DATA if draws.surface.has_readings else f"The {draws.model} model has none."
        warn(
            f"No offset is known for {len(unknown):,} of the sites ({unknown[0]} is the first), "
            f"so each is read as a spot with no monitor. {why}"
        )
    if known.any():
        monitors = locate(draws, lon[known], lat[known], list(sites[known]))
        lon[known], lat[known] = monitors.lon, monitors.lat
    return replace(_at(draws.region, lon, lat), site=np.where(known, sites, ""))


def points_over(region: Region, name: str | None) -> Points:
    """Points that each stand for an equal share of a region."""
    area = region if name is None else find_region(name)
    xy = Grid.over(area, _AREA_CELLS).xy
    lon, lat = area.projection.inverse(*xy[area.shows(*xy.T)].T)
    inside = region.contains(lon, lat)
    if inside.mean() < 0.99:
        cover = f"The study region covers {inside.mean():.0%} of {area.label}"
        if inside.mean() < 0.5:
            raise SSTQRError(f"{cover}. Choose an area within it.")
        warn(f"{cover}; the answer is for that part.")
    return _at(region, lon[inside], lat[inside])


def _at(region: Region, lon: np.ndarray, lat: np.ndarray) -> Points:
    is_single = lon.ndim == 0
    lon, lat = lon.ravel(), lat.ravel()
    inside = region.contains(lon, lat)
    if not inside.all():
        first = np.argmin(inside)
        warn(
            f"{(~inside).sum():,} of {inside.size:,} points lie outside the study region "
            f"({region.label}) and get no values; the first is at "
            f"lon {lon[first]:g}, lat {lat[first]:g}."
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
