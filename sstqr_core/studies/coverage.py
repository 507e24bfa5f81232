"""How often 90% credible bands hold the truth on a simulated network."""

import numpy as np
import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.posterior.posterior import Posterior
from sstqr_core.posterior.questions.bands import mean_and_band
from sstqr_core.studies.networks import SimulatedNetwork

_LEVELS = [0.1, 0.5, 0.9]
_DECADE = 10


def band_coverage(
    posterior: Posterior, network: SimulatedNetwork, places: int = 100
) -> dict[str, float]:
    """Shares of random places, over τ = 0.1, 0.5, 0.9 and the first, middle and last year.

    Slopes run over the whole period.
    """
    lon, lat = network.random_points(places)
    years = np.linspace(*posterior.period, 3)
    errors = _errors(posterior, network, lon, lat, years)
    changes = errors[:, :, -1] - errors[:, :, 0]
    return {
        "quantile": float(_holds_zero(errors).mean()),
        "slope": float(_holds_zero(changes).mean()),
        "slope difference": float(_holds_zero(changes @ [-1, 0, 1]).mean()),
    }


def coverage_by_window(
    posterior: Posterior, network: SimulatedNetwork, lon: np.ndarray, lat: np.ndarray
) -> pd.DataFrame:
    """Shares of these places, in a row for each year or window and a column for each τ.

    Where there is no trend, a slope's band misses exactly when it shows a sure one.
    """
    first, last = posterior.period
    if last - first < _DECADE:
        raise SSTQRError(f"The years {first:g} to {last:g} are too few for a ten-year slope.")
    middle = (first + last) / 2
    moments = {"first year": first, "middle year": middle, "last year": last}
    windows = {
        "first decade": (first, first + _DECADE),
        "middle decade": (middle - _DECADE / 2, middle + _DECADE / 2),
        "last decade": (last - _DECADE, last),
        "whole period": (first, last),
    }
    years = np.unique([middle, *np.ravel(list(windows.values()))])
    at = dict(
        zip(years, np.moveaxis(_errors(posterior, network, lon, lat, years), 2, 0), strict=True)
    )
    errors = {f"level, {name}": at[year] for name, year in moments.items()}
    errors |= {f"slope, {name}": at[year] - at[since] for name, (since, year) in windows.items()}
    shares = [_holds_zero(each).mean(axis=0) for each in errors.values()]
    return pd.DataFrame(shares, index=list(errors), columns=_LEVELS)


def last_year_shift(
    posterior: Posterior, disturbed: Posterior, lon: np.ndarray, lat: np.ndarray
) -> pd.Series:
    """For each τ, how many ppb higher the second fit's trend ends, on average over the places."""
    before, after = (
        each.quantile(lon, lat, posterior.period[1], _LEVELS)
        .mean(["chain", "draw", "point"])
        .values
        for each in (posterior, disturbed)
    )
    return pd.Series(after - before, index=_LEVELS)


def _errors(
    posterior: Posterior,
    network: SimulatedNetwork,
    lon: np.ndarray,
    lat: np.ndarray,
    years: np.ndarray,
) -> np.ndarray:
    """Each draw less the truth, shaped (draw, point, year, τ)."""
    truth = network.quantile(lon, lat, years, _LEVELS)
    return posterior.quantile(lon, lat, years, _LEVELS).values.reshape(-1, *truth.shape) - truth


def _holds_zero(errors: np.ndarray) -> np.ndarray:
    _, lower, upper = mean_and_band(errors, axis=0)
    return (lower <= 0) & (upper >= 0)
