"""Summaries of the draws at a table of points."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.posterior import checks
from sstqr_core.posterior.curves import CurveBasis, curves_at

if TYPE_CHECKING:
    from sstqr_core.posterior.posterior import Posterior

BAND = (0.05, 0.95)
_SUMMARIES = ("value", "lower", "upper", "predictive", "slope", "slope_lower", "slope_upper")
_DRAWS_AT_ONCE = 200_000


def predict_table(
    posterior: "Posterior",
    points: pd.DataFrame,
    tau: float | Sequence[float],
    threshold: float | None,
) -> pd.DataFrame:
    if missing := [name for name in ("lon", "lat", "year") if name not in points]:
        raise SSTQRError(f"The points have no {' or '.join(missing)} column. Give lon, lat, year.")
    levels = checks.quantile_levels(tau).ravel()
    level = None if threshold is None else checks.threshold_level(threshold)
    lon, lat = checks.positions(points["lon"], points["lat"])
    years = posterior._checked_years(points["year"])
    inside = np.flatnonzero(posterior._inside(lon, lat))

    names = _SUMMARIES if level is None else (*_SUMMARIES, "threshold_tau")
    results = np.full((len(names), len(points), len(levels)), np.nan)
    curve = posterior._surface.curve
    batch = max(1, _DRAWS_AT_ONCE // int(np.prod(posterior._shape)))
    for start in range(0, len(inside), batch):
        rows = inside[start : start + batch]
        ends = posterior._ends(lon[rows], lat[rows])
        curves = curves_at(ends, posterior._time(years[rows])[:, None])
        values, slopes = curves @ curve.weights(levels).T, posterior._slopes(ends, levels)
        results[:3, rows] = mean_and_band(values)
        results[3, rows] = predictive_quantiles(curve, curves, levels)
        results[4:7, rows] = mean_and_band(slopes)
        if level is not None:
            results[7, rows] = curve.cdf(curves, level).mean(axis=1, keepdims=True)

    asked = {"lon": lon, "lat": lat, "year": years}
    return pd.DataFrame(
        {name: np.repeat(column, len(levels)) for name, column in asked.items()}
        | {"tau": np.tile(levels, len(points))}
        | {name: result.ravel() for name, result in zip(names, results, strict=True)}
    )


def mean_and_band(draws: np.ndarray) -> np.ndarray:
    """The mean and 90% credible bounds over axis 1."""
    # Hazen's rule, unlike NumPy's default, does not pull the bounds inward when draws are few.
    return np.stack([draws.mean(axis=1), *np.quantile(draws, BAND, axis=1, method="hazen")])


def predictive_quantiles(curve: CurveBasis, curves: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """Quantiles of the mixture of (point, draw, coefficient) curves, shaped (point, level)."""
    from sstqr_core.posterior.kernels import mixture_quantiles

    each = curves @ curve.weights(levels).T
    return mixture_quantiles(
        *curve.pieces(curves),
        curve.breaks,
        curve.normal_score,
        levels,
        each.min(axis=1),
        each.mean(axis=1),
        each.max(axis=1),
    )
