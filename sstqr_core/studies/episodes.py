"""A simulated network of days, which come in episodes that last days and cover states."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import signal, special

from sstqr_core.geography import find_region
from sstqr_core.studies.landscape import Landscape

_WAVES, _EPISODE_REACH, _PERSISTENCE = 150, 0.15, 0.7
# The shares of a day's variance that the whole region has, and that are a monitor's alone.
_COMMON_SHARE, _OWN_SHARE = 0.1, 0.1
_SKEW = 0.06
_OFFSET, _NOISE = 2.5, 1.2
_COMMON_WEATHER, _REGIONAL_WEATHER = 1.5, 2.0
# A summer that is 1 ppb higher has days that are this much more spread out.
_WIDENING = 0.025


class SimulatedDays:
    """May to September, in whole ppb. `quantile` and `slope` are of a typical year's days.

    ``trend`` scales a decline of the median of about 0.35 ppb a year, and ``narrowing`` is the
    share of their spread that the days lose over the period. Both are of an average siting.
    """

    def __init__(
        self,
        region: str = "conus",
        *,
        monitors: int = 300,
        years: tuple[int, int] = (2005, 2013),
        trend: float = 1.0,
        narrowing: float = 0.3,
        seed: int = 0,
    ) -> None:
        self.region, self._years, self._rng = (
            find_region(region),
            years,
            np.random.default_rng(seed),
        )
        self._trend, self._narrowing = trend, narrowing
        self._land = Landscape(self.region, self._rng)
        self.random_points = self._land.random_points
        self._broad, self._local, self._slope, self._noisiness = map(
            self._land.field, (0.2, 0.04, 0.2, 0.3)
        )
        self.observations = self._observe(monitors)

    def slope(self, lon: ArrayLike, lat: ArrayLike, tau: ArrayLike) -> np.ndarray:
        """Shaped (point, τ)."""
        return np.diff(self.quantile(lon, lat, self._years, tau), axis=1)[:, 0] / np.ptp(
            self._years
        )

    def quantile(
        self, lon: ArrayLike, lat: ArrayLike, year: ArrayLike, tau: ArrayLike
    ) -> np.ndarray:
        """Shaped (point, τ), or (point, year, τ) for many years."""
        xy, scores = self.region.projection.points(lon, lat), special.ndtri(np.atleast_1d(tau))
        each_year = [
            self._mean(xy, each)[:, None] + self._spread(xy, each)[:, None] * _skewed(scores)
            for each in np.ravel(year)
        ]
        return np.stack(each_year, axis=1) if np.ndim(year) else each_year[0]

    def _observe(self, count: int) -> pd.DataFrame:
        rng, xy = self._rng, self._land.place(count)
        lon, lat = self.region.projection.inverse(*xy.T)
        names = np.array([f"simulated-{n + 1:05}" for n in range(count)])
        offset, rows = rng.normal(0, _OFFSET, count), []
        for year in range(self._years[0], self._years[1] + 1):
            dates = np.arange(f"{year}-05-01", f"{year}-10-01", dtype="datetime64[D]")
            weather = rng.normal(0, _COMMON_WEATHER) + _REGIONAL_WEATHER * self._land.field(0.15)(
                xy
            )
            spread = self._spread(xy, year) * (1 + _WIDENING * weather + rng.normal(0, 0.03, count))
            middle = self._mean(xy, year) + weather + offset + rng.normal(0, _NOISE, count)
            value = middle[:, None] + spread[:, None] * _skewed(self._episodes(xy, len(dates)))
            # A monitor misses whole seasons, and single days.
            is_seen = (rng.random((count, 1)) > 0.1) & (rng.random(value.shape) > 0.04)
            site, day = np.nonzero(is_seen)
            where = {"site": names[site], "lon": lon[site], "lat": lat[site], "date": dates[day]}
            rows.append(pd.DataFrame(where | {"value": np.maximum(value[is_seen].round(), 1)}))
        table = pd.concat(rows, ignore_index=True).assign(metric="8h-day", simulated=True)
        table.attrs = {"source": "a simulated network", "region": self.region.name}
        return table

    def _episodes(self, xy: np.ndarray, days: int) -> np.ndarray:
        """Standard normal scores (monitor, day), which persist, and which neighbours share."""
        rng = self._rng
        angles = xy @ rng.normal(size=(2, _WAVES)) / (_EPISODE_REACH * self._land.size)
        waves = np.hstack([np.cos(angles), np.sin(angles)]) / np.sqrt(_WAVES)
        shared = np.column_stack(
            [np.sqrt(1 - _COMMON_SHARE - _OWN_SHARE) * waves, np.full(len(xy), _COMMON_SHARE**0.5)]
        )
        shocks = rng.standard_normal((shared.shape[1], days))
        shocks[:, 1:] *= np.sqrt(1 - _PERSISTENCE**2)
        lasting = signal.lfilter([1], [1, -_PERSISTENCE], shocks)
        return shared @ lasting + np.sqrt(_OWN_SHARE) * rng.standard_normal((len(xy), days))

    def _mean(self, xy: np.ndarray, year: float) -> np.ndarray:
        slope = self._trend * (0.25 * self._slope(xy) - 0.35)
        return (
            50 + 4 * self._broad(xy) + 2 * self._local(xy) + slope * (year - np.mean(self._years))
        )

    def _spread(self, xy: np.ndarray, year: float) -> np.ndarray:
        stretch = 1 - self._narrowing * (year - np.mean(self._years)) / np.ptp(self._years)
        return 11 * np.exp(0.15 * self._noisiness(xy)) * stretch


def _skewed(scores: np.ndarray) -> np.ndarray:
    return scores + _SKEW * scores**2
