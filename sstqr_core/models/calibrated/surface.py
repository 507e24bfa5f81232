"""Equations (6) to (8) at any place: a location plus a spread times a shape."""

import numpy as np
import xarray as xr
from scipy import sparse

from sstqr_core.geography.grid import coarse_mesh
from sstqr_core.models.calibrated.effects import DrawnEffects
from sstqr_core.models.calibrated.shape import CURVE, skew_direction
from sstqr_core.models.surface import DRAWS_AT_ONCE, TREND, Reading, Surface

# A straight trend's spread is made linear through these two Gauss points, from mid-period.
_GAUSS_POINTS = np.array([-1, 1], np.float32) / np.float32(np.sqrt(12))
# The spread at either end of the period is at least this share of that in the middle.
_NARROWEST_END = 0.25
# Beyond this a skew would fold the curve back on itself.
_LARGEST_SKEW = 0.4
_MESH_STEPS_A_KNOT = 8


class CalibratedSurface(Surface):
    curve = CURVE
    has_readings = True

    def __init__(self, posterior: xr.Dataset, constants: xr.Dataset) -> None:
        self._effects = DrawnEffects(posterior, constants)

    def anchors(self, xy: np.ndarray, reading: Reading = TREND) -> np.ndarray:
        effects = self._effects
        design = effects.design(xy)
        location = effects.location(design, effects.draws, reading)
        if reading.history is not None:
            location += effects.monitor_effect(design, reading.history)[reading.anchors]
        spread, skew, shape, skewing = self._spread(design, reading)
        curves = spread[..., None] * shape
        curves += skew[..., None] * skewing
        curves += location[..., None]
        return curves.transpose(1, 2, 0, 3)

    def mean_anchors(self, xy: np.ndarray, reading: Reading = TREND) -> np.ndarray:
        # The spread needs every draw but is smooth, so it is worked out on a mesh.
        effects, lattice = self._effects, self._effects.basis.lattice
        finest = lattice.level[len(effects.draws["log_offset_scale"]) - 1]
        step = lattice.spacing[finest] / _MESH_STEPS_A_KNOT
        nodes, interpolation = coarse_mesh(xy, step, np.zeros(2))
        count = effects.draws["level"].shape[-1]
        around = []
        for part in np.array_split(nodes, 1 + len(nodes) * count // DRAWS_AT_ONCE):
            spread, skew, shape, skewing = self._spread(lattice.design(part), reading)
            around.append(np.hstack((spread @ shape + skew @ skewing) / count))
        location = effects.location(effects.basis.design(xy), effects.means, reading).transpose(
            1, 0, 2
        )
        return location + (interpolation @ np.vstack(around)).reshape(len(xy), -1, CURVE.size)

    def _spread(self, design: sparse.csr_array, reading: Reading) -> tuple[np.ndarray, ...]:
        """Spread and skew in ppb (anchor, point, draw), and their shapes (draw, coefficient)."""
        effects = self._effects
        draws, is_straight = effects.draws, not effects.bends.size
        times = effects.anchor_times[reading.anchors, None, None]
        nodes = _GAUSS_POINTS[:, None, None] if is_straight else times
        middle, change = effects.field(design, "log_noise_scale")
        # What the unseen bend does to the spread is not guessed at.
        bent = effects.bends[reading.anchors, :-1] @ draws["log_noise_scale_bends"][:-1]
        noise = np.exp(2 * (middle + nodes * change + bent[:, None]))
        by_year = np.exp(2 * draws["log_noise_scale_by_year"])
        if reading.year is None:
            noise *= by_year.mean(axis=0)
            regional = np.exp(2 * effects.field(design, "log_regional_weather_scale"))
            weather = regional + np.exp(2 * draws["log_common_weather_scale"])
            # The weather's variance was learned as an average over the period.
            growth = draws["log_weather_growth"]
            variance = noise + weather * (np.exp(2 * nodes * growth) / np.cosh(growth / 3**0.5))
        else:
            variance = noise = noise * by_year[effects.years.searchsorted(reading.year)]
        if reading.history is None:
            offset = np.exp(2 * effects.field(design, "log_offset_scale"))
            bends = (
                np.exp(2 * draws["log_monitor_bend_ratio"])
                * (effects.bends_by_year**2).sum(1).mean()
            )
            growing = (1 + nodes * draws["offset_growth"]) ** 2
            variance = variance + offset * (
                growing + nodes**2 * effects.independent_drift() + bends
            )

        spread = np.sqrt(variance) * np.exp(effects.fading_rate * times)
        if is_straight:
            average = spread.mean(axis=0)
            steepest = np.float32(2 * (1 - _NARROWEST_END)) * average
            rise = np.clip((spread[1] - spread[0]) / (2 * _GAUSS_POINTS[1]), -steepest, steepest)
            spread = average + times * rise
        middle, change = effects.field(design, "skew")
        # Only the noise is skewed, and a sum's skewness goes as its share to the power 3/2.
        share = noise / variance
        skew = (middle + times * change) * share * np.sqrt(share)
        shape = draws["shape"][(reading.year is not None) + 2 * (reading.history is not None)].T
        skew = spread * np.clip(skew, -_LARGEST_SKEW, _LARGEST_SKEW)
        return spread, skew, shape, skew_direction(shape).astype(np.float32)


def load_surface(posterior: xr.Dataset, constant_data: xr.Dataset) -> Surface:
    return CalibratedSurface(posterior, constant_data)
