"""Posterior draws, summed up as ``sstqr predict`` does: the mean and central credible bands."""

import numpy as np
import xarray as xr

TAUS = np.arange(1, 100) / 100
"""Every value of the τ slider."""

_EDGES = {"lower90": 0.05, "lower50": 0.25, "upper50": 0.75, "upper90": 0.95}


def credible_bands(draws: xr.DataArray) -> dict[str, np.ndarray]:
    pooled = draws.transpose("chain", "draw", ...).to_numpy()
    edges = np.quantile(pooled, list(_EDGES.values()), axis=(0, 1), method="hazen")
    return {"mean": pooled.mean(axis=(0, 1)), **dict(zip(_EDGES, edges, strict=True))}
