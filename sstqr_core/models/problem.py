"""From a table of observations to the checked arrays that a model is given."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.geography import Region, find_region
from sstqr_core.geography.box import box_around, far_outliers
from sstqr_core.models.contract import LONGEST_PERIOD, Problem

_FEWEST_YEARS = 3
_FEWEST_SITES = 3
_FEWEST_ROWS = 12


def study_rows(
    observations: pd.DataFrame, region: str | Region | None
) -> tuple[pd.DataFrame, Region, list[str]]:
    """Of checked observations: the rows to fit, their study region, and notes on the rest."""
    rows = observations.astype({"year": float, "value": float})
    lon, lat = rows.lon.to_numpy(), rows.lat.to_numpy()
    if region is None:
        keep = ~far_outliers(lon, lat)
        study_region = box_around(lon[keep], lat[keep])
        where = "far from all the others"
    else:
        study_region = region if isinstance(region, Region) else find_region(region)
        keep = study_region.selects(rows.site, lon, lat)
        where = f"outside {study_region.label}"
    notes = []
    if not keep.all():
        sites = rows.site[~keep].unique()
        count = rows.day_count[~keep].sum() if _are_seasons(rows) else (~keep).sum()
        notes.append(
            f"Left out of the fit: {count:,} rows at {len(sites):,} sites {where} "
            f"({', '.join(sites[:3])}{', …' * (len(sites) > 3)})."
        )
    if not keep.any():
        raise SSTQRError(f"Every monitor lies {where}. Choose another region, or none.")
    rows = rows[keep].sort_values(["site", "year", "value"], ignore_index=True)
    _check_enough(rows)
    return rows, study_region, notes


def problem_from(rows: pd.DataFrame, region: Region, days: Sequence[np.ndarray] = ()) -> Problem:
    site, names = pd.factorize(rows.site, sort=True)
    xy = region.projection.points(rows.lon, rows.lat)
    year, value = rows.year.to_numpy(), rows.value.to_numpy()
    return Problem(xy, site, names.to_numpy(), year, value, region, days)


def _are_seasons(rows: pd.DataFrame) -> bool:
    return {"first_day", "day_count"} <= set(rows)


def _check_enough(rows: pd.DataFrame) -> None:
    counts = {
        "year": (np.floor(rows.year).nunique(), _FEWEST_YEARS),
        "site": (rows.site.nunique(), _FEWEST_SITES),
        "monitor-season" if _are_seasons(rows) else "value": (len(rows), _FEWEST_ROWS),
    }
    lacking = [
        f"{count} {name}{'s' * (count != 1)} where {needed} are needed"
        for name, (count, needed) in counts.items()
        if count < needed
    ]
    if lacking:
        raise SSTQRError(
            f"Too few observations to tell a trend from chance: {'; '.join(lacking)}. "
            "Add more files, or widen --years or --region."
        )
    if np.ptp(rows.year) > LONGEST_PERIOD:
        raise SSTQRError(
            f"The years run from {rows.year.min():g} to {rows.year.max():g}. "
            "Check that the year column is the right one."
        )
    line = np.polynomial.Polynomial.fit(rows.year, rows.value, 1)(rows.year)
    if np.std(rows.value - line) <= 1e-6 * rows.value.abs().max():
        raise SSTQRError(
            "There is no variation to model: every value lies on one straight line in time. "
            "Check that the value column is the right one."
        )
