"""Whether a place's fall has stalled or turned, and about when."""

from dataclasses import dataclass

import numpy as np

from sstqr_core.models.time import DECADE
from sstqr_core.posterior.questions.bands import SURE, Bands
from sstqr_core.posterior.questions.draws import LocalDraws

# The year is chosen from the draws that then judge it, which flatters. So it comes from the mean's
# shape, never from a search for the surest year, and the whole claim must be surer than a slope.
_SURE_OF_BOTH = 0.975
_FEWEST_YEARS = 4
_STALLED_SHARE = 1 / 3
"""A stall is dated to when the mean's yearly fall has shrunk to this share of its steepest."""


@dataclass(frozen=True)
class Turning:
    year: float
    """Approximate."""
    has_turned: bool
    """Whether it surely rose from then on. If not, it has stalled."""
    later: Bands
    """The slope from then to the end of the period."""


def turning_of(place: LocalDraws, tau: float) -> Turning | None:
    """None unless it is sure that ozone fell in the steepest ten years before some year, and from
    then to the last rose, or else fell less than half as fast and no longer surely at all.
    """
    first, last = place.draws.period
    years = np.arange(np.ceil(first), np.floor(last) + 1)
    if not place.draws.time.bends or place.draws.count == 1 or len(years) <= 2 * _FEWEST_YEARS:
        return None

    def slope(since: float, year: float) -> np.ndarray:
        return place.slope(tau, since, year).reshape(1, -1)

    if np.mean(slope(last - _FEWEST_YEARS, last) < 0) >= SURE:
        return None
    mean = place.quantile(years, tau).mean(axis=1).ravel()
    steps = np.diff(mean)
    steepest = steps.argmin()
    lowest = steepest + mean[steepest:].argmin()
    slowed = steepest + np.argmax(steps[steepest:] > _STALLED_SHARE * steps[steepest])
    for index, has_turned in ((lowest, True), (slowed, False)):
        if index > steepest and _FEWEST_YEARS <= index < len(years) - _FEWEST_YEARS:
            year = float(years[index])
            length = min(DECADE, index)
            start = years[np.argmin(mean[length : index + 1] - mean[: index + 1 - length])]
            earlier, later = slope(start, start + length), slope(year, last)
            holds = (earlier < 0) & (later > (0 if has_turned else earlier / 2))
            if holds.mean() >= _SURE_OF_BOTH and np.mean(later < 0) < SURE:
                return Turning(year, has_turned, Bands.of(later))
    return None
