"""The covariates of equation (2), as rasters that travel in the posterior file."""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy.ndimage import map_coordinates

from sstqr_core.geography import Region, covariate_rasters
from sstqr_core.geography.region import EDGE_TOLERANCE

# Each is measured in about its standard deviation over the US monitors, so that one prior serves
# any network.
_UNITS = {"elevation": 12.0, "population_5km": 2.0, "population_40km": 1.5, "coast": 0.3}
_CODES_A_UNIT = 12
# A covariate whose range over the monitors is under this many units can say nothing. Beyond that
# range its effect goes on for this many units, and then stays level.
_LEAST_RANGE = 0.25
_FURTHEST_BEYOND = 1.0
_FINEST_STEP = 2_500.0
_MOST_CELLS = 600_000


@dataclass(frozen=True, eq=False)
class Covariates:
    names: tuple[str, ...]
    codes: np.ndarray
    """Bytes shaped (covariate, y, x)."""
    centre: np.ndarray
    """The mean code of each over the monitors."""
    placing: np.ndarray
    """The first cell's x and y, and the cells' size, in projected metres."""

    @classmethod
    def over(cls, region: Region, monitors: np.ndarray) -> "Covariates":
        low, high = np.reshape(region.bounds, (2, 2)) + EDGE_TOLERANCE * np.array([[-1], [1]])
        step = max(_FINEST_STEP, np.sqrt((high - low).prod() / _MOST_CELLS))
        x, y = (np.arange(start, stop + step, step) for start, stop in zip(low, high, strict=True))
        placing, kept = np.append(low, step), {}
        for name, raster in covariate_rasters(region.projection, x, y).items():
            codes = raster * np.float32(_CODES_A_UNIT / _UNITS[name])
            seen = _sample(codes, placing, monitors)
            if np.ptp(seen) >= _LEAST_RANGE * _CODES_A_UNIT:
                beyond = _FURTHEST_BEYOND * _CODES_A_UNIT
                limited = np.clip(codes, seen.min() - beyond, min(seen.max() + beyond, 255))
                kept[name] = np.rint(limited).astype(np.uint8)
        centre = np.array([_sample(codes, placing, monitors).mean() for codes in kept.values()])
        stack = np.array(list(kept.values()), np.uint8).reshape(len(kept), len(y), len(x))
        return cls(tuple(kept), stack, centre, placing)

    @classmethod
    def from_arrays(cls, constants: xr.Dataset) -> "Covariates":
        if "covariate_codes" not in constants:
            return cls((), np.zeros((0, 1, 1), np.uint8), np.zeros(0), np.ones(3))
        codes = constants["covariate_codes"]
        centre, placing = (constants[f"covariate_{part}"].values for part in ("centre", "placing"))
        return cls(tuple(codes.attrs["names"].split()), codes.values, centre, placing)

    def to_arrays(self) -> dict[str, tuple]:
        if not self.names:
            return {}
        dims = ("covariate", "covariate_y", "covariate_x")
        return {
            "covariate_codes": (dims, self.codes, {"names": " ".join(self.names)}),
            "covariate_centre": ("covariate", self.centre),
            "covariate_placing": ("placing", self.placing),
        }

    def at(self, xy: np.ndarray) -> np.ndarray:
        """(point, covariate), scaled so that a typical row has about unit length."""
        codes = np.column_stack([_sample(each, self.placing, xy) for each in self.codes])
        return ((codes - self.centre) / (_CODES_A_UNIT * np.sqrt(len(_UNITS)))).astype(np.float32)


def _sample(raster: np.ndarray, placing: np.ndarray, xy: np.ndarray) -> np.ndarray:
    cells = (xy - placing[:2]) / placing[2]
    return map_coordinates(raster, cells.T[::-1], np.float32, order=1, mode="nearest")
