"""How well a posterior agrees with the observations beside it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sstqr_core.posterior.posterior import Posterior
from sstqr_core.studies.validation import LEVELS, held_out_rows, scores, shares_below


@dataclass(frozen=True)
class Agreement:
    calibration: dict[str, Any]
    residuals: pd.DataFrame
    """By site: ``lon``, ``lat`` and ``residual``, the mean of measured minus predicted median."""


def rows_in_period(posterior: Posterior) -> pd.DataFrame | None:
    """The observations that a check can use, or None if there are none."""
    if (rows := posterior.observations) is None:
        return None
    within = rows.year.between(*posterior.period) & posterior.region.contains(rows.lon, rows.lat)
    return rows[within] if within.any() else None


def in_sample(posterior: Posterior) -> Agreement | None:
    """Against the trend as the map shows it, with no year's weather or monitor's offset."""
    if (rows := rows_in_period(posterior)) is None:
        return None
    table = posterior.predict(rows[["lon", "lat", "year"]], tau=list(LEVELS))
    quantiles = table.predictive.to_numpy().reshape(len(rows), -1)
    residual = rows.value - quantiles[:, np.searchsorted(LEVELS, 0.5)]
    residuals = (
        rows.assign(residual=residual)
        .groupby("site")
        .agg(
            lon=("lon", "last"),
            lat=("lat", "last"),
            residual=("residual", "mean"),
        )
    )
    return Agreement(calibration_of(held_out_rows("trend", 0, rows.value, quantiles)), residuals)


def calibration_of(predicted: pd.DataFrame) -> dict[str, Any]:
    return {**scores(predicted), "shares": shares_below(predicted).tolist()}
