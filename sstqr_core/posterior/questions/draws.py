"""A fit's draws as plain arrays, at any points and years. `Posterior` adds the labels."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sstqr_core.errors import SSTQRError, warn
from sstqr_core.geography import Region
from sstqr_core.models.surface import DRAWS_AT_ONCE, Reading, Surface
from sstqr_core.models.time import TimeBasis
from sstqr_core.observations import Metric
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
    period: tuple[float, float]
    years: tuple[int, ...]
    """Those that had data."""
    monitors: Monitors

    @property
    def count(self) -> int:
        return self.shape[0] * self.shape[1]

    @property
    def points_at_once(self) -> int:
        return max(1, DRAWS_AT_ONCE // self.count)

    @property
    def time(self) -> TimeBasis:
        return TimeBasis(*self.period)

    def checked_years(self, year: ArrayLike | None) -> np.ndarray:
        first, last = self.period
        years = checks.years_near(last if year is None else year, self.period)
        beyond = np.unique(years[self.time.extrapolates(years)])
        if beyond.size:
            listed = ", ".join(f"{each:g}" for each in beyond[:5]) + ", …" * (beyond.size > 5)
            warn(
                f"Extrapolation: the fit covers {first:g}-{last:g}, so results for {listed} "
                "assume that its straight line goes on."
            )
        return years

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

    def ends(self, points: Points, weather_year: int | None = None) -> np.ndarray:
        """Coefficients shaped (point, draw, end, coefficient); NaN outside the region."""
        ends = np.full((len(points), self.count, 2, self.surface.curve.size), np.nan)
        for at_monitor in (False, True):
            chosen = points.inside & ((points.site != "") == at_monitor)
            if chosen.any():
                history = self.monitors.history(points.site[chosen]) if at_monitor else None
                ends[chosen] = self.surface.ends(points.xy[chosen], Reading(weather_year, history))
        return ends

    def quantiles(self, curves: np.ndarray, levels: ArrayLike) -> np.ndarray:
        """(..., level), from coefficients (..., coefficient)."""
        return curves @ self.surface.curve.weights(np.ravel(levels)).T


class LocalDraws:
    """The draws at some points, or their ``average`` over the points as if it were one.

    Answers are shaped (point, draw), then by year and by level. The slow part of each is kept.
    """

    def __init__(self, draws: Draws, points: Points, *, average: bool = False) -> None:
        self.draws, self.points, self.is_average = draws, points, average
        self._kept: dict[int | None, np.ndarray] = {}

    def quantile(self, year: ArrayLike, tau: ArrayLike, weather: bool = False) -> np.ndarray:
        return self.draws.quantiles(self.curves(year, weather), tau)

    def slope(self, tau: ArrayLike) -> np.ndarray:
        return self.draws.quantiles(self.draws.time.slopes(self.ends()), tau)

    def threshold_quantile(self, year: ArrayLike, threshold: float, weather: bool) -> np.ndarray:
        return self.draws.surface.curve.cdf(self.curves(year, weather), threshold)

    def curves(self, year: ArrayLike, weather: bool = False) -> np.ndarray:
        """Coefficients shaped (point, draw, year, coefficient)."""
        years = np.ravel(year)
        if not weather:
            return self.draws.time.curves(self.ends()[:, :, None], years)
        ends = [self.ends(self.draws.weather_year(each)) for each in years]
        return self.draws.time.curves(np.stack(ends, axis=2), years)

    def ends(self, weather_year: int | None = None) -> np.ndarray:
        draws, points = self.draws, self.points
        if weather_year not in self._kept and self.is_average:
            parts = points.batches(draws.points_at_once)
            total = sum(draws.ends(part, weather_year).sum(axis=0) for _, part in parts)
            self._kept[weather_year] = np.asarray(total)[None] / len(points)
        elif weather_year not in self._kept:
            self._kept[weather_year] = draws.ends(points, weather_year)
        return self._kept[weather_year]
