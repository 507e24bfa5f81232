"""Checks on the arguments of a question."""

import numpy as np
from numpy.typing import ArrayLike

from sstqr_core.errors import SSTQRError

FURTHEST_EXTRAPOLATION = 10
"""Years before the first or after the last. Further out a trend says nothing."""


def numbers(values: ArrayLike, name: str) -> np.ndarray:
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise SSTQRError(f"{name} must be a number or a list of numbers, not {values!r}.") from None
    if array.ndim > 1 or array.size == 0:
        raise SSTQRError(f"{name} must be a number or a flat list of at least one number.")
    if not np.isfinite(array).all():
        raise SSTQRError(f"{name} must be finite, not {array[~np.isfinite(array)].flat[0]}.")
    return array


def one(name: str, values: np.ndarray) -> float:
    if values.size != 1:
        raise SSTQRError(
            f"A map or chart is of one {name}, not {values.size}. Ask for each in turn."
        )
    return values.item()


def quantile_levels(tau: ArrayLike) -> np.ndarray:
    levels = numbers(tau, "τ")
    wrong = levels[(levels <= 0) | (levels >= 1)]
    if wrong.size:
        raise SSTQRError(
            f"τ must lie strictly between 0 and 1, not {wrong.flat[0]:g}. "
            "For the 95th percentile give 0.95."
        )
    return levels


def years_near(year: ArrayLike, period: tuple[float, float]) -> np.ndarray:
    years = numbers(year, "year")
    earliest, latest = period[0] - FURTHEST_EXTRAPOLATION, period[1] + FURTHEST_EXTRAPOLATION
    wrong = years[(years < earliest) | (years > latest)]
    if wrong.size:
        raise SSTQRError(
            f"The year {wrong.flat[0]:g} is too far from the fitted {period[0]:g}-{period[1]:g} "
            f"to extrapolate to. Give a year from {earliest:g} to {latest:g}."
        )
    return years


def window_start(since: float, years: np.ndarray, period: tuple[float, float]) -> float:
    start = numbers(since, "since")
    if start.ndim or not period[0] <= start < period[1]:
        raise SSTQRError(
            f"since must be one year from {period[0]:g} to before {period[1]:g}, the fitted "
            f"period, not {since}."
        )
    if start >= years.min():
        raise SSTQRError(
            f"A slope cannot run from {start:g} to {years.min():g}. Give a since before the year."
        )
    return float(start)


def positions(lon: ArrayLike, lat: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    lons, lats = numbers(lon, "lon"), numbers(lat, "lat")
    if lons.ndim and lats.ndim and lons.shape != lats.shape:
        raise SSTQRError(f"lon has {lons.size} values and lat {lats.size}. Give one pair a point.")
    if ((lons < -180) | (lons > 360)).any() or (abs(lats) > 90).any():
        raise SSTQRError(
            "lon must lie within ±180, or from 0 to 360, and lat within ±90 degrees. "
            "Check that they are not swapped."
        )
    lons, lats = np.broadcast_arrays(np.where(lons > 180, lons - 360, lons), lats)
    return lons, lats


def threshold_level(threshold: float, any_scale: bool = False) -> float:
    """``any_scale`` is for a simulation whose values are not in ppb."""
    level = numbers(threshold, "threshold")
    if level.ndim or level <= 0:
        raise SSTQRError(f"The threshold must be one positive number in ppb, not {threshold}.")
    if level < 1 and not any_scale:
        raise SSTQRError(
            f"A threshold or standard is in ppb, and {level:g} looks like ppm. "
            f"Give {1000 * level:g} for {1000 * level:g} ppb."
        )
    return float(level)
