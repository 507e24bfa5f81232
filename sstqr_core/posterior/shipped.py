"""The posteriors that come with SSTQR."""

import json
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import xarray as xr

from sstqr_core.errors import SSTQRError
from sstqr_core.files import PathLike, shipped
from sstqr_core.posterior.posterior import Posterior, tree_of
from sstqr_core.posterior.storage.layout import title_of
from sstqr_core.posterior.storage.netcdf import write_tree

_OPENS_FIRST = "us-8h-4th-1990-2024"
_TOURS = {_OPENS_FIRST: "ozone-1990-2024.json", "us-8h-4th-2006-2015": "ozone-2006-2015.json"}
_MOST_STEPS = 65_000
_STEPS_A_DEVIATION = 2.5


def shipped_posteriors() -> dict[str, Path]:
    """Their files by id: the nation before California, 8-hour before 1-hour."""

    def order(name: str) -> tuple[bool | str, ...]:
        return name != _OPENS_FIRST, "paper" in name, name[:2] != "us", "-1h" in name, name

    paths = {path.stem: path for path in shipped("posteriors").glob("*.nc")}
    return {name: paths[name] for name in sorted(paths, key=order)}


def shipped_held_out(posterior_id: str) -> dict[str, Any] | None:
    """The scores of its recipe on unseen monitors, as ``studies.trend_scores`` gives them."""
    return json.loads(shipped("held_out.json").read_text("utf-8")).get(posterior_id)


def has_shipped_tour(posterior_id: str) -> bool:
    return posterior_id in _TOURS


def shipped_tour_file(posterior_id: str = "") -> Path:
    """That posterior's tour, or else the tour of the one that opens first."""
    return shipped("tours", _TOURS.get(posterior_id, _TOURS[_OPENS_FIRST]))


def title_and_model(path: Path) -> tuple[str, str]:
    """Of a shipped file, without loading the draws."""
    with h5py.File(path) as file:
        attributes = {name: np.ravel(value)[0] for name, value in file.attrs.items()}
    return title_of(attributes), attributes["model"]


def path_of(name: PathLike) -> Path:
    """``name`` itself if there is such a file, or else the shipped posterior with that id."""
    path = Path(name)
    if path.is_file():
        return path
    known = shipped_posteriors()
    if str(path) not in known and not path.exists() and get_close_matches(str(path), known):
        raise SSTQRError(
            f"{path} does not exist, and is no shipped posterior. Those are {', '.join(known)}."
        )
    return known.get(str(path), path)


def save_for_shipping(posterior: Posterior, path: Path) -> None:
    """Save the coefficients alone, in 16 bits: no observation, and nothing per monitor."""
    tree = tree_of(posterior).drop_nodes("observed_data")
    draws = tree["posterior"].to_dataset()
    tree["posterior"] = draws.assign({name: _packed(array) for name, array in draws.items()})
    write_tree(tree, path)


def _packed(array: xr.DataArray) -> xr.DataArray:
    """Rounded so that each coefficient keeps its mean: one draw's error passes to the next."""
    values = array.values.reshape(-1, *array.shape[2:]).astype(float)
    step = np.ptp(values) / _MOST_STEPS or 1
    if values.min() < 0:
        # Steps far below the draws' own spread would only store noise, which does not compress.
        step = max(step, np.median(values.std(axis=0)) / _STEPS_A_DEVIATION)
    # The lowest value stays exact, so that what was positive remains so.
    middle = values.min() + step * np.rint(np.ptp(values) / step / 2)
    whole = np.diff(np.rint(((values - middle) / step).cumsum(axis=0)), axis=0, prepend=0)
    packed = array.copy(data=(middle + step * whole).reshape(array.shape))
    if np.ptp(whole) < _MOST_STEPS / 4:
        # With usual values in the middle of the low byte, the high byte hardly varies.
        middle += step * (np.rint(np.median(whole)) - 128)
    packed.encoding = {
        "dtype": "i2",
        "scale_factor": step,
        "add_offset": middle,
        "_FillValue": -32768,
    }
    return packed
