"""How well a posterior agrees with the observations beside it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sstqr_core.posterior.posterior import Posterior, draws_of, region_of
from sstqr_core.posterior.questions.draws import Draws
from sstqr_core.posterior.questions.locating import locate_rows
from sstqr_core.studies.validation import LEVELS


@dataclass(frozen=True)
class Agreement:
    calibration: dict[str, Any]
    """``rows``, ``coverage`` and the ``shares`` of values at or below each level."""
    residuals: pd.DataFrame
    """By site: ``lon``, ``lat`` and ``residual``, the mean of measured minus predicted median."""


def rows_in_period(posterior: Posterior) -> pd.DataFrame | None:
    """The observations that a check can use, or None if there are none."""
    if (rows := posterior.observations) is None:
        return None
    inside = region_of(posterior).contains(rows.lon, rows.lat)
    within = rows.year.between(*posterior.period) & inside
    return rows[within] if within.any() else None


def in_sample(posterior: Posterior) -> Agreement | None:
    """Against the trend as the map shows it, with no year's weather or monitor's offset."""
    if (rows := rows_in_period(posterior)) is None:
        return None
    chance, median = _chance_and_median(draws_of(posterior), rows)
    sites = rows.assign(residual=rows.value - median).groupby("site")
    calibration = {
        "rows": len(rows),
        "coverage": np.mean((chance >= LEVELS[0]) & (chance <= LEVELS[-1])),
        "shares": (chance[:, None] <= LEVELS).mean(axis=0).tolist(),
    }
    return Agreement(calibration, sites.agg({"lon": "last", "lat": "last", "residual": "mean"}))


def _chance_and_median(draws: Draws, rows: pd.DataFrame) -> np.ndarray:
    """The predictive chance of each row's value or less, and the map's median there.

    A value is below a predictive quantile just when its chance is below that τ, and the chance
    is many times quicker to find.
    """
    curve, results = draws.surface.curve, np.empty((2, len(rows)))
    years, values = rows.year.to_numpy(), rows.value.to_numpy()[:, None]
    points = locate_rows(draws, rows[["lon", "lat"]])
    for batch, part in points.batches(draws.points_at_once, by=years):
        curves = draws.curves(part, years[batch], None)
        results[0, batch] = curve.cdf(curves, values[batch]).mean(axis=1)
        results[1, batch] = curves.mean(axis=1) @ curve.weights(0.5)
    return results
