"""Daily maxima from hourly ozone, by the rules of 40 CFR Part 50, Appendices H and U."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

# A day with too few hours still counts if it is known to have exceeded the standard.
EXCEEDED_ABOVE = {8: 70, 1: 124}


def truncated(ppb: np.ndarray) -> np.ndarray:
    """Whole ppb, truncated as EPA does. Rounding first keeps 69.99999 from becoming 69."""
    return np.trunc(np.round(ppb, 4))


def daily_maxima(
    hour: np.ndarray, ppb: np.ndarray, averaged: int, is_exact: bool = False
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For one instrument: each day with a measurement, its maximum, and whether it is valid.

    ``hour`` counts from 1970, and ``averaged`` is the averaging time, 1 or 8 hours. Exact
    hours are not truncated.
    """
    days, grid = _by_day(hour, ppb.astype(float) if is_exact else truncated(ppb.astype(float)))
    if averaged == 1:
        highest = np.fmax.reduce(grid, axis=1)
        # Nine of the twelve hours from 09:00 to 20:59 must be measured.
        enough = np.isfinite(grid[:, 9:21]).sum(axis=1) >= 9
    else:
        # The 17 windows start from 07:00 to 23:00, so the last ends at 06:59 the next day.
        morning = np.roll(grid[:, :7], -1, axis=0)
        morning[np.diff(days, append=days[-1]) != 1] = np.nan
        windows = sliding_window_view(np.hstack([grid[:, 7:], morning]), 8, axis=1)
        count, total = np.isfinite(windows).sum(axis=2), np.nansum(windows, axis=2)
        # A window short of six hours counts if it exceeds the standard with zeros for the rest.
        means = truncated(total / np.where(count >= 6, count, 8))
        means[(count < 6) & (means <= EXCEEDED_ABOVE[8])] = np.nan
        return days, *_highest_of_windows(means)
    return days, highest, enough | (highest > EXCEEDED_ABOVE[1])


def maxima_of_running_means(
    start: np.ndarray, ppb: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Like `daily_maxima`, from 8-hour means and the hours at which they start."""
    days, grid = _by_day(start, truncated(ppb.astype(float)))
    return days, *_highest_of_windows(grid[:, 7:])


def _by_day(hour: np.ndarray, ppb: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    days, row = np.unique(hour // 24, return_inverse=True)
    grid = np.full((len(days), 24), np.nan)
    grid[row, hour % 24] = ppb
    return days, grid


def _highest_of_windows(means: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    highest = np.fmax.reduce(means, axis=1)
    return highest, (np.isfinite(means).sum(axis=1) >= 13) | (highest > EXCEEDED_ABOVE[8])
