"""Dimensions and coordinates for an answer."""

from typing import Any

import numpy as np
import xarray as xr

from sstqr_core.posterior.questions.draws import LocalDraws


def labelled(local: LocalDraws, values: np.ndarray, unit: str, **axes: np.ndarray) -> xr.DataArray:
    """``values`` is (point, draw, *axes). What was given as one number gets no dimension."""
    draws, points = local.draws, local.points
    coords: dict[str, Any] = {
        "chain": np.arange(draws.shape[0]),
        "draw": np.arange(draws.shape[1]),
        **{axis: labels.ravel() for axis, labels in axes.items()},
    }
    if not local.is_average:
        coords |= {"lon": ("point", points.lon), "lat": ("point", points.lat)}
    if "year" in axes:
        coords["extrapolated"] = ("year", draws.time.extrapolates(coords["year"]))
    by_draw = np.moveaxis(values, 1, 0)
    array = xr.DataArray(
        by_draw.reshape(draws.shape + by_draw.shape[1:]),
        dims=("chain", "draw", "point", *axes),
        coords=coords,
        attrs={"units": unit},
    )
    single = [axis for axis, given in axes.items() if given.ndim == 0]
    return array.squeeze(single + ["point"] * (local.is_average or points.is_single))
