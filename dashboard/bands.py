"""Posterior draws, summed up as ``sstqr predict`` does: the mean and central credible bands."""

import numpy as np
import xarray as xr

from sstqr_core.posterior.bands import mean_and_band

TAUS = np.arange(1, 100) / 100
"""Every value of the τ slider."""

EDGES = {"lower90": 0.05, "lower50": 0.25, "upper50": 0.75, "upper90": 0.95}


def credible_bands(draws: xr.DataArray) -> dict[str, np.ndarray]:
    pooled = draws.transpose("chain", "draw", ...).to_numpy()
    summary = mean_and_band(pooled.reshape(-1, *pooled.shape[2:]), list(EDGES.values()), axis=0)
    return dict(zip(["mean", *EDGES], summary, strict=True))
