"""GBSTQR anywhere, by kriging each draw's latent fields."""

import numpy as np
import xarray as xr
from scipy.spatial.distance import cdist

from sstqr_core.geography.grid import coarse_mesh
from sstqr_core.models.reich import basis
from sstqr_core.models.surface import TREND, Reading, Surface

_MESH_STEPS = 150
_POINTS_AT_ONCE = 200


class KrigedSurface(Surface):
    curve = basis.CURVE

    def __init__(self, posterior: xr.Dataset, constants: xr.Dataset) -> None:
        def pooled(name: str) -> np.ndarray:
            return posterior[name].values.reshape(-1, *posterior[name].shape[2:]).astype(float)

        self._xy, self._mean = constants["station_xy"].values, pooled("field_mean")
        self._centre, self._unit = constants["value_centre"].item(), constants["value_unit"].item()
        # One normal score serves every point of a draw. That leaves each point's distribution
        # exact and its answer repeatable; averages over areas come out somewhat too unsure.
        scores = np.random.default_rng(0).standard_normal(self._mean.shape)
        self._noise = scores / np.sqrt(pooled("field_precision"))
        gaps, ranges = pooled("latent") - self._mean[:, None], pooled("range")
        if len(self._xy) > basis.MOST_SITES or len(np.unique(ranges)) > len(basis.LOG_RANGES):
            raise ValueError("no fit has so many sites or ranges")
        distances = cdist(self._xy, self._xy)
        self._groups = []
        for range_m in np.unique(ranges):
            inverse = basis.correlation_inverse(distances, range_m)[0]
            draw, term = np.nonzero(ranges == range_m)
            deviations = gaps[draw, :, term].transpose(1, 0, 2).reshape(len(self._xy), -1)
            self._groups.append((range_m, draw, term, inverse, deviations))

    def anchors(self, xy: np.ndarray, reading: Reading = TREND) -> np.ndarray:
        distances = cdist(xy, self._xy)
        latent = np.empty((len(xy), *self._mean.shape))
        for range_m, draw, term, inverse, gaps in self._groups:
            correlation = np.exp(-distances / range_m)
            weights = correlation @ inverse
            unexplained = np.sqrt(np.maximum(1 - (weights * correlation).sum(axis=1), 0))
            kriged = (weights @ gaps).reshape(len(xy), -1, basis.FIELDS) + self._mean[draw, term]
            latent[:, draw, term] = kriged + unexplained[:, None, None] * self._noise[draw, term]
        return self._centre + self._unit * basis.ends_of(latent)

    def mean_anchors(self, xy: np.ndarray, reading: Reading = TREND) -> np.ndarray:
        # The mean needs every draw, so it is worked out on a mesh.
        step = max(np.ptp(xy, axis=0).max(), 1) / _MESH_STEPS
        nodes, interpolation = coarse_mesh(xy, step, xy.min(axis=0))
        parts = np.array_split(nodes, 1 + len(nodes) // _POINTS_AT_ONCE)
        means = np.concatenate([self.anchors(part).mean(axis=1) for part in parts])
        return (interpolation @ means.reshape(len(nodes), -1)).reshape(len(xy), 2, -1)


def load_surface(posterior: xr.Dataset, constant_data: xr.Dataset) -> Surface:
    return KrigedSurface(posterior, constant_data)
