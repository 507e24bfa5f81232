"""Quantile curves anywhere, from stored spacings."""

import numpy as np
import xarray as xr

from sstqr_core.models.paper.scaling import to_unit_square
from sstqr_core.models.paper.splines import (
    MOST_INTERVALS,
    curve_basis,
    curve_coefficients,
    spatial_weights,
)
from sstqr_core.models.surface import TREND, Reading, Surface


class SplineSurface(Surface):
    def __init__(self, coefficients: np.ndarray, bounds: np.ndarray) -> None:
        """``coefficients`` is (block, draw, end, coefficient), in ppb."""
        self._coefficients = np.ascontiguousarray(coefficients)
        self._mean_coefficients = coefficients.mean(axis=1)
        self._bounds = bounds
        self._intervals = coefficients.shape[-1] - 2
        self.curve = curve_basis(self._intervals)

    def anchors(self, xy: np.ndarray, reading: Reading = TREND) -> np.ndarray:
        return self._blend(xy, self._coefficients)

    def mean_anchors(self, xy: np.ndarray, reading: Reading = TREND) -> np.ndarray:
        return self._blend(xy, self._mean_coefficients)

    def _blend(self, xy: np.ndarray, by_block: np.ndarray) -> np.ndarray:
        weights = spatial_weights(to_unit_square(xy, self._bounds), self._intervals)
        return (weights @ by_block.reshape(len(by_block), -1)).reshape(len(xy), *by_block.shape[1:])


def load_surface(posterior: xr.Dataset, constant_data: xr.Dataset) -> Surface:
    spacings = posterior["spacings"].transpose("block", "chain", "draw", "end", "spacing").values
    if spacings.shape[-1] > MOST_INTERVALS + 1:
        raise ValueError("no fit has so many intervals")
    by_draw = spacings.astype(float).reshape(len(spacings), -1, *spacings.shape[-2:])
    low, high = constant_data["value_range"].values
    coefficients = low + (high - low) * curve_coefficients(by_draw)
    return SplineSurface(coefficients, constant_data["spline_bounds"].values)
