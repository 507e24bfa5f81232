"""Equations (1) to (5) at any place: the drawn fields, and a monitor's own effect."""

from functools import cached_property

import numpy as np
import xarray as xr
from scipy import sparse
from scipy.special import ndtri

from sstqr_core.models.calibrated.bases.space import SpatialBasis
from sstqr_core.models.surface import History, Reading


class DrawnEffects:
    """One fit's coefficients by name, with the draws last, and what they add up to."""

    def __init__(self, posterior: xr.Dataset, constants: xr.Dataset) -> None:
        self.draws = draws = {
            str(name): np.ascontiguousarray(np.moveaxis(array.values[0], 0, -1), np.float32)
            for name, array in posterior.items()
        }
        self.basis = SpatialBasis.from_arrays(constants, len(draws["change"]))
        self.years = constants["year"].values
        self.times = constants["time"].values.astype(np.float32) - 0.5
        self.anchor_times = constants["anchor_time"].values.astype(np.float32) - 0.5
        self.bends = np.zeros((len(self.anchor_times), 0), np.float32)
        self.bends_by_year = np.zeros((len(self.years), 0), np.float32)
        self._fading, self.fading_rate = np.eye(2, dtype=np.float32), 0.0
        self._common_line = np.polynomial.Polynomial([0.0])
        if "bends" in draws:
            self._fading = constants["fading"].values.astype(np.float32)
            self.fading_rate = constants["fading_rate"].item()
            self._common_line = np.polynomial.Polynomial(constants["common_line"].values)
            self.bends = constants["bend_shape"].values.astype(np.float32)
            self.bends_by_year = constants["bend_by_year"].values.astype(np.float32)
        else:
            count = draws["change"].shape[-1]
            draws["bends"] = np.zeros((0, *draws["change"].shape), np.float32)
            draws["log_noise_scale_bends"] = np.zeros((0, count), np.float32)
            draws["log_monitor_bend_ratio"] = np.zeros(count, np.float32)
        draws["at_anchors"] = self._course(
            self._fading @ self.anchor_times, self._fading @ self.bends
        )
        self._last_design: tuple[list, sparse.csr_array] | None = None
        self.means = {
            name: draws[name].mean(axis=-1, keepdims=True, dtype=float).astype(np.float32)
            for name in ("level", "at_anchors", "weather")
        }

    def design(self, xy: np.ndarray) -> sparse.csr_array:
        """The last single point's is kept, since a chart asks for it in each year's weather."""
        if len(xy) > 1:
            return self.basis.design(xy)
        if (kept := self._last_design) is None or kept[0] != xy.tolist():
            self._last_design = kept = xy.tolist(), self.basis.design(xy)
        return kept[1]

    def _course(self, times: np.ndarray, bends: np.ndarray) -> np.ndarray:
        """The trend's departure from the level at those times, shaped (time, yearly term, draw)."""
        draws = self.draws
        return times[:, None, None] * draws["change"] + np.tensordot(bends, draws["bends"], 1)

    def location(self, design: sparse.csr_array, values: dict, reading: Reading) -> np.ndarray:
        """The mean at each anchor, shaped (anchor, point, draw)."""
        yearly = design[:, : self.basis.yearly_terms]
        middle = design @ values["level"]
        if reading.year is not None:
            middle += yearly @ values["weather"][self.years.searchsorted(reading.year)]
        wanted = np.arange(len(self.anchor_times))[reading.anchors]
        common, fading = self._common_line(self.anchor_times).tolist(), self._fading.sum(axis=1)
        return np.stack(
            [common[at] + fading[at] * middle + yearly @ values["at_anchors"][at] for at in wanted]
        )

    @cached_property
    def _in_each_year(self) -> np.ndarray:
        """Trend and weather, less the level, shaped (year, yearly term, draw)."""
        return self._course(self.times, self.bends_by_year) + self.draws["weather"]

    def monitor_effect(self, design: sparse.csr_array, history: History) -> np.ndarray:
        """Each monitor's offset at each anchor, given its measurements and each draw's fields.

        It is a sum of standard normal multiples of `_monitor_loadings`, with a normal conditional.
        """
        draws, yearly = self.draws, design[:, : self.basis.yearly_terms]
        level, scale = design @ draws["level"], np.exp(self.field(design, "log_offset_scale"))
        noise, noise_change = self.field(design, "log_noise_scale")
        by_year = self._noise_by_year
        # Both are (draw, monitor, year), and zero where nothing was measured.
        information, score = np.zeros((2, level.shape[1], len(level), len(self.years)))
        for index, (year, time) in enumerate(zip(self.years, self.times, strict=True)):
            point, value = history.point[history.year == year], history.value[history.year == year]
            value = (value - self._common_line(time)) * np.exp(-self.fading_rate * time)
            residual = value[:, None] - level[point] - yearly[point] @ self._in_each_year[index]
            precision = np.exp(-2 * (noise[point] + time * noise_change[point] + by_year[index]))
            information[:, point, index] = (precision * scale[point] ** 2).T
            score[:, point, index] = (precision * scale[point] * residual).T

        loadings = self._monitor_loadings(self.times, self.bends_by_year)
        count, years, size = loadings.shape
        products = (loadings[..., None] * loadings[..., None, :]).reshape(count, years, -1)
        precision = (information @ products).reshape(count, -1, size, size) + np.eye(size)
        normals = stratified_normals(history.seeds, size, count).T[..., ::-1, None]
        right_side = (score @ loadings)[..., None] + np.linalg.cholesky(precision) @ normals
        multiples = np.linalg.solve(precision, right_side)[..., 0]
        return scale * self.own_course(multiples)

    def own_course(self, multiples: np.ndarray) -> np.ndarray:
        """(anchor, point, draw) in units of the offsets' scale, from (draw, point, part)."""
        at_anchors = self._fading @ self._monitor_loadings(self.anchor_times, self.bends)
        return (multiples @ at_anchors.transpose(0, 2, 1)).T

    def noise_scale(self, design: sparse.csr_array, year: int) -> np.ndarray:
        """The standard deviation of that year's noise, shaped (point, draw)."""
        index = self.years.searchsorted(year)
        middle, change = self.field(design, "log_noise_scale")
        fading = self.fading_rate * self.times[index]
        return np.exp(middle + self.times[index] * change + self._noise_by_year[index] + fading)

    @cached_property
    def _noise_by_year(self) -> np.ndarray:
        bent = self.bends_by_year @ self.draws["log_noise_scale_bends"]
        return self.draws["log_noise_scale_by_year"] + bent

    def _monitor_loadings(self, times: np.ndarray, bends: np.ndarray) -> np.ndarray:
        """(draw, time, part), in units of the offsets' scale: own bends, own drift, the offset."""
        draws = self.draws
        own_bends = np.exp(draws["log_monitor_bend_ratio"])[:, None, None] * bends
        drift = np.outer(np.sqrt(self.independent_drift()), times)
        return np.dstack([own_bends, drift, 1 + np.outer(draws["offset_growth"], times)])

    def field(self, design: sparse.csr_array, name: str) -> np.ndarray:
        values = self.draws[name]
        coarse = design[:, : values.shape[-2]]
        return coarse @ values if values.ndim == 2 else np.stack([coarse @ part for part in values])

    def independent_drift(self) -> np.ndarray:
        """The variance of a monitor's drift that its offset does not explain, as a ratio."""
        ratio = np.exp(2 * self.draws["log_drift_ratio"])
        return np.maximum(ratio - self.draws["offset_growth"] ** 2, 0.05 * ratio)


def stratified_normals(seeds: np.ndarray, parts: int, count: int) -> np.ndarray:
    """Evenly spread normal scores in an order of each seed's own: (part, seed, count)."""
    scores = np.tile(ndtri((np.arange(count) + 0.5) / count), (parts, 1))
    return np.stack([np.random.default_rng(seed).permuted(scores, axis=1) for seed in seeds], 1)
