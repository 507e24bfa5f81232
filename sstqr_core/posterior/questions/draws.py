"""A fit's draws as plain arrays, at any points and years. `Posterior` adds the labels."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sstqr_core.errors import SSTQRError, warn
from sstqr_core.geography import Region
from sstqr_core.models.surface import DRAWS_AT_ONCE, Reading, Surface
from sstqr_core.models.time import FEWEST_YEARS_FOR_A_TREND, TimeBasis
from sstqr_core.observations import Metric, Season
from sstqr_core.posterior.questions import checks
from sstqr_core.posterior.questions.points import Monitors, Points


@dataclass(frozen=True, eq=False)
class Draws:
    model: str
    metric: Metric
    surface: Surface
    shape: tuple[int, int]
    """Chains, and draws in each."""
    region: Region
    time: TimeBasis
    years: tuple[int, ...]
    """Those that had data."""
    monitors: Monitors
    season: Season | None = None
    """For a metric of days."""
    whole_ppb_share: float = 0
    """Of the days that were fitted."""

    @property
    def count(self) -> int:
        return self.shape[0] * self.shape[1]

    @property
    def points_at_once(self) -> int:
        return max(1, DRAWS_AT_ONCE // self.count)

    @property
    def period(self) -> tuple[float, float]:
        return self.time.first, self.time.last

    @property
    def tells_trends(self) -> bool:
        """Whether there are years enough to call a slope's sign sure."""
        return len(self.years) >= FEWEST_YEARS_FOR_A_TREND

    def checked_years(self, year: ArrayLike | None) -> np.ndarray:
        first, last = self.period
        years = checks.years_near(last if year is None else year, self.period)
        beyond = np.unique(years[self.time.extrapolates(years)])
        if beyond.size:
            listed = ", ".join(f"{each:g}" for each in beyond[:5]) + ", …" * (beyond.size > 5)
            how = "its trend goes on and fades" if self.time.bends else "its straight line goes on"
            warn(
                f"Extrapolation: the fit covers {first:g}-{last:g}, so results for {listed} "
                f"assume that {how}."
            )
        return years

    def checked_threshold(self, threshold: float) -> float:
        return checks.threshold_level(threshold, any_scale=self.monitors.are_off_scale)

    def boundary(self, threshold: float) -> float:
        """The level on a curve that parts the values above ``threshold`` from the rest.

        A day counts once its whole ppb is above: from 71, for 70. A curve through values that were
        already cut to whole ppb parts those at 70.5.
        """
        return np.floor(threshold) + 1 - self.whole_ppb_share / 2 if self.season else threshold

    def share_under(self, curves: np.ndarray, threshold: float) -> np.ndarray:
        """The threshold quantile of each of ``curves`` (..., coefficient)."""
        return self.surface.curve.cdf(curves, self.boundary(threshold))

    def days_above(self, share_under: np.ndarray) -> np.ndarray:
        """In a season, from threshold quantiles."""
        assert self.season
        return self.season.days * (1 - share_under)

    @staticmethod
    def day_bounds(summary: np.ndarray, weather: bool) -> np.ndarray:
        """A mean count and its bounds. In one real season, under half a day is none at all."""
        mean, lower, upper = summary
        return np.stack([mean, np.where(weather & (lower < 0.5), 0, lower), upper])

    def window(self, year: ArrayLike | None, since: float | None) -> tuple[np.ndarray, ...]:
        """`TimeBasis.window`, checked. With no ``year`` the last is meant."""
        years = checks.years_near(self.time.last if year is None else year, self.period)
        start = None if since is None else checks.window_start(since, years, self.period)
        return self.time.window(years, start)

    def weather_year(self, year: float) -> int:
        if not self.surface.has_readings:
            raise SSTQRError(
                f"The {self.model} model has no yearly weather. Ask for the trend, or fit the "
                "calibrated model."
            )
        if int(np.floor(year)) not in self.years:
            raise SSTQRError(
                f"The weather of {year:g} is unknown: there were data only for "
                f"{', '.join(map(str, self.years))}. Ask for the trend instead."
            )
        return int(np.floor(year))

    def needed_in(self, weather_year: int | None) -> tuple[np.ndarray, TimeBasis]:
        """`TimeBasis.needed_for` any time within that year; for the trend, all the anchors."""
        if weather_year is None:
            return self.time.needed_for(self.time.nodes)
        return self.time.needed_for(weather_year + np.array([0, 0.5, 1]))

    def anchors(
        self, points: Points, weather_year: int | None = None, which: np.ndarray | None = None
    ) -> np.ndarray:
        """Coefficients shaped (point, draw, anchor, coefficient); NaN outside the region."""
        which = np.arange(self.time.table.shape[1]) if which is None else which
        anchors = np.full((len(points), self.count, len(which), self.surface.curve.size), np.nan)
        for at_monitor in (False, True):
            chosen = points.inside & ((points.site != "") == at_monitor)
            if chosen.any():
                history = self.monitors.history(points.site[chosen]) if at_monitor else None
                reading = Reading(weather_year, history, which)
                anchors[chosen] = self.surface.anchors(points.xy[chosen], reading)
        return anchors

    def curves(self, points: Points, years: np.ndarray, weather_year: int | None) -> np.ndarray:
        """Coefficients (point, draw, coefficient), each point in its own one of ``years``."""
        which, time = self.time.needed_for(years)
        return time.curves(self.anchors(points, weather_year, which), years[:, None])

    def quantiles(self, curves: np.ndarray, levels: ArrayLike) -> np.ndarray:
        """(..., level), from coefficients (..., coefficient)."""
        return curves @ self.surface.curve.weights(np.ravel(levels)).T


class LocalDraws:
    """The draws at some points, or their ``average`` over the points as if it were one.

    Answers are shaped (point, draw), then by year and by level. For one point or an
    average, the slow part is kept.
    """

    def __init__(self, draws: Draws, points: Points, *, average: bool = False) -> None:
        self.draws, self.points, self.is_average = draws, points, average
        self._kept: dict[int | None, np.ndarray] = {}

    def quantile(self, year: ArrayLike, tau: ArrayLike, weather: bool = False) -> np.ndarray:
        return self.draws.quantiles(self.curves(year, weather), tau)

    def slope(self, tau: ArrayLike, since: ArrayLike, year: ArrayLike) -> np.ndarray:
        """The mean change a year over each window."""
        since, year = np.ravel(since), np.ravel(year)
        anchors, time = self._for_years(None, since, year)
        return self.draws.quantiles(time.slopes(anchors[:, :, None], since, year), tau)

    def threshold_quantile(self, year: ArrayLike, threshold: float, weather: bool) -> np.ndarray:
        return self.draws.share_under(self.curves(year, weather), threshold)

    def days_above(self, year: ArrayLike, threshold: float, weather: bool) -> np.ndarray:
        return self.draws.days_above(self.threshold_quantile(year, threshold, weather))

    def curves(self, year: ArrayLike, weather: bool = False) -> np.ndarray:
        """Coefficients shaped (point, draw, year, coefficient)."""
        years = np.ravel(year)
        if not weather:
            anchors, time = self._for_years(None, years)
            return time.curves(anchors[:, :, None], years)
        by_year = (self._for_years(self.draws.weather_year(each), each) for each in years)
        pairs = zip(by_year, years, strict=True)
        return np.stack([time.curves(anchors, each) for (anchors, time), each in pairs], axis=2)

    def _for_years(
        self, weather_year: int | None, *years: ArrayLike
    ) -> tuple[np.ndarray, TimeBasis]:
        """Anchors that are enough for those years, and their weights."""
        draws, points = self.draws, self.points
        if len(points) > 1 and not self.is_average:
            which, time = draws.time.needed_for(*years)
            return draws.anchors(points, weather_year, which), time
        which, time = draws.needed_in(weather_year)
        if weather_year not in self._kept:
            parts = points.batches(draws.points_at_once)
            total = sum(draws.anchors(part, weather_year, which).sum(axis=0) for _, part in parts)
            self._kept[weather_year] = np.asarray(total)[None] / len(points)
        return self._kept[weather_year], time
