"""Random places and smooth random fields over a region, for the simulated networks."""

from collections.abc import Callable

import numpy as np

from sstqr_core.geography import Region

_WAVES = 200


class Landscape:
    """Positions are in projected metres."""

    def __init__(self, region: Region, rng: np.random.Generator) -> None:
        self.region, self._rng = region, rng
        self.size = np.sqrt(region.outline.area)

    def random_points(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Longitudes and latitudes, uniform over the region."""
        return self.region.projection.inverse(*self.uniform(count).T)

    def place(self, count: int) -> np.ndarray:
        """Half the monitors gather around towns, and the others are scattered."""
        towns = self.uniform(1 + count // 12)
        near = self._rng.choice(towns, count // 2)
        near += self._rng.normal(0, 0.015 * self.size, near.shape)
        near = near[self.region.shows(*near.T)]
        return np.vstack([near, self.uniform(count - len(near))])

    def uniform(self, count: int) -> np.ndarray:
        low, high = np.reshape(self.region.bounds, (2, 2))
        points = np.empty((0, 2))
        while len(points) < count:
            tried = self._rng.uniform(low, high, (2 * count, 2))
            points = np.vstack([points, tried[self.region.shows(*tried.T)]])
        return points[:count]

    def field(self, reach: float) -> Callable[[np.ndarray], np.ndarray]:
        """A Matérn (5/2) field of unit variance; ``reach`` is a share of the region's size."""
        frequency = self._rng.normal(size=(2, _WAVES)) / np.sqrt(self._rng.chisquare(5, _WAVES) / 5)
        frequency /= reach * self.size
        phase = self._rng.uniform(0, 2 * np.pi, _WAVES)
        return lambda xy: np.sqrt(2 / _WAVES) * np.cos(xy @ frequency + phase).sum(axis=1)
