"""Whether a file is a posterior that is safe to load, judged before any array is read."""

import math
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from h5py import h5z

from sstqr_core.errors import SSTQRError
from sstqr_core.files import PathLike

FORMAT_VERSION = 2
VERSION_KEY = "sstqr_format_version"
REFIT = "Copy it again from its source, or refit it with `sstqr fit`."

_MOST_UNPACKED_BYTES = 1024**3
# Draws are noise: even packed to 16 bits, a file loads to only about 12 times its size.
_LARGEST_EXPANSION = 200
_FREE_BYTES = 16 * 1024**2
_CHUNK_OVERHEAD_BYTES = 4096
_MOST_MEMBERS = 200
_MOST_GROUPS = 20
_FILTERS = {h5z.FILTER_DEFLATE, h5z.FILTER_SHUFFLE, h5z.FILTER_FLETCHER32}


def damaged(path: PathLike) -> SSTQRError:
    return SSTQRError(f"{path} is damaged or cut short. {REFIT}")


def foreign(path: PathLike) -> SSTQRError:
    return SSTQRError(f"{path} is not an SSTQR posterior. Make one with `sstqr fit`.")


def check_structure(file: h5py.File, path: Path) -> None:
    if VERSION_KEY not in file.attrs:
        raise foreign(path)
    version = int(np.ravel(file.attrs[VERSION_KEY])[0])
    if version > FORMAT_VERSION:
        raise SSTQRError(
            f"{path} has format version {version}, newer than this SSTQR reads "
            f"({FORMAT_VERSION}). Upgrade SSTQR."
        )
    size = 0
    for group in _members(file, _MOST_GROUPS, path):
        is_group = isinstance(group, h5py.Group)
        for array in _members(group, _MOST_MEMBERS, path) if is_group else [group]:
            if not isinstance(array, h5py.Dataset) or not _is_plain(array):
                raise foreign(path)
            size += _bytes_to_read(array)
    check_size(size, path)


def check_size(size: int, path: Path) -> None:
    declared = f"{path} declares {size / 1024**2:,.0f} MB of arrays"
    stored = path.stat().st_size
    # Large arrays are saved uncompressed, so any file that we wrote passes, however large.
    if size > max(2 * stored, min(_FREE_BYTES + _LARGEST_EXPANSION * stored, _MOST_UNPACKED_BYTES)):
        raise SSTQRError(f"{declared}, far more than a file of its size can hold. {REFIT}")


def _members(group: h5py.Group, most: int, path: Path) -> list[Any]:
    # Other kinds of link can point at other files on this machine.
    links = (group.get(name, getlink=True) for name in group)
    if len(group) > most or not all(isinstance(link, h5py.HardLink) for link in links):
        raise foreign(path)
    return [group[name] for name in group]


def _is_plain(array: h5py.Dataset) -> bool:
    """Stored in this file, and with no filter that would load a plugin or unpack twice."""
    storage = array.id.get_create_plist()
    filters = [storage.get_filter(index)[0] for index in range(storage.get_nfilters())]
    is_elsewhere = array.external or array.is_virtual
    return not is_elsewhere and len(filters) == len(_FILTERS.intersection(filters))


def _bytes_to_read(array: h5py.Dataset) -> int:
    """HDF5 unpacks whole chunks, and keeps a record of each."""
    if array.chunks is None:
        return math.prod(array.shape) * array.dtype.itemsize
    count = math.prod(
        -(-size // step) for size, step in zip(array.shape, array.chunks, strict=True)
    )
    return count * (math.prod(array.chunks) * array.dtype.itemsize + _CHUNK_OVERHEAD_BYTES)
