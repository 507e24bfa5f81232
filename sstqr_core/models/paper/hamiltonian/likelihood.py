"""The exact log-likelihood of a whole new set of spacings, which judges a trajectory's end."""

from math import log
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sstqr_core.compiling import compiled
from sstqr_core.models.paper.likelihood import PRODUCT_LIMIT, SMALLEST_SQUARED_SLOPE
from sstqr_core.models.paper.splines import slope_factors, spatial_weights


class Sites(NamedTuple):
    """A site's rows share their blend of the blocks."""

    weights: sparse.csr_array
    site: np.ndarray
    time: np.ndarray
    value: np.ndarray
    slope_factor: np.ndarray

    def log_likelihood(self, spacings: np.ndarray) -> float:
        blends = self.weights @ (spacings * self.slope_factor).reshape(len(spacings), -1)
        return _log_likelihood(blends, self.site, self.time, self.value)


def index_sites(location: np.ndarray, time: np.ndarray, value: np.ndarray, intervals: int) -> Sites:
    places, site = np.unique(location, axis=0, return_inverse=True)
    columns = site.ravel(), np.array(time, float), np.array(value, float)
    return Sites(spatial_weights(places, intervals), *columns, slope_factors(intervals))


@compiled(error_model="numpy", fastmath={"contract"})
def _log_likelihood(
    blends: np.ndarray, site: np.ndarray, time: np.ndarray, value: np.ndarray
) -> float:
    """``blends`` is (site, end and knot): Q′ in the first year, and then in the last."""
    knots = blends.shape[1] // 2
    total, product = 0.0, 1.0
    for row in range(len(site)):
        at, share, rise = site[row], time[row], value[row]
        left = blends[at, 0] + share * (blends[at, knots] - blends[at, 0])
        squared = left * left
        for knot in range(1, knots):
            right = blends[at, knot] + share * (blends[at, knots + knot] - blends[at, knot])
            on_piece = left * left + 2 * (knots - 1) * (right - left) * rise
            squared = on_piece if rise > 0 else squared
            rise -= (left + right) * (0.5 / (knots - 1))
            left = right
        product *= max(squared, SMALLEST_SQUARED_SLOPE)
        if not 1 / PRODUCT_LIMIT < product < PRODUCT_LIMIT:
            total, product = total + log(product), 1.0
    return -0.5 * (total + log(product))
