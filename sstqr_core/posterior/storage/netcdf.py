"""A posterior's tree of arrays, to and from a NetCDF-4 file."""

import io
from pathlib import Path
from typing import Any

import h5py
import xarray as xr

from sstqr_core.errors import SSTQRError
from sstqr_core.files import PathLike, save_bytes
from sstqr_core.posterior.storage.inspection import (
    REFIT,
    check_size,
    check_structure,
    damaged,
    foreign,
)


def write_tree(tree: xr.DataTree, path: PathLike) -> None:
    save_bytes(tree_bytes(tree), path)


def tree_bytes(tree: xr.DataTree) -> bytes:
    encoding = {
        node.path: {str(name): _encoding(array) for name, array in node.data_vars.items()}
        for node in tree.children.values()
    }
    buffer = io.BytesIO()
    tree.to_netcdf(buffer, engine="h5netcdf", encoding=encoding)
    return buffer.getvalue()


def _encoding(array: xr.DataArray) -> dict[str, Any]:
    if array.dtype.kind not in "fiu" or array.ndim == 0 or array.size == 0:
        return {}
    encoding: dict[str, Any] = {"fletcher32": True, "chunksizes": array.shape}
    is_packed = "scale_factor" in array.encoding
    if is_packed:
        packing = ("dtype", "scale_factor", "add_offset", "_FillValue")
        encoding |= {key: array.encoding[key] for key in packing}
        encoding["fletcher32"] = False  # Deflate has a checksum of its own.
    # Compressing large arrays of floats is slow, and gains little.
    if is_packed or array.dtype == "u1" or array.nbytes < 1e6:
        encoding |= {"zlib": True, "shuffle": True}
    return encoding


def read_tree(path: PathLike) -> xr.DataTree:
    """Load a whole file into memory, after checking that it is ours and of a sane size."""
    path = Path(path)
    if not path.is_file():
        cause = "is a folder" if path.is_dir() else "does not exist"
        raise SSTQRError(f"{path} {cause}. Give a posterior file written by `sstqr fit`.")
    if path.stat().st_size == 0:
        raise SSTQRError(f"{path} is empty. {REFIT}")
    try:
        with path.open("rb") as stream:
            if stream.read(4) != b"\x89HDF":
                raise foreign(path)
            with h5py.File(stream) as file:
                check_structure(file, path)
            stream.seek(0)
            with xr.open_datatree(stream, engine="h5netcdf") as tree:
                # NetCDF pads an array to its dimensions, so it may be larger than HDF5 said.
                check_size(tree.nbytes, path)
                return tree.load()
    except SSTQRError:
        raise
    except PermissionError as error:
        raise SSTQRError(f"{path} cannot be read. Check its permissions.") from error
    except MemoryError:
        raise SSTQRError(f"{path} does not fit in memory. Refit it with fewer draws.") from None
    except Exception as error:  # HDF5 reports damage through most of Python's exception types.
        raise damaged(path) from error
