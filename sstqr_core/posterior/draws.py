"""A fit's draws as plain arrays, at any points and years. `Posterior` adds the labels."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sstqr_core.errors import SSTQRError, warn
from sstqr_core.geography import Region
from sstqr_core.models.surface import DRAWS_AT_ONCE, Reading, Surface
from sstqr_core.models.time import curves_at
from sstqr_core.posterior import checks
from sstqr_core.posterior.points import Monitors, Points


@dataclass(frozen=True, eq=False)
class Draws:
    model: str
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

    def time(self, year: ArrayLike) -> np.ndarray:
        """0 in the first year and 1 in the last."""
        return (np.asarray(year, float) - self.period[0]) / (self.period[1] - self.period[0])

    def checked_years(self, year: ArrayLike | None) -> np.ndarray:
        first, last = self.period
        years = checks.years_near(last if year is None else year, self.period)
        beyond = np.unique(years[(years < first) | (years > last)])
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

    def average_ends(self, points: Points, weather_year: int | None) -> np.ndarray:
        """The average of `ends`, shaped as for one point."""
        parts = points.batches(self.points_at_once)
        total = sum(self.ends(part, weather_year).sum(axis=0) for _, part in parts)
        return np.asarray(total)[None] / len(points)

    def curves(
        self, ends: Callable[[int | None], np.ndarray], years: np.ndarray, weather: bool
    ) -> np.ndarray:
        """Coefficients (point, draw, year, coefficient), from the ``ends`` in a year's weather."""
        if weather:
            given = np.stack([ends(self.weather_year(year)) for year in years.ravel()], axis=2)
        else:
            given = ends(None)[:, :, None]
        return curves_at(given, self.time(years.ravel()))

    def quantiles(self, curves: np.ndarray, levels: np.ndarray) -> np.ndarray:
        return curves @ self.surface.curve.weights(levels.ravel()).T

    def slopes(self, ends: np.ndarray, levels: np.ndarray) -> np.ndarray:
        change = self.quantiles(ends[..., 1, :] - ends[..., 0, :], levels)
        return change / (self.period[1] - self.period[0])
