"""How well a posterior agrees with the observations beside it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sstqr_core.posterior.posterior import Posterior, draws_of, region_of
from sstqr_core.posterior.questions.draws import Draws
from sstqr_core.posterior.questions.locating import locate_rows
from sstqr_core.posterior.questions.prediction import predictive_quantiles
from sstqr_core.studies.validation import LEVELS, held_out_rows, scores, shares_below

_DRAWS_FOR_DAYS = 50


@dataclass(frozen=True)
class Agreement:
    calibration: dict[str, Any]
    """``rows``, ``coverage`` and the ``shares`` of values at or below each level."""
    residuals: pd.DataFrame
    """By site: ``lon``, ``lat`` and ``residual``, the mean of measured minus predicted median."""


def rows_in_period(posterior: Posterior) -> pd.DataFrame | None:
    """The site-years that a check can use, or None if there are none."""
    if (rows := draws_of(posterior).monitors.rows) is None:
        return None
    inside = region_of(posterior).contains(rows.lon, rows.lat)
    within = rows.year.between(*posterior.period) & inside
    return rows[within] if within.any() else None


def observations_in_period(posterior: Posterior) -> pd.DataFrame | None:
    """Those of `rows_in_period`, as `fit` takes them."""
    rows, days = rows_in_period(posterior), draws_of(posterior).monitors.days
    if rows is None or days is None:
        return rows
    return days.keeping(rows).table(posterior.metric, posterior.simulated)


def in_sample(posterior: Posterior) -> Agreement | None:
    """Against the trend as the map shows it, with no year's weather or monitor's offset."""
    if (rows := rows_in_period(posterior)) is None:
        return None
    draws = draws_of(posterior)
    calibration, median = (_of_days if draws.season else _of_years)(draws, rows)
    sites = rows.assign(residual=rows.value - median).groupby("site")
    return Agreement(calibration, sites.agg({"lon": "last", "lat": "last", "residual": "mean"}))


def _of_years(draws: Draws, rows: pd.DataFrame) -> tuple[dict[str, Any], np.ndarray]:
    """The calibration, and the map's median at each row.

    A value is below a predictive quantile just when its chance is below that τ, and the chance
    is many times quicker to find.
    """
    curve, (chance, median) = draws.surface.curve, np.empty((2, len(rows)))
    for batch, curves in _curves(draws, rows):
        chance[batch] = curve.cdf(curves, rows.value.to_numpy()[batch, None]).mean(axis=1)
        median[batch] = curves.mean(axis=1) @ curve.weights(0.5)
    calibration = {
        "rows": len(rows),
        "coverage": np.mean((chance >= LEVELS[0]) & (chance <= LEVELS[-1])),
        "shares": (chance[:, None] <= LEVELS).mean(axis=0).tolist(),
    }
    return calibration, median


def _of_days(draws: Draws, rows: pd.DataFrame) -> tuple[dict[str, Any], np.ndarray]:
    """As `_of_years`. A season's days are many and share their quantiles, so those are found."""
    curve, days = draws.surface.curve, draws.monitors.days
    assert days
    quantiles, median = np.empty((len(rows), len(LEVELS))), np.empty(len(rows))
    for batch, curves in _curves(draws, rows):
        quantiles[batch] = predictive_quantiles(curve, curves[:, :_DRAWS_FOR_DAYS].copy(), LEVELS)
        median[batch] = curves.mean(axis=1) @ curve.weights(0.5)
    scored = held_out_rows("trend", 0, pd.Series(days.values(rows), dtype=object), quantiles)
    return scores(scored) | {"shares": shares_below(scored).tolist()}, median


def _curves(draws: Draws, rows: pd.DataFrame) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Some row numbers, and the trend's draws at those rows."""
    years, points = rows.year.to_numpy(), locate_rows(draws, rows[["lon", "lat"]])
    for batch, part in points.batches(draws.points_at_once, by=years):
        yield batch, draws.curves(part, years[batch], None)
