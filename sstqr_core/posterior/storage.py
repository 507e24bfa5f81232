"""The posterior file: NetCDF-4 in ArviZ's groups. ``docs/posterior-file.md`` describes it."""

import io
import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pandas as pd
import shapely
import xarray as xr

from sstqr_core.errors import SSTQRError
from sstqr_core.files import PathLike, atomic_output
from sstqr_core.geography import Projection, Region
from sstqr_core.metrics import metric_named

FORMAT_VERSION = 1
VERSION_KEY = "sstqr_format_version"
_LARGEST_UNPACKED_BYTES = 1024**3
_REFIT = "Copy it again from its source, or refit it with `sstqr fit`."


def write_tree(tree: xr.DataTree, path: PathLike) -> None:
    with atomic_output(path) as partial:
        partial.write_bytes(tree_bytes(tree))


def tree_bytes(tree: xr.DataTree) -> bytes:
    encoding = {
        node.path: {str(name): _encoding(array) for name, array in node.data_vars.items()}
        for node in tree.children.values()
    }
    # HDF5 does not survive a full disk gracefully, so it only ever writes to memory.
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
    # Compressing large arrays of floats is slow, and gains little.
    if is_packed or array.nbytes < 1e6:
        encoding |= {"zlib": True, "shuffle": True}
    return encoding


def read_tree(path: PathLike) -> xr.DataTree:
    """Load a whole file into memory, after checking that it is ours and of a sane size."""
    path = Path(path)
    if not path.is_file():
        cause = "is a folder" if path.is_dir() else "does not exist"
        raise SSTQRError(f"{path} {cause}. Give a posterior file written by `sstqr fit`.")
    if path.stat().st_size == 0:
        raise SSTQRError(f"{path} is empty. {_REFIT}")
    try:
        with path.open("rb") as stream:
            if stream.read(4) != b"\x89HDF":
                raise _foreign(path)
            with h5py.File(stream) as file:
                _inspect(file, path)
            stream.seek(0)
            with xr.open_datatree(stream, engine="h5netcdf") as tree:
                return tree.load()
    except SSTQRError:
        raise
    except PermissionError as error:
        raise SSTQRError(f"{path} cannot be read. Check its permissions.") from error
    except Exception as error:  # HDF5 reports damage through most of Python's exception types.
        raise damaged(path) from error


def damaged(path: PathLike) -> SSTQRError:
    return SSTQRError(f"{path} is damaged or cut short. {_REFIT}")


def _foreign(path: Path) -> SSTQRError:
    return SSTQRError(f"{path} is not an SSTQR posterior. Make one with `sstqr fit`.")


def _inspect(file: h5py.File, path: Path) -> None:
    if VERSION_KEY not in file.attrs:
        raise _foreign(path)
    version = int(np.ravel(file.attrs[VERSION_KEY])[0])
    if version > FORMAT_VERSION:
        raise SSTQRError(
            f"{path} has format version {version}, newer than this SSTQR reads "
            f"({FORMAT_VERSION}). Upgrade SSTQR."
        )
    size = 0
    for group in _members(file, path):
        for array in _members(group, path) if isinstance(group, h5py.Group) else [group]:
            if not isinstance(array, h5py.Dataset) or array.external or array.is_virtual:
                raise _foreign(path)
            size += math.prod(array.shape) * max(array.dtype.itemsize, 4)
    if size > _LARGEST_UNPACKED_BYTES:
        raise SSTQRError(
            f"{path} declares {size / 1024**3:,.1f} GB of arrays, over the limit of "
            f"{_LARGEST_UNPACKED_BYTES / 1024**3:g} GB. Refit it with fewer draws."
        )


def _members(group: h5py.Group, path: Path) -> list[Any]:
    # Other kinds of link can point at other files on this machine.
    if not all(isinstance(group.get(name, getlink=True), h5py.HardLink) for name in group):
        raise _foreign(path)
    return [group[name] for name in group]


def title_of(attributes: Mapping[Any, Any]) -> str:
    years = json.loads(attributes["years"])
    has_gaps = len(years) <= 4 and len(years) <= years[-1] - years[0]
    period = ", ".join(map(str, years)) if has_gaps else f"{years[0]}–{years[-1]}"
    title = f"{attributes['region_label']}, {metric_named(attributes['metric']).label}, {period}"
    return f"Simulated: {title}" if attributes["simulated"] else title


def rows_to_arrays(rows: pd.DataFrame) -> xr.Dataset:
    return xr.Dataset({name: ("row", column.to_numpy()) for name, column in rows.items()})


def rows_from_tree(tree: xr.DataTree) -> pd.DataFrame | None:
    if "observed_data" not in tree.children:
        return None
    rows = pd.DataFrame({name: array.values for name, array in tree["observed_data"].items()})
    if (rows.year % 1 == 0).all():
        rows["year"] = rows.year.astype(int)
    rows.attrs = {key: tree.attrs[key] for key in ("metric", "unit", "source")}
    rows.attrs["simulated"] = bool(tree.attrs["simulated"])
    return rows


def region_to_arrays(region: Region) -> dict[str, xr.DataArray]:
    """The region's shapes travel in the file, so that newer outlines never change an answer."""
    shapes = {"region_outline": region.outline}
    if region.extent is not region.outline:
        shapes["region_extent"] = region.extent
    return {
        name: xr.DataArray(
            np.frombuffer(shape.wkb, np.uint8), dims=f"{name}_byte", attrs={"format": "WKB"}
        )
        for name, shape in shapes.items()
    }


def region_to_attributes(region: Region) -> dict[str, str]:
    return {
        "region": region.name,
        "region_label": region.label,
        "region_codes": " ".join(region.codes),
        "projection": region.projection.proj4,
    }


def region_from_tree(tree: xr.DataTree) -> Region:
    constants, attributes = tree["constant_data"].to_dataset(), tree.attrs
    outline = extent = shapely.from_wkb(constants["region_outline"].values.tobytes())
    if "region_extent" in constants:
        extent = shapely.from_wkb(constants["region_extent"].values.tobytes())
    return Region(
        attributes["region"],
        attributes["region_label"],
        Projection(attributes["projection"]),
        extent,
        outline,
        tuple(attributes["region_codes"].split()),
    )
