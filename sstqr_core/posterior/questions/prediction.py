"""Summaries of the draws at a table of points."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.models.curves import CurveBasis
from sstqr_core.observations import checked_points, kept_columns
from sstqr_core.posterior.questions import checks
from sstqr_core.posterior.questions.bands import mean_and_band
from sstqr_core.posterior.questions.draws import Draws
from sstqr_core.posterior.questions.locating import locate_rows, with_positions

_SUMMARIES = ("value", "lower", "upper", "predictive", "slope", "slope_lower", "slope_upper")
_DAYS_ABOVE = ("days_above", "days_above_lower", "days_above_upper")


def predict_table(
    draws: Draws,
    points: pd.DataFrame,
    tau: float | Sequence[float],
    threshold: float | None,
    weather: bool,
    since: float | None,
    keep: str | Sequence[str],
) -> pd.DataFrame:
    asked, kept = checked_points(points), kept_columns(points, keep)
    points = with_positions(draws, asked)
    levels = checks.quantile_levels(tau).ravel()
    level = None if threshold is None else draws.checked_threshold(threshold)
    years = draws.checked_years(points["year"])
    start, end = draws.window(years, since)
    known = [draws.weather_year(year) if weather else None for year in years]
    located = locate_rows(draws, points)

    names: tuple[str, ...] = _SUMMARIES if level is None else (*_SUMMARIES, "threshold_tau")
    names += _DAYS_ABOVE if level is not None and draws.season else ()
    if taken := [title for title in kept.columns if title in ("tau", *names)]:
        raise SSTQRError(
            f"The column {taken[0]} cannot be kept, since the result has its own. Rename it."
        )
    results = np.full((len(names), len(points), len(levels)), np.nan)
    curve = draws.surface.curve
    for weather_year in set(known):
        wanted = located.inside & (np.array(known) == weather_year)
        for rows, part in located.batches(draws.points_at_once, wanted, years):
            which, time = draws.time.needed_for(years[rows], start[rows], end[rows])
            trend = draws.anchors(part, None, which)
            slopes = time.slopes(trend, start[rows, None], end[rows, None])
            if weather:
                curves = draws.curves(part, years[rows], weather_year)
            else:
                curves = time.curves(trend, years[rows, None])
            results[:3, rows] = mean_and_band(draws.quantiles(curves, levels))
            results[3, rows] = predictive_quantiles(curve, curves, levels)
            results[4:7, rows] = mean_and_band(draws.quantiles(slopes, levels))
            if level is not None:
                under = draws.share_under(curves, level)[..., None]
                results[7, rows] = under.mean(axis=1)
                if draws.season:
                    days = mean_and_band(draws.days_above(under))
                    results[8:, rows] = draws.day_bounds(days, bool(weather))

    if draws.count == 1:
        results[[name.endswith(("lower", "upper")) for name in names]] = np.nan
    each = np.repeat(np.arange(len(points)), len(levels))
    answers = (
        points[["lon", "lat", "year"]]
        .take(each)
        .assign(
            tau=np.tile(levels, len(points)),
            **{name: result.ravel() for name, result in zip(names, results, strict=True)},
        )
    )
    parts = [part.reset_index(drop=True) for part in (answers, kept.take(each))]
    table = pd.concat(parts, axis=1)
    table.attrs = {}
    return table


def predictive_quantiles(curve: CurveBasis, curves: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """Quantiles of the mixture of (point, draw, coefficient) curves, shaped (point, level)."""
    from sstqr_core.posterior.questions.kernels import mixture_quantiles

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
