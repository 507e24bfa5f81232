"""Simulated monitoring networks whose true quantiles are known.

Their fields are sums of random waves, not splines, so no model here is told the answer.
"""

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike
from scipy import special

from sstqr_core.errors import SSTQRError
from sstqr_core.geography import find_region
from sstqr_core.studies.landscape import Landscape

COURSES = ("straight", "stall", "corner")

_NOISE_SHAPE = 4.0  # Of a gamma distribution, whose skewness is then 1.
_COMMON_WEATHER, _REGIONAL_WEATHER, _OFFSET, _NOISE = 1.7, 2.8, 3.0, 3.5
_NORMAL_PART = np.sqrt(_COMMON_WEATHER**2 + _REGIONAL_WEATHER**2 + _OFFSET**2)
# As shares of the period: when a course bends, and the time scale of the bend.
_BEND_AT, _BEND_WIDTH = 2 / 3, 0.04
_CORNER_REACH = 0.4  # A share of the region's size.
_CORNER_RISE = 0.7  # In ppb a year, as in Phoenix and Denver after 2015.


class SimulatedNetwork:
    """Clustered monitors with gaps, offsets, shared weather and skewed noise, sized like EPA's.

    ``trend`` scales a decline of about 0.8 ppb a year. ``narrowing`` is the share of its middle
    size that all variation loses over the period. With both zero, no quantile has a trend.

    ``course`` is ``straight``; ``stall``, where all change fades out two thirds of the way through;
    or ``corner``, where the decline then turns into a rise, but only in the south-west. A seed
    gives the same monitors, weather and noise on every course.
    """

    def __init__(
        self,
        region: str = "conus",
        *,
        monitors: int = 300,
        years: tuple[int, int] = (2006, 2015),
        trend: float = 1.0,
        narrowing: float = 0.3,
        course: str = "straight",
        seed: int = 0,
    ) -> None:
        if course not in COURSES:
            raise SSTQRError(f"There is no course {course!r}. Choose from: {', '.join(COURSES)}.")
        self.course = course
        self.region, self._years = find_region(region), years
        self._trend, self._narrowing = trend, narrowing
        self._rng = np.random.default_rng(seed)
        self._land = Landscape(self.region, self._rng)
        south_west = shapely.Point(self.region.bounds[:2])
        self._corner = np.array(shapely.shortest_line(self.region.outline, south_west).coords[0])
        self._broad, self._local = self._land.field(0.2), self._land.field(0.04)
        self._slope, self._noisiness = self._land.field(0.2), self._land.field(0.3)
        self.observations = self._observe(monitors)

    def random_points(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Longitudes and latitudes, uniform over the region."""
        return self._land.random_points(count)

    def corner_points(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Like `random_points`, but only where the ``corner`` course makes most of its turn."""
        points = np.empty((0, 2))
        while len(points) < count:
            tried = self._land.uniform(10 * count)
            points = np.vstack([points, tried[self._in_corner(tried) > 0.7]])
        return self.region.projection.inverse(*points[:count].T)

    def with_freak_year(self, size: float) -> pd.DataFrame:
        """The observations, ``size`` ppb higher in the last year. That is weather, not trend."""
        rows = self.observations
        return rows.assign(value=rows.value + size * (rows.year == self._years[1]))

    def quantile(
        self, lon: ArrayLike, lat: ArrayLike, year: ArrayLike, tau: ArrayLike
    ) -> np.ndarray:
        """The true Q, over weather and siting: (point, τ), or (point, year, τ) for many years."""
        xy, levels = self.region.projection.points(lon, lat), np.atleast_1d(tau)
        noise = self._noises(xy)[:, None]
        around = np.zeros((len(xy), len(levels)))
        for step in 20 * 0.5 ** np.arange(16):
            chance = special.ndtr((around[..., None] - noise) / _NORMAL_PART).mean(axis=-1)
            around += np.where(chance < levels, step, -step)
        each_year = [
            self._mean(xy, each)[:, None] + self._stretch(each) * around for each in np.ravel(year)
        ]
        return np.stack(each_year, axis=1) if np.ndim(year) else each_year[0]

    def chance_above(
        self, lon: ArrayLike, lat: ArrayLike, year: float, threshold: float
    ) -> np.ndarray:
        """The true chance at each point, over weather and siting."""
        xy = self.region.projection.points(lon, lat)
        around = (threshold - self._mean(xy, year)) / self._stretch(year)
        return special.ndtr((self._noises(xy) - around[:, None]) / _NORMAL_PART).mean(axis=-1)

    def slope(
        self,
        lon: ArrayLike,
        lat: ArrayLike,
        tau: ArrayLike,
        *,
        year: float | None = None,
        since: float | None = None,
    ) -> np.ndarray:
        """The true mean change a year, shaped (point, τ), by default over the whole period."""
        since = self._years[0] if since is None else since
        year = self._years[1] if year is None else year
        if year == since:
            raise SSTQRError(f"A slope needs two different years, but both are {year:g}.")
        return np.diff(self.quantile(lon, lat, [since, year], tau), axis=1)[:, 0] / (year - since)

    def _observe(self, count: int) -> pd.DataFrame:
        rng, xy = self._rng, self._land.place(count)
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
            weather = rng.normal(0, _COMMON_WEATHER) + _REGIONAL_WEATHER * self._land.field(0.15)(
                xy
            )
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

    def _mean(self, xy: np.ndarray, year: float) -> np.ndarray:
        slope = self._trend * (0.45 * self._slope(xy) - 0.8)
        mean = 70 + 5 * self._broad(xy) + 3 * self._local(xy) + slope * self._clock(year)
        if self.course == "corner":
            turn = self._in_corner(xy) * (self._trend * _CORNER_RISE - slope)
            mean += turn * self._since_bend(year)
        return mean

    def _stretch(self, year: float) -> float:
        return float(1 - self._narrowing * self._clock(year) / np.ptp(self._years))

    def _clock(self, year: float) -> float:
        """Years of change since the middle of the period. In a stall this clock runs down."""
        lost = self._since_bend(year) if self.course == "stall" else 0
        return float(year - np.mean(self._years) - lost)

    def _since_bend(self, year: float) -> float:
        """Nothing before the bend and the years since it afterwards, joined smoothly."""
        length = np.ptp(self._years)
        past = ((year - self._years[0]) / length - _BEND_AT) / _BEND_WIDTH
        return float(np.logaddexp(0, past) * _BEND_WIDTH * length)

    def _in_corner(self, xy: np.ndarray) -> np.ndarray:
        distance = np.linalg.norm(xy - self._corner, axis=1) / self._land.size
        return np.exp(-((distance / _CORNER_REACH) ** 4))

    def _noises(self, xy: np.ndarray) -> np.ndarray:
        """Equally likely values of the skewed noise, shaped (point, value)."""
        gamma = special.gammaincinv(_NOISE_SHAPE, (np.arange(400) + 0.5) / 400)
        return self._noise_scale(xy)[:, None] * _standardised(gamma)

    def _noise_scale(self, xy: np.ndarray) -> np.ndarray:
        return _NOISE * np.exp(0.2 * self._noisiness(xy))


def _standardised(gamma: np.ndarray) -> np.ndarray:
    return (gamma - _NOISE_SHAPE) / np.sqrt(_NOISE_SHAPE)
