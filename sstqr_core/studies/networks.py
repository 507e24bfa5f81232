"""Simulated monitoring networks whose true quantiles are known.

Their fields are sums of random waves, not splines, so no model here is told the answer.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from sstqr_core.geography import find_region

_WAVES = 200
_NOISE_SHAPE = 4.0  # Of a gamma distribution, whose skewness is then 1.
_COMMON_WEATHER, _REGIONAL_WEATHER, _OFFSET, _NOISE = 1.7, 2.8, 3.0, 3.5


class SimulatedNetwork:
    """Clustered monitors with gaps, offsets, shared weather and skewed noise, sized like EPA's.

    ``trend`` scales a decline of about 0.8 ppb a year. ``narrowing`` is the share of its middle
    size that all variation loses over the period. With both zero, no quantile has a trend.
    """

    def __init__(
        self,
        region: str = "conus",
        *,
        monitors: int = 300,
        years: tuple[int, int] = (2006, 2015),
        trend: float = 1.0,
        narrowing: float = 0.3,
        seed: int = 0,
    ) -> None:
        self.region, self._years = find_region(region), years
        self._trend, self._narrowing = trend, narrowing
        self._rng = np.random.default_rng(seed)
        self._size = np.sqrt(self.region.outline.area)
        self._broad, self._local = self._field(0.2), self._field(0.04)
        self._slope, self._noisiness = self._field(0.2), self._field(0.3)
        self.observations = self._observe(monitors)

    def random_points(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Longitudes and latitudes, uniform over the region."""
        return self.region.projection.inverse(*self._uniform(count).T)

    def quantile(self, lon: ArrayLike, lat: ArrayLike, year: float, tau: ArrayLike) -> np.ndarray:
        """The true Q, over weather and siting, shaped (point, τ)."""
        xy, levels = self.region.projection.points(lon, lat), np.atleast_1d(tau)
        normal = np.sqrt(_COMMON_WEATHER**2 + _REGIONAL_WEATHER**2 + _OFFSET**2)
        gamma = special.gammaincinv(_NOISE_SHAPE, (np.arange(400) + 0.5) / 400)
        noise = self._noise_scale(xy)[:, None, None] * _standardised(gamma)
        around = np.zeros((len(xy), len(levels)))
        for step in 20 * 0.5 ** np.arange(16):
            chance = special.ndtr((around[..., None] - noise) / normal).mean(axis=-1)
            around += np.where(chance < levels, step, -step)
        return self._mean(xy, year)[:, None] + self._stretch(year) * around

    def slope(self, lon: ArrayLike, lat: ArrayLike, tau: ArrayLike) -> np.ndarray:
        first = self._years[0]
        return self.quantile(lon, lat, first + 1, tau) - self.quantile(lon, lat, first, tau)

    def _observe(self, count: int) -> pd.DataFrame:
        rng, xy = self._rng, self._place(count)
        years = np.arange(self._years[0], self._years[1] + 1)
        offset, noise_scale = rng.normal(0, _OFFSET, count), self._noise_scale(xy)
        # Three monitors in ten open late or close early, and any year may be missed.
        opens, closes = rng.choice(years, (2, count))
        kind = rng.random(count)
        opens, closes = np.where(kind < 0.15, opens, 0), np.where(kind > 0.85, closes, years[-1])
        lon, lat = self.region.projection.inverse(*xy.T)
        sites = pd.DataFrame(
            {"site": [f"simulated-{n + 1:05}" for n in range(count)], "lon": lon, "lat": lat}
        )
        rows = []
        for year in years.tolist():
            weather = rng.normal(0, _COMMON_WEATHER) + _REGIONAL_WEATHER * self._field(0.15)(xy)
            noise = noise_scale * _standardised(rng.gamma(_NOISE_SHAPE, size=count))
            value = self._mean(xy, year) + self._stretch(year) * (weather + offset + noise)
            seen = (opens <= year) & (year <= closes) & (rng.random(count) > 0.05)
            rows.append(sites.assign(year=year, value=value.round(2))[seen])
        table = pd.concat(rows).sort_values(["site", "year"], ignore_index=True)
        table = table.assign(simulated=True)
        table.attrs = {
            "metric": "8h-4th",
            "unit": "ppb",
            "source": "a simulated network",
            "region": self.region.name,
            "simulated": True,
        }
        return table

    def _place(self, count: int) -> np.ndarray:
        """Half the monitors gather around towns, and the others are scattered."""
        towns = self._uniform(1 + count // 12)
        near = self._rng.choice(towns, count // 2)
        near += self._rng.normal(0, 0.015 * self._size, near.shape)
        near = near[self.region.shows(*near.T)]
        return np.vstack([near, self._uniform(count - len(near))])

    def _uniform(self, count: int) -> np.ndarray:
        low, high = np.reshape(self.region.bounds, (2, 2))
        points = np.empty((0, 2))
        while len(points) < count:
            tried = self._rng.uniform(low, high, (2 * count, 2))
            points = np.vstack([points, tried[self.region.shows(*tried.T)]])
        return points[:count]

    def _field(self, reach: float) -> Callable[[np.ndarray], np.ndarray]:
        """A Matérn (5/2) field of unit variance; ``reach`` is a share of the region's size."""
        frequency = self._rng.normal(size=(2, _WAVES)) / np.sqrt(self._rng.chisquare(5, _WAVES) / 5)
        frequency /= reach * self._size
        phase = self._rng.uniform(0, 2 * np.pi, _WAVES)
        return lambda xy: np.sqrt(2 / _WAVES) * np.cos(xy @ frequency + phase).sum(axis=1)

    def _mean(self, xy: np.ndarray, year: float) -> np.ndarray:
        slope = self._trend * (0.45 * self._slope(xy) - 0.8)
        return (
            70 + 5 * self._broad(xy) + 3 * self._local(xy) + slope * (year - np.mean(self._years))
        )

    def _stretch(self, year: float) -> float:
        return float(1 - self._narrowing * (year - np.mean(self._years)) / np.ptp(self._years))

    def _noise_scale(self, xy: np.ndarray) -> np.ndarray:
        return _NOISE * np.exp(0.2 * self._noisiness(xy))


def _standardised(gamma: np.ndarray) -> np.ndarray:
    return (gamma - _NOISE_SHAPE) / np.sqrt(_NOISE_SHAPE)
