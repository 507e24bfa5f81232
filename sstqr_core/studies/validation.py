"""Scores on held-out monitors."""

import warnings
import zlib
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from sstqr_core.errors import SSTQRError, SSTQRWarning, warn
from sstqr_core.geography import Region
from sstqr_core.models.contract import Progress
from sstqr_core.models.problem import study_rows
from sstqr_core.observations import DEFAULT_METRIC, MeasuredDays, checked_rows
from sstqr_core.posterior.fitting import fit
from sstqr_core.posterior.questions.checks import FURTHEST_EXTRAPOLATION
from sstqr_core.scheduling.tasks import Workers

FOLDS = 5
LEVELS = np.arange(1, 20) / 20


def fold_of(sites: pd.Series) -> np.ndarray:
    """A site's fold depends on its name alone, so it is the same in every period and tool."""
    return np.array([zlib.crc32(site.encode()) % FOLDS for site in sites])


def cross_validate(
    observations: pd.DataFrame, workers: Workers, progress: Progress, **arguments: Any
) -> pd.DataFrame:
    """For each reading and row: ``reading``, ``fold``, ``value`` and a column for each level.

    For a metric of days a row is a monitor-season, and its ``value`` the array of its days.
    """
    observations, days = checked_rows(observations, DEFAULT_METRIC)
    rows, region, notes = study_rows(observations, observations.attrs.get("region"))
    for note in notes:
        warn(note)
    rows.attrs = observations.attrs
    folds = np.unique(fold_of(rows.site))
    tasks = [partial(predict_fold, rows, region, fold, arguments, days) for fold in folds]
    held_out = pd.concat(workers.results(tasks, progress), ignore_index=True)
    for reading, count in held_out.reading.value_counts().items():
        if count < len(rows):
            warn(
                f"{len(rows) - count:,} {'seasons' if days else 'rows'} have no score for the "
                f"{reading} reading, since their years are beyond what the other monitors cover."
            )
    return held_out


def predict_fold(
    rows: pd.DataFrame,
    region: Region,
    fold: int,
    arguments: dict[str, Any],
    days: MeasuredDays | None = None,
) -> pd.DataFrame:
    """Predictive quantiles for the monitors of one fold, from a fit to all the others."""
    is_held = fold_of(rows.site) == fold
    held, fitted = rows[is_held], rows[~is_held]
    if days:
        held = held.assign(value=pd.Series(days.values(held), held.index, object))
        fitted = days.keeping(fitted.astype({"year": int})).table(
            rows.attrs["metric"], rows.attrs["simulated"]
        )
        fitted.attrs = rows.attrs
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SSTQRWarning)
        try:
            posterior = fit(fitted, region=region, **arguments)
        except SSTQRError as error:
            raise SSTQRError(f"With a fifth of the monitors held out: {error}") from error
        first, last = posterior.period
        readings = {
            "trend": held[
                held.year.between(first - FURTHEST_EXTRAPOLATION, last + FURTHEST_EXTRAPOLATION)
            ]
        }
        if posterior.has_readings:
            readings["weather"] = held[np.floor(held.year).isin(posterior.years)]
        parts = []
        for reading, scored in readings.items():
            if len(scored):
                points = scored[["lon", "lat", "year"]]
                table = posterior.predict(points, tau=list(LEVELS), weather=reading == "weather")
                quantiles = table.predictive.to_numpy().reshape(len(scored), -1)
                parts.append(held_out_rows(reading, fold, scored.value, quantiles))
    return pd.concat(parts) if parts else pd.DataFrame()


def held_out_rows(
    reading: str, fold: int, values: pd.Series, quantiles: np.ndarray
) -> pd.DataFrame:
    table = pd.DataFrame(quantiles, columns=list(LEVELS))
    return table.assign(reading=reading, fold=fold, value=values.to_numpy())


def _errors(held_out: pd.DataFrame) -> Iterator[np.ndarray]:
    """Each value less its predictive quantile, for one level at a time, since days are many."""
    values = np.hstack(list(held_out.value)) if held_out.value.dtype == object else held_out.value
    counts = held_out.value.map(np.size).to_numpy()
    return (np.asarray(values) - np.repeat(held_out[level].to_numpy(), counts) for level in LEVELS)


def shares_below(held_out: pd.DataFrame) -> np.ndarray:
    return np.array([np.mean(error <= 0) for error in _errors(held_out)])


def scores(held_out: pd.DataFrame) -> dict[str, float]:
    quantiles, counts = held_out[list(LEVELS)].to_numpy(), held_out.value.map(np.size)
    pairs = zip(LEVELS, _errors(held_out), strict=True)
    losses = [np.maximum(level * error, (level - 1) * error).mean() for level, error in pairs]
    lowest, highest = islice(_errors(held_out), 0, None, len(LEVELS) - 1)
    return {
        "rows": int(counts.sum()),
        "pinball": float(np.mean(losses)),
        "coverage": ((lowest >= 0) & (highest <= 0)).mean(),
        "width": np.average(quantiles[:, -1] - quantiles[:, 0], weights=counts),
        "calibration": np.abs(shares_below(held_out) - LEVELS).max(),
        "crossing": np.average((np.diff(quantiles) < 0).any(axis=1), weights=counts),
    }


def trend_scores(
    observations: pd.DataFrame, progress: Progress, **arguments: Any
) -> dict[str, Any]:
    """The held-out `scores` of the trend, with its ``shares`` below each level, as JSON values.

    The folds stay in this process, so that a limit on it, or stopping it, applies to them.
    """
    held_out = cross_validate(observations, Workers(count=0), progress, seed=1, **arguments)
    trend = held_out[held_out.reading == "trend"]
    return {**scores(trend), "shares": shares_below(trend).tolist()}


def score_table(held_out: pd.DataFrame) -> pd.DataFrame:
    """For each reading, the pooled scores and then each fold's."""
    return pd.DataFrame(
        {"reading": reading, "fold": str(fold), **scores(rows)}
        for reading, pooled in held_out.groupby("reading")
        for fold, rows in [("all", pooled), *pooled.groupby("fold")]
    )
