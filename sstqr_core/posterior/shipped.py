"""The posteriors that come with SSTQR."""

import json
from collections.abc import Hashable
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import xarray as xr

from sstqr_core.errors import SSTQRError
from sstqr_core.files import PathLike, shipped
from sstqr_core.models.calibrated.bases.space import SpatialBasis
from sstqr_core.posterior.posterior import Posterior, tree_of
from sstqr_core.posterior.storage.layout import title_of
from sstqr_core.posterior.storage.packing import packed, write_tightly

_OPENS_FIRST = "us-8h-4th-1990-2024"
_TOURS = {
    _OPENS_FIRST: "ozone-1990-2024.json",
    "us-8h-4th-2006-2015": "ozone-2006-2015.json",
    "us-8h-day-2005-2013": "days-2005-2013.json",
}


def shipped_posteriors() -> dict[str, Path]:
    """Their files by id: the nation before California, 8-hour before 1-hour."""

    def order(name: str) -> tuple[bool | str, ...]:
        return (
            name != _OPENS_FIRST,
            "paper" in name,
            name[:2] != "us",
            "-1h" in name,
            "-day" in name,
            name,
        )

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
    is_broad = _broad_terms(draws, tree["constant_data"].to_dataset())
    tree["posterior"] = draws.assign(
        {name: packed(each, is_broad.get(each.dims[-1], False)) for name, each in draws.items()}
    )
    write_tightly(tree, path)


def _broad_terms(draws: xr.Dataset, constants: xr.Dataset) -> dict[Hashable, np.ndarray]:
    """By dimension: the constant, the covariates and the coarsest splines of a calibrated fit."""
    if "term" not in draws.dims:
        return {}
    basis = SpatialBasis.from_arrays(constants, draws.sizes["yearly_term"])
    is_broad = basis.by_term(basis.lattice.level) <= 1
    return {"term": is_broad, "yearly_term": is_broad[: basis.yearly_terms]}
