"""Any kind of map, with one value for each area in place of each cell."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from sstqr_core.geography import Grid, Samples
from sstqr_core.models.surface import Reading
from sstqr_core.posterior.areas.sums import weighted_sums
from sstqr_core.posterior.maps.rasters import Maps

_AREAS_AT_ONCE_TIMES_DRAWS = 20_000


class AreaMaps(Maps):
    """Its "rasters" are flat, in the order of ``samples.areas``.

    Variances are those of each area's mean, from the joint draws.
    """

    def __init__(self, whole: Maps, samples: Samples) -> None:
        super().__init__(whole.draws, _Listed.of(samples.weights @ samples.xy))
        self.samples = samples
        self._whole, self._homes = whole, _HomeMaps(whole, samples.xy)

    def threshold(self, year: float, threshold: float, weather: bool = False) -> np.ndarray:
        chances = self._homes.threshold(year, threshold, weather)
        return self.grid.raster(self.samples.weights @ chances)

    def ozone_range(self) -> tuple[float, float]:
        return self._whole.ozone_range()

    @cached_property
    def mesh(self) -> tuple[np.ndarray, sparse.csr_array]:
        return self.grid.xy, sparse.eye_array(len(self.grid.xy), dtype="f4", format="csr")

    def means_at_cells(self, reading: Reading) -> np.ndarray:
        means = self._homes.mean_anchors(reading.year)
        return (self.samples.weights @ means.reshape(len(means), -1)).reshape(-1, *means.shape[1:])

    def draws_at_nodes(self, reading: Reading) -> Iterator[np.ndarray]:
        step = max(1, _AREAS_AT_ONCE_TIMES_DRAWS // self.draws.count)
        for first in range(0, len(self.samples.areas), step):
            some = self.samples.of(slice(first, first + step))
            yield from weighted_sums(self.draws, some.xy, reading, [(some.weights, lambda at: at)])


class _HomeMaps(Maps):
    """At the points where people live. Variances are smooth, so they are the nearest cell's."""

    def __init__(self, whole: Maps, xy: np.ndarray) -> None:
        super().__init__(whole.draws, _Listed.of(xy))
        self._whole = whole

    @cached_property
    def mesh(self) -> tuple[np.ndarray, sparse.csr_array]:
        nodes, weights = self._whole.mesh
        return nodes, weights[KDTree(self._whole.grid.xy).query(self.grid.xy)[1]]

    def variance(self, weights: np.ndarray, weather_year: int | None = None) -> np.ndarray:
        return self._whole.variance(weights, weather_year)


@dataclass(frozen=True, eq=False)
class _Listed(Grid):
    """Cells that are anywhere, one for each pair of ``x`` and ``y``."""

    @classmethod
    def of(cls, xy: np.ndarray) -> "_Listed":
        return cls(xy[:, 0], xy[:, 1], np.ones(len(xy), bool))

    @cached_property
    def xy(self) -> np.ndarray:
        return np.column_stack([self.x, self.y])
