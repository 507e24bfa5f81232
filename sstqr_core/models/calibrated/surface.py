"""Equations (4) to (6) at any place: a location plus a spread times a shape."""

import numpy as np
import xarray as xr
from scipy import sparse
from scipy.special import ndtri

from sstqr_core.geography.grid import coarse_mesh
from sstqr_core.models.calibrated.lattice import Lattice
from sstqr_core.models.calibrated.shape import CURVE, skew_direction
from sstqr_core.models.surface import DRAWS_AT_ONCE, TREND, History, Reading, Surface

# The spread is made linear in time through these two Gauss points, measured from mid-period.
_GAUSS_POINTS = np.array([-1, 1], np.float32) / np.float32(np.sqrt(12))
_ENDS = np.array([-0.5, 0.5], np.float32)
# The spread at either end of the period is at least this share of that in the middle.
_NARROWEST_END = 0.25
# Beyond this a skew would fold the curve back on itself.
_LARGEST_SKEW = 0.4
_MESH_STEPS_A_KNOT = 8


class CalibratedSurface(Surface):
    curve = CURVE
    has_readings = True

    def __init__(self, posterior: xr.Dataset, constants: xr.Dataset) -> None:
        self._lattice = Lattice.from_arrays(constants)
        self._draws = {
            str(name): np.ascontiguousarray(np.moveaxis(array.values[0], 0, -1), np.float32)
            for name, array in posterior.items()
        }
        self._means = {
            name: self._draws[name].mean(axis=-1, keepdims=True, dtype=float).astype(np.float32)
            for name in ("level", "change", "weather")
        }
        self._years = constants["year"].values
        self._times = constants["time"].values.astype(np.float32) - 0.5

    def ends(self, xy: np.ndarray, reading: Reading = TREND) -> np.ndarray:
        design = self._lattice.design(xy)
        location = self._location(design, self._draws, reading.year)
        if reading.history is not None:
            location += self._monitor_effect(design, reading.history)
        spread, skew, shape, skewing = self._spread(design, reading)
        ends = spread[..., None] * shape
        ends += skew[..., None] * skewing
        ends += location[..., None]
        return ends.transpose(1, 2, 0, 3)

    def mean_ends(self, xy: np.ndarray, year: int | None = None) -> np.ndarray:
        # The spread needs every draw but is smooth, so it is worked out on a mesh.
        finest = self._lattice.level[len(self._draws["log_offset_scale"]) - 1]
        step = self._lattice.spacing[finest] / _MESH_STEPS_A_KNOT
        nodes, interpolation = coarse_mesh(xy, step, np.zeros(2))
        count = self._draws["level"].shape[-1]
        around = []
        for part in np.array_split(nodes, 1 + len(nodes) * count // DRAWS_AT_ONCE):
            spread, skew, shape, skewing = self._spread(self._lattice.design(part), Reading(year))
            around.append(np.hstack((spread @ shape + skew @ skewing) / count))
        location = self._location(self._lattice.design(xy), self._means, year).transpose(1, 0, 2)
        return location + (interpolation @ np.vstack(around)).reshape(len(xy), 2, -1)

    def _location(self, design: sparse.csr_array, values: dict, year: int | None) -> np.ndarray:
        """The mean at each end, shaped (end, point, draw)."""
        yearly = design[:, : len(values["change"])]
        middle = design @ values["level"]
        if year is not None:
            middle += yearly @ values["weather"][self._years.searchsorted(year)]
        return middle + _ENDS[:, None, None] * (yearly @ values["change"])

    def _monitor_effect(self, design: sparse.csr_array, history: History) -> np.ndarray:
        """Each monitor's offset at each end, given its measurements and each draw's fields."""
        draws = self._draws
        yearly = design[:, : len(draws["change"])]
        level, change = design @ draws["level"], yearly @ draws["change"]
        noise, noise_change = self._field(design, "log_noise_scale")
        # The prior: offset = scale·a, and drift = scale·(growth·a + independent·b), with a
        # and b standard normal. The loop adds each year to their posterior precision, (aa, ab, bb),
        # and to their precision times their mean, (a, b).
        scale = np.exp(self._field(design, "log_offset_scale"))
        growth, independent = draws["offset_growth"], np.sqrt(self._independent_drift())
        aa, bb, ab, a, b = np.array([1.0, 1, 0, 0, 0])[:, None, None] * np.ones(level.shape)
        for index, (year, time) in enumerate(zip(self._years, self._times, strict=True)):
            point, value = history.point[history.year == year], history.value[history.year == year]
            fitted = level[point] + time * change[point] + yearly[point] @ draws["weather"][index]
            log_noise = noise[point] + time * noise_change[point]
            weight = np.exp(-log_noise - draws["log_noise_scale_by_year"][index])
            residual = weight * (value[:, None] - fitted)
            loading = weight * scale[point]
            on_a, on_b = loading * (1 + time * growth), loading * (time * independent)
            aa[point] += on_a**2
            bb[point] += on_b**2
            ab[point] += on_a * on_b
            a[point] += on_a * residual
            b[point] += on_b * residual

        # Draw a with b integrated out, and then b given a.
        first, second = _stratified_normals(history.seeds, level.shape[1])
        marginal_precision = aa - ab**2 / bb
        a = (a - ab * b / bb) / marginal_precision + first / np.sqrt(marginal_precision)
        b = (b - ab * a) / bb + second / np.sqrt(bb)
        return scale * (a + _ENDS[:, None, None] * (growth * a + independent * b))

    def _field(self, design: sparse.csr_array, name: str) -> np.ndarray:
        values = self._draws[name]
        coarse = design[:, : values.shape[-2]]
        return coarse @ values if values.ndim == 2 else np.stack([coarse @ part for part in values])

    def _spread(self, design: sparse.csr_array, reading: Reading) -> tuple[np.ndarray, ...]:
        """Spread and skew in ppb (end, point, draw), and the (draw, coefficient) they multiply."""
        draws, nodes = self._draws, _GAUSS_POINTS[:, None, None]
        middle, change = self._field(design, "log_noise_scale")
        by_year = np.exp(2 * draws["log_noise_scale_by_year"])
        if reading.year is None:
            noise = by_year.mean(axis=0) * np.exp(2 * (middle + nodes * change))
            regional = np.exp(2 * self._field(design, "log_regional_weather_scale"))
            weather = regional + np.exp(2 * draws["log_common_weather_scale"])
            # The weather's variance was learned as an average over the period.
            growth = np.exp(2 * nodes * draws["log_weather_growth"])
            variance = noise + weather * (growth / growth.mean(axis=0))
        else:
            that_year = by_year[self._years.searchsorted(reading.year)]
            variance = noise = that_year * np.exp(2 * (middle + nodes * change))
        if reading.history is None:
            offset = np.exp(2 * self._field(design, "log_offset_scale"))
            growing = (1 + nodes * draws["offset_growth"]) ** 2
            variance = variance + offset * (growing + nodes**2 * self._independent_drift())

        at_nodes = np.sqrt(variance)
        average = at_nodes.mean(axis=0)
        steepest = np.float32(2 * (1 - _NARROWEST_END)) * average
        rise = np.clip((at_nodes[1] - at_nodes[0]) / (2 * _GAUSS_POINTS[1]), -steepest, steepest)
        spread = average + _ENDS[:, None, None] * rise
        middle, change = self._field(design, "skew")
        # Only the noise is skewed, and a sum's skewness goes as its share to the power 3/2.
        share = noise / variance
        skew = (middle + _ENDS[:, None, None] * change) * share * np.sqrt(share)
        shape = draws["shape"][(reading.year is not None) + 2 * (reading.history is not None)].T
        skew = spread * np.clip(skew, -_LARGEST_SKEW, _LARGEST_SKEW)
        return spread, skew, shape, skew_direction(shape).astype(np.float32)

    def _independent_drift(self) -> np.ndarray:
        """The variance of a monitor's drift that its offset does not explain, as a ratio."""
        ratio = np.exp(2 * self._draws["log_drift_ratio"])
        return np.maximum(ratio - self._draws["offset_growth"] ** 2, 0.05 * ratio)


def _stratified_normals(seeds: np.ndarray, count: int) -> np.ndarray:
    """Evenly spread normal scores in an order of each seed's own: (2, seed, count)."""
    scores = np.tile(ndtri((np.arange(count) + 0.5) / count), (2, 1))
    return np.stack([np.random.default_rng(seed).permuted(scores, axis=1) for seed in seeds], 1)


def load_surface(posterior: xr.Dataset, constant_data: xr.Dataset) -> Surface:
    return CalibratedSurface(posterior, constant_data)
