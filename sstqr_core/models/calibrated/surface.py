"""Equations (6) to (8) at any place: a location plus a spread times a shape."""

from functools import cached_property

import numpy as np
import xarray as xr
from scipy import sparse
from scipy.special import ndtri

from sstqr_core.geography.grid import coarse_mesh
from sstqr_core.models.calibrated.bases.covariates import Covariates
from sstqr_core.models.calibrated.bases.lattice import Lattice
from sstqr_core.models.calibrated.bases.space import SpatialBasis
from sstqr_core.models.calibrated.shape import CURVE, skew_direction
from sstqr_core.models.surface import DRAWS_AT_ONCE, TREND, History, Reading, Surface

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
        self._draws = draws = {
            str(name): np.ascontiguousarray(np.moveaxis(array.values[0], 0, -1), np.float32)
            for name, array in posterior.items()
        }
        covariates = Covariates.from_arrays(constants)
        yearly_knots = len(draws["change"]) - len(covariates.names)
        self._basis = SpatialBasis(Lattice.from_arrays(constants), covariates, yearly_knots)
        self._years = constants["year"].values
        self._times = constants["time"].values.astype(np.float32) - 0.5
        self._anchor_times = constants["anchor_time"].values.astype(np.float32) - 0.5
        self._bends = np.zeros((len(self._anchor_times), 0), np.float32)
        self._bends_by_year = np.zeros((len(self._years), 0), np.float32)
        self._fading, self._fading_rate = np.eye(2, dtype=np.float32), 0.0
        self._common_line = np.polynomial.Polynomial([0.0])
        if "bends" in draws:
            self._fading = constants["fading"].values.astype(np.float32)
            self._fading_rate = constants["fading_rate"].item()
            self._common_line = np.polynomial.Polynomial(constants["common_line"].values)
            self._bends = constants["bend_shape"].values.astype(np.float32)
            self._bends_by_year = constants["bend_by_year"].values.astype(np.float32)
        else:
            count = draws["change"].shape[-1]
            draws["bends"] = np.zeros((0, *draws["change"].shape), np.float32)
            draws["log_noise_scale_bends"] = np.zeros((0, count), np.float32)
            draws["log_monitor_bend_ratio"] = np.zeros(count, np.float32)
        draws["at_anchors"] = self._course(
            self._fading @ self._anchor_times, self._fading @ self._bends
        )
        self._last_design: tuple[list, sparse.csr_array] | None = None
        self._means = {
            name: draws[name].mean(axis=-1, keepdims=True, dtype=float).astype(np.float32)
            for name in ("level", "at_anchors", "weather")
        }

    def anchors(self, xy: np.ndarray, reading: Reading = TREND) -> np.ndarray:
        design = self._design(xy)
        location = self._location(design, self._draws, reading)
        if reading.history is not None:
            location += self._monitor_effect(design, reading.history)[reading.anchors]
        spread, skew, shape, skewing = self._spread(design, reading)
        curves = spread[..., None] * shape
        curves += skew[..., None] * skewing
        curves += location[..., None]
        return curves.transpose(1, 2, 0, 3)

    def mean_anchors(self, xy: np.ndarray, reading: Reading = TREND) -> np.ndarray:
        # The spread needs every draw but is smooth, so it is worked out on a mesh.
        lattice = self._basis.lattice
        finest = lattice.level[len(self._draws["log_offset_scale"]) - 1]
        step = lattice.spacing[finest] / _MESH_STEPS_A_KNOT
        nodes, interpolation = coarse_mesh(xy, step, np.zeros(2))
        count = self._draws["level"].shape[-1]
        around = []
        for part in np.array_split(nodes, 1 + len(nodes) * count // DRAWS_AT_ONCE):
            spread, skew, shape, skewing = self._spread(lattice.design(part), reading)
            around.append(np.hstack((spread @ shape + skew @ skewing) / count))
        location = self._location(self._basis.design(xy), self._means, reading).transpose(1, 0, 2)
        return location + (interpolation @ np.vstack(around)).reshape(len(xy), -1, CURVE.size)

    def _design(self, xy: np.ndarray) -> sparse.csr_array:
        """The last single point's is kept, since a chart asks for it in each year's weather."""
        if len(xy) > 1:
            return self._basis.design(xy)
        if (kept := self._last_design) is None or kept[0] != xy.tolist():
            self._last_design = kept = xy.tolist(), self._basis.design(xy)
        return kept[1]

    def _course(self, times: np.ndarray, bends: np.ndarray) -> np.ndarray:
        """The trend's departure from the level at those times, shaped (time, yearly term, draw)."""
        draws = self._draws
        return times[:, None, None] * draws["change"] + np.tensordot(bends, draws["bends"], 1)

    def _location(self, design: sparse.csr_array, values: dict, reading: Reading) -> np.ndarray:
        """The mean at each anchor, shaped (anchor, point, draw)."""
        yearly = design[:, : self._basis.yearly_terms]
        middle = design @ values["level"]
        if reading.year is not None:
            middle += yearly @ values["weather"][self._years.searchsorted(reading.year)]
        wanted = np.arange(len(self._anchor_times))[reading.anchors]
        common, fading = self._common_line(self._anchor_times).tolist(), self._fading.sum(axis=1)
        return np.stack(
            [common[at] + fading[at] * middle + yearly @ values["at_anchors"][at] for at in wanted]
        )

    @cached_property
    def _in_each_year(self) -> np.ndarray:
        """Trend and weather, less the level, shaped (year, yearly term, draw)."""
        return self._course(self._times, self._bends_by_year) + self._draws["weather"]

    def _monitor_effect(self, design: sparse.csr_array, history: History) -> np.ndarray:
        """Each monitor's offset at each anchor, given its measurements and each draw's fields.

        It is a sum of standard normal multiples of `_monitor_loadings`, with a normal conditional.
        """
        draws, yearly = self._draws, design[:, : self._basis.yearly_terms]
        level, scale = design @ draws["level"], np.exp(self._field(design, "log_offset_scale"))
        noise, noise_change = self._field(design, "log_noise_scale")
        by_year = (
            draws["log_noise_scale_by_year"] + self._bends_by_year @ draws["log_noise_scale_bends"]
        )
        # Both are (draw, monitor, year), and zero where nothing was measured.
        information, score = np.zeros((2, level.shape[1], len(level), len(self._years)))
        for index, (year, time) in enumerate(zip(self._years, self._times, strict=True)):
            point, value = history.point[history.year == year], history.value[history.year == year]
            value = (value - self._common_line(time)) * np.exp(-self._fading_rate * time)
            residual = value[:, None] - level[point] - yearly[point] @ self._in_each_year[index]
            precision = np.exp(-2 * (noise[point] + time * noise_change[point] + by_year[index]))
            information[:, point, index] = (precision * scale[point] ** 2).T
            score[:, point, index] = (precision * scale[point] * residual).T

        loadings = self._monitor_loadings(self._times, self._bends_by_year)
        count, years, size = loadings.shape
        products = (loadings[..., None] * loadings[..., None, :]).reshape(count, years, -1)
        precision = (information @ products).reshape(count, -1, size, size) + np.eye(size)
        normals = _stratified_normals(history.seeds, size, count).T[..., ::-1, None]
        right_side = (score @ loadings)[..., None] + np.linalg.cholesky(precision) @ normals
        multiples = np.linalg.solve(precision, right_side)[..., 0]
        at_anchors = self._fading @ self._monitor_loadings(self._anchor_times, self._bends)
        return scale * (multiples @ at_anchors.transpose(0, 2, 1)).T

    def _monitor_loadings(self, times: np.ndarray, bends: np.ndarray) -> np.ndarray:
        """(draw, time, part), in units of the offsets' scale: own bends, own drift, the offset."""
        draws = self._draws
        own_bends = np.exp(draws["log_monitor_bend_ratio"])[:, None, None] * bends
        drift = np.outer(np.sqrt(self._independent_drift()), times)
        return np.dstack([own_bends, drift, 1 + np.outer(draws["offset_growth"], times)])

    def _field(self, design: sparse.csr_array, name: str) -> np.ndarray:
        values = self._draws[name]
        coarse = design[:, : values.shape[-2]]
        return coarse @ values if values.ndim == 2 else np.stack([coarse @ part for part in values])

    def _spread(self, design: sparse.csr_array, reading: Reading) -> tuple[np.ndarray, ...]:
        """Spread and skew in ppb (anchor, point, draw), and their shapes (draw, coefficient)."""
        draws, is_straight = self._draws, not self._bends.size
        times = self._anchor_times[reading.anchors, None, None]
        nodes = _GAUSS_POINTS[:, None, None] if is_straight else times
        middle, change = self._field(design, "log_noise_scale")
        # What the unseen bend does to the spread is not guessed at.
        bent = self._bends[reading.anchors, :-1] @ draws["log_noise_scale_bends"][:-1]
        noise = np.exp(2 * (middle + nodes * change + bent[:, None]))
        by_year = np.exp(2 * draws["log_noise_scale_by_year"])
        if reading.year is None:
            noise *= by_year.mean(axis=0)
            regional = np.exp(2 * self._field(design, "log_regional_weather_scale"))
            weather = regional + np.exp(2 * draws["log_common_weather_scale"])
            # The weather's variance was learned as an average over the period.
            growth = draws["log_weather_growth"]
            variance = noise + weather * (np.exp(2 * nodes * growth) / np.cosh(growth / 3**0.5))
        else:
            variance = noise = noise * by_year[self._years.searchsorted(reading.year)]
        if reading.history is None:
            offset = np.exp(2 * self._field(design, "log_offset_scale"))
            bends = (
                np.exp(2 * draws["log_monitor_bend_ratio"]) * (self._bends_by_year**2).sum(1).mean()
            )
            growing = (1 + nodes * draws["offset_growth"]) ** 2
            variance = variance + offset * (growing + nodes**2 * self._independent_drift() + bends)

        spread = np.sqrt(variance) * np.exp(self._fading_rate * times)
        if is_straight:
            average = spread.mean(axis=0)
            steepest = np.float32(2 * (1 - _NARROWEST_END)) * average
            rise = np.clip((spread[1] - spread[0]) / (2 * _GAUSS_POINTS[1]), -steepest, steepest)
            spread = average + times * rise
        middle, change = self._field(design, "skew")
        # Only the noise is skewed, and a sum's skewness goes as its share to the power 3/2.
        share = noise / variance
        skew = (middle + times * change) * share * np.sqrt(share)
        shape = draws["shape"][(reading.year is not None) + 2 * (reading.history is not None)].T
        skew = spread * np.clip(skew, -_LARGEST_SKEW, _LARGEST_SKEW)
        return spread, skew, shape, skew_direction(shape).astype(np.float32)

    def _independent_drift(self) -> np.ndarray:
        """The variance of a monitor's drift that its offset does not explain, as a ratio."""
        ratio = np.exp(2 * self._draws["log_drift_ratio"])
        return np.maximum(ratio - self._draws["offset_growth"] ** 2, 0.05 * ratio)


def _stratified_normals(seeds: np.ndarray, parts: int, count: int) -> np.ndarray:
    """Evenly spread normal scores in an order of each seed's own: (part, seed, count)."""
    scores = np.tile(ndtri((np.arange(count) + 0.5) / count), (parts, 1))
    return np.stack([np.random.default_rng(seed).permuted(scores, axis=1) for seed in seeds], 1)


def load_surface(posterior: xr.Dataset, constant_data: xr.Dataset) -> Surface:
    return CalibratedSurface(posterior, constant_data)
