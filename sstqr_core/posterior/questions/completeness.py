"""What EPA's rule (40 CFR 50, Appendix U, section 4) makes of a monitor's measured years."""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from sstqr_core.observations import INCOMPLETE, is_partial, is_unfinished

_EACH_YEAR_PERCENT = 75
# EPA rounds the mean to a whole percent before it compares it with 90.
_MEAN_PERCENT = 89.5


def design_value(fourth_highest: ArrayLike) -> np.ndarray:
    """The mean over the last axis, by EPA's rule: each year, and the mean, cut to whole ppb."""
    whole = np.floor(np.asarray(fourth_highest, float) + 1e-6)
    return whole.sum(axis=-1) // whole.shape[-1]


class MeasuredPeriods:
    """Each run of three ``years`` at each site. Arrays are shaped (site, period, year of three).

    Attributes
    ----------
    values
        The 4th highest, NaN where there is none.
    is_whole
        The years that are complete enough to count as they are.
    is_final
        Those, and the incomplete years of a value that is valid for being above the standard.
        Any other value is a lower bound.
    completeness
        The mean percentage of the season, shaped (site, period); NaN where one is unknown.
    valid
        For each site and period in turn; blank where the rule cannot be checked.
    """

    def __init__(
        self, rows: pd.DataFrame, sites: np.ndarray, years: np.ndarray, standard: float
    ) -> None:
        def highest(column: pd.Series) -> np.ndarray:
            yearly = column.astype(float).groupby([rows.site, np.floor(rows.year)]).max().unstack()
            grid = yearly.reindex(index=sites, columns=years).to_numpy(float)
            return sliding_window_view(grid, 3, axis=-1)

        partial = is_partial(rows)
        percents = rows.get("completeness", pd.Series(np.nan, rows.index))
        caveat = rows.get("caveat", pd.Series("", rows.index))
        self.values, percent = highest(rows.value), highest(percents)
        self.completeness = percent.mean(axis=-1)
        is_measured, is_whole = ~np.isnan(self.values), highest(~partial) == 1

        # A year that other monitors have is missing here; one that none has was not loaded.
        is_loaded = sliding_window_view(np.isin(years, np.floor(rows.year[~partial])), 3)
        is_incomplete = highest(~caveat.str.contains(INCOMPLETE)) == 0
        is_short = is_incomplete | (percent < _EACH_YEAR_PERCENT) | (is_loaded & ~is_measured)
        at_best = np.nan_to_num(percent, nan=100)
        is_thin = at_best.mean(axis=-1) < _MEAN_PERCENT
        is_over = (is_measured | is_loaded).all(axis=-1)
        fails = is_over & (is_short.any(axis=-1) | is_thin)
        passes = is_whole.all(axis=-1) & (self.completeness >= _MEAN_PERCENT)
        is_above = design_value(self.values) > standard

        is_invalid = fails & ~is_above
        self.valid = pd.array((passes | is_above).ravel(), "boolean")
        self.valid[~(passes | is_above | fails).ravel()] = pd.NA
        is_gappy = (is_invalid & is_thin & ~is_short.any(axis=-1))[..., None]
        self.is_whole = is_whole & ~(is_gappy & (at_best < _MEAN_PERCENT))
        # The rest of an unfinished year, or of some chosen months, may still raise the value.
        is_finished = is_whole | (highest(is_unfinished(rows)) == 0)
        self.is_final = self.is_whole | (is_above[..., None] & is_finished)
