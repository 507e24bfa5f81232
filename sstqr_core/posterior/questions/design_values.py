"""EPA's design value, and the chance that a monitor's meets the standard."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from sstqr_core.errors import SSTQRError
from sstqr_core.observations import is_partial
from sstqr_core.posterior.questions.completeness import MeasuredPeriods, design_value
from sstqr_core.posterior.questions.draws import Draws
from sstqr_core.posterior.questions.locating import locate
from sstqr_core.posterior.questions.points import Monitors, Points, Sites

YEARS_AHEAD = 3
_SAMPLES = 4_000


def design_value_table(
    draws: Draws, rows: pd.DataFrame | None, site: Sites | None, standard: int
) -> pd.DataFrame:
    draws.checked_threshold(standard)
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
        if not site:
            raise SSTQRError(
                f"No monitor has a value for {years[0]}-{last}, the fit's last three years. "
                "Add observations of those years, or name a site."
            )
    points = locate(draws, None, None, site)
    measured = MeasuredPeriods(rows, points.site, years, standard)

    # A low part-year must not pass for a clean monitor or, where most are so, for a clean year.
    partial = is_partial(rows)
    draws = replace(draws, monitors=Monitors(rows[~partial], draws.years))
    share = partial.groupby(np.floor(rows.year)).mean()
    with_weather = set(draws.years) - set(share.index[share > 0.5])
    summaries = []
    for index, part in points.batches(draws.points_at_once):
        simulated = sliding_window_view(_simulate(draws, part, years, with_weather), 3, axis=-1)
        values, is_final = measured.values[index, None], measured.is_final[index, None]
        samples = design_value(np.where(is_final, values, np.fmax(values, simulated)))
        spread = np.quantile(samples, [0.5, 0.05, 0.95], axis=1, method="inverted_cdf")
        summaries.append([(samples <= standard).mean(axis=1), *spread])
    chance, middle, lower, upper = np.concatenate(summaries, axis=1).reshape(4, -1)

    ahead = sliding_window_view(years > last, 3)
    return pd.DataFrame(
        {
            "site": np.repeat(points.site, YEARS_AHEAD + 1),
            "year": np.tile(years[2:], len(points)),
            "chance": chance,
            "design_value": middle.astype(int),
            "lower": lower.astype(int),
            "upper": upper.astype(int),
            "measured_years": measured.is_whole.sum(axis=-1).ravel(),
            "extrapolated": (ahead & ~measured.is_final).any(axis=-1).ravel(),
            "valid": measured.valid,
            "completeness": measured.completeness.round(1).ravel(),
            "as_measured": pd.array(design_value(measured.values).ravel(), "Int64"),
        }
    )


def _simulate(
    draws: Draws, points: Points, years: np.ndarray, with_weather: set[int]
) -> np.ndarray:
    """Whole-ppb values (monitor, sample, year). A sample's years share one posterior draw."""
    which, time = draws.time.needed_for(years)
    trend = draws.anchors(points, None, which)
    repeats = max(1, _SAMPLES // draws.count)
    evenly = (np.arange(draws.count * repeats) + 0.5) / (draws.count * repeats)
    rng = np.random.default_rng(0)
    values = []
    for year in years:
        anchors = draws.anchors(points, year, which) if year in with_weather else trend
        curves = time.curves(anchors, year)
        weights = draws.surface.curve.weights(rng.permutation(evenly).reshape(-1, repeats))
        values.append(np.einsum("pdj,drj->pdr", curves, weights, optimize=True))
    # The model was fitted to values that were already cut, so its own are rounded.
    return np.rint(np.stack(values, axis=-1)).reshape(len(points), -1, len(years))
