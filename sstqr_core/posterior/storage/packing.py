"""Draws in few bits, for the posteriors that ship. The files are ordinary NetCDF."""

import zlib
from pathlib import Path

import h5py
import numpy as np
import xarray as xr

from sstqr_core.files import atomic_output
from sstqr_core.posterior.storage.netcdf import tree_bytes

_MOST_STEPS = 65_000
_STEPS_A_DEVIATION = 1.6
_BROAD_FINER = 4
# The paper's spacings: some are far smaller and surer than the typical one.
_STEPS_IF_POSITIVE = 32


def packed(array: xr.DataArray, is_broad: np.ndarray | bool = False) -> xr.DataArray:
    """Rounded so that each coefficient keeps its mean.

    The rounding of a term that ``is_broad`` does not average out over a state, so it is finer.
    """
    values = array.values.reshape(-1, *array.shape[2:]).astype(float)
    step = np.ptp(values) / _MOST_STEPS or 1
    stride = np.where(is_broad | ~np.any(is_broad), 1, _BROAD_FINER)
    # Steps far below the draws' own spread would only store noise, which does not compress.
    steps = _STEPS_A_DEVIATION * stride.max() if values.min() < 0 else _STEPS_IF_POSITIVE
    step = max(step, np.median(values.std(axis=0)) / steps)
    # The lowest value stays exact, so that what was positive remains so.
    middle = values.min() + step * np.rint(np.ptp(values) / step / 2)
    whole = stride * _rounded_with_sum((values - middle) / (step * stride))
    rounded = array.copy(data=(middle + step * whole).reshape(array.shape))
    if np.ptp(whole) < _MOST_STEPS / 4:
        # With usual values in the middle of the low byte, the high byte hardly varies.
        middle += step * (np.rint(np.median(whole)) - 128)
    rounded.encoding = {
        "dtype": "i2",
        "scale_factor": step,
        "add_offset": middle,
        "_FillValue": -32768,
    }
    return rounded


def _rounded_with_sum(values: np.ndarray) -> np.ndarray:
    """By largest remainders, along the first axis."""
    floor = np.floor(values)
    rank = np.argsort(np.argsort(floor - values, axis=0), axis=0)
    return floor + (rank < np.rint((values - floor).sum(axis=0)))


def write_tightly(tree: xr.DataTree, path: Path) -> None:
    """Write `packed` draws up to a fifth smaller than HDF5 does.

    Its deflate looks for repeats, which in noise cost more than they save, and it has no option to
    stop that. So the arrays are saved blank, and then each gets a stream that was made here.
    """
    draws, blank = tree["posterior"].to_dataset(), tree.copy()
    blanks = {name: each.copy(data=np.full(each.shape, np.nan)) for name, each in draws.items()}
    blank["posterior"] = draws.assign(blanks)
    with atomic_output(path) as partial:
        partial.write_bytes(tree_bytes(blank))
        with h5py.File(partial, "r+") as file:
            for name, array in draws.items():
                steps = (array.values - array.encoding["add_offset"]) / array.encoding[
                    "scale_factor"
                ]
                shuffled = (
                    np.rint(steps).astype("<i2").ravel().view("u1").reshape(-1, 2).T.tobytes()
                )
                stream = min(
                    (_deflated(shuffled, way) for way in (zlib.Z_RLE, zlib.Z_FILTERED)), key=len
                )
                file[f"posterior/{name}"].id.write_direct_chunk((0,) * array.ndim, stream)


def _deflated(content: bytes, strategy: int) -> bytes:
    stream = zlib.compressobj(6, memLevel=9, strategy=strategy)
    return stream.compress(content) + stream.flush()
