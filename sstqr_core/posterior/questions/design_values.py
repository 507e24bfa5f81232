"""EPA's design value, and the chance that a monitor's meets the standard."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sstqr_core.errors import SSTQRError
from sstqr_core.observations import INCOMPLETE
from sstqr_core.posterior.questions import checks
from sstqr_core.posterior.questions.draws import Draws
from sstqr_core.posterior.questions.locating import locate
from sstqr_core.posterior.questions.points import Points, Sites

YEARS_AHEAD = 3
_SAMPLES = 4_000


def design_value(fourth_highest: ArrayLike) -> np.ndarray:
    """The mean over the last axis, by EPA's rule: each year, and the mean, cut to whole ppb."""
    whole = np.floor(np.asarray(fourth_highest, float) + 1e-6)
    return whole.sum(axis=-1) // whole.shape[-1]


def design_value_table(
    draws: Draws, rows: pd.DataFrame | None, site: Sites | None, standard: int
) -> pd.DataFrame:
    checks.threshold_level(standard)
    if (metric := draws.metric.name) != "8h-4th":
        raise SSTQRError(f"Design values are made of 8h-4th, and this fit is of {metric}.")
    if rows is None:
        raise SSTQRError(
            "Design values need observations. Add them with --data or with_observations."
        )
    last = draws.years[-1]
    years = np.arange(last - 2, last + YEARS_AHEAD + 1)
    if site is None:
        site = list(rows.site[np.floor(rows.year).isin(years[:3])].unique())
    points = locate(draws, None, None, site)

    if "caveat" in rows:
        # Part of a year, by accident or by --months, does not count toward a design value.
        rows = rows[~rows.caveat.fillna("").str.contains(f"{INCOMPLETE}|months ")]
    highest = rows.groupby([rows.site, np.floor(rows.year)]).value.max().unstack()
    measured = highest.reindex(index=points.site, columns=years).to_numpy(float)
    summaries = []
    for index, part in points.batches(draws.points_at_once):
        known = measured[index][:, None]
        values = np.where(np.isnan(known), _simulate(draws, part, years), known)
        samples = design_value(np.lib.stride_tricks.sliding_window_view(values, 3, axis=-1))
        spread = np.quantile(samples, [0.5, 0.05, 0.95], axis=1, method="inverted_cdf")
        summaries.append([(samples <= standard).mean(axis=1), *spread])
    chance, middle, lower, upper = np.concatenate(summaries, axis=1).reshape(4, -1)

    counted = np.lib.stride_tricks.sliding_window_view(~np.isnan(measured), 3, axis=-1)
    ahead = np.lib.stride_tricks.sliding_window_view(years > last, 3)
    return pd.DataFrame(
        {
            "site": np.repeat(points.site, YEARS_AHEAD + 1),
            "year": np.tile(years[2:], len(points)),
            "chance": chance,
            "design_value": middle.astype(int),
            "lower": lower.astype(int),
            "upper": upper.astype(int),
            "measured_years": counted.sum(axis=-1).ravel(),
            "extrapolated": (ahead & ~counted).any(axis=-1).ravel(),
        }
    )


def _simulate(draws: Draws, points: Points, years: np.ndarray) -> np.ndarray:
    """Whole-ppb values (monitor, sample, year). A sample's years share one posterior draw."""
    which, time = draws.time.needed_for(years)
    trend = draws.anchors(points, None, which)
    repeats = max(1, _SAMPLES // draws.count)
    evenly = (np.arange(draws.count * repeats) + 0.5) / (draws.count * repeats)
    rng = np.random.default_rng(0)
    values = []
    for year in years:
        anchors = draws.anchors(points, year, which) if year in draws.years else trend
        curves = time.curves(anchors, year)
        weights = draws.surface.curve.weights(rng.permutation(evenly).reshape(-1, repeats))
        values.append(np.einsum("pdj,drj->pdr", curves, weights, optimize=True))
    # The model was fitted to values that were already cut, so its own are rounded.
    return np.rint(np.stack(values, axis=-1)).reshape(len(points), -1, len(years))
