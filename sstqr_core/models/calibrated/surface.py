"""Evaluating a calibrated fit: a location, plus a spread times a shape."""

import numpy as np
import xarray as xr
from scipy import sparse
from scipy.special import ndtri

from sstqr_core.geography.grid import coarse_mesh
from sstqr_core.models.calibrated.lattice import Lattice
from sstqr_core.models.calibrated.shape import CURVE, skewing
from sstqr_core.models.surface import DRAWS_AT_ONCE, TREND, History, Reading, Surface

# The spread is made linear in time through these two Gauss points, measured from mid-period.
_NODES = np.array([-1, 1], np.float32) / np.float32(np.sqrt(12))
_ENDS = np.array([-0.5, 0.5], np.float32)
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
        centre = self._centre(design, self._draws, reading.year)
        if reading.history is not None:
            centre += self._own_line(design, reading.history)
        spread, skew, shape, added = self._spread(design, reading)
        ends = spread[..., None] * shape
        ends += skew[..., None] * added
        ends += centre[..., None]
        return ends.transpose(1, 2, 0, 3)

    def mean_ends(self, xy: np.ndarray, year: int | None = None) -> np.ndarray:
        # The spread needs every draw but is smooth, so it is worked out on a mesh.
        finest = self._lattice.level[len(self._draws["log_offset_scale"]) - 1]
        step = self._lattice.spacing[finest] / _MESH_STEPS_A_KNOT
        nodes, interpolation = coarse_mesh(xy, step, np.zeros(2))
        count = self._draws["level"].shape[-1]
        around = []
        for part in np.array_split(nodes, 1 + len(nodes) * count // DRAWS_AT_ONCE):
            spread, skew, shape, added = self._spread(self._lattice.design(part), Reading(year))
            around.append(np.hstack((spread @ shape + skew @ added) / count))
        centre = self._centre(self._lattice.design(xy), self._means, year).transpose(1, 0, 2)
        return centre + (interpolation @ np.vstack(around)).reshape(len(xy), 2, -1)

    def _centre(self, design: sparse.csr_array, values: dict, year: int | None) -> np.ndarray:
        """The mean at each end, shaped (end, point, draw)."""
        yearly = design[:, : len(values["change"])]
        middle = design @ values["level"]
        if year is not None:
            middle += yearly @ values["weather"][self._years.searchsorted(year)]
        return middle + _ENDS[:, None, None] * (yearly @ values["change"])

    def _own_line(self, design: sparse.csr_array, history: History) -> np.ndarray:
        """Each monitor's offset at each end, given its measurements and each draw's fields."""
        draws = self._draws
        yearly = design[:, : len(draws["change"])]
        level, change = design @ draws["level"], yearly @ draws["change"]
        noise, noise_change = self._field(design, "log_noise_scale")
        # The prior: offset = scale·a, and drift = scale·(growth·a + free·b), for standard a, b.
        scale = np.exp(self._field(design, "log_offset_scale"))
        growth, free = draws["offset_growth"], np.sqrt(self._free_drift())
        aa, bb, ab, a, b = np.array([1.0, 1, 0, 0, 0])[:, None, None] * np.ones(level.shape)
        for index, (year, time) in enumerate(zip(self._years, self._times, strict=True)):
            point, value = history.point[history.year == year], history.value[history.year == year]
            fitted = level[point] + time * change[point] + yearly[point] @ draws["weather"][index]
            log_noise = noise[point] + time * noise_change[point]
            weight = np.exp(-log_noise - draws["log_noise_scale_by_year"][index])
            residual = weight * (value[:, None] - fitted)
            on_a, on_b = (weight * scale[point] * part for part in (1 + time * growth, time * free))
            aa[point] += on_a**2
            bb[point] += on_b**2
            ab[point] += on_a * on_b
            a[point] += on_a * residual
            b[point] += on_b * residual

        first, second = _even_normals(history.seeds, level.shape[1])
        rest = aa - ab**2 / bb
        a = (a - ab * b / bb) / rest + first / np.sqrt(rest)
        b = (b - ab * a) / bb + second / np.sqrt(bb)
        return scale * (a + _ENDS[:, None, None] * (growth * a + free * b))

    def _field(self, design: sparse.csr_array, name: str) -> np.ndarray:
        values = self._draws[name]
        coarse = design[:, : values.shape[-2]]
        return coarse @ values if values.ndim == 2 else np.stack([coarse @ part for part in values])

    def _spread(self, design: sparse.csr_array, reading: Reading) -> tuple[np.ndarray, ...]:
        """Spread and skew in ppb (end, point, draw), and the (draw, coefficient) they multiply."""
        draws, nodes = self._draws, _NODES[:, None, None]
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
            variance = variance + offset * (growing + nodes**2 * self._free_drift())

        at_nodes = np.sqrt(variance)
        average = at_nodes.mean(axis=0)
        steepest = np.float32(2 * (1 - _NARROWEST_END)) * average
        rise = np.clip((at_nodes[1] - at_nodes[0]) / (2 * _NODES[1]), -steepest, steepest)
        spread = average + _ENDS[:, None, None] * rise
        middle, change = self._field(design, "skew")
        share = noise / variance
        skew = (middle + _ENDS[:, None, None] * change) * share * np.sqrt(share)
        shape = draws["shape"][(reading.year is not None) + 2 * (reading.history is not None)].T
        skew = spread * np.clip(skew, -_LARGEST_SKEW, _LARGEST_SKEW)
        return spread, skew, shape, skewing(shape).astype(np.float32)

    def _free_drift(self) -> np.ndarray:
        """The variance of a monitor's drift that its offset does not explain, as a ratio."""
        ratio = np.exp(2 * self._draws["log_drift_ratio"])
        return np.maximum(ratio - self._draws["offset_growth"] ** 2, 0.05 * ratio)


def _even_normals(seeds: np.ndarray, count: int) -> np.ndarray:
    """Evenly spread normal scores in an order of each seed's own: (2, seed, count)."""
    scores = np.tile(ndtri((np.arange(count) + 0.5) / count), (2, 1))
    return np.stack([np.random.default_rng(seed).permuted(scores, axis=1) for seed in seeds], 1)


def load_surface(posterior: xr.Dataset, constant_data: xr.Dataset) -> Surface:
    return CalibratedSurface(posterior, constant_data)
