"""A spot's curves, worked out once for all the views that show them."""

from functools import lru_cache
from typing import Any

import numpy as np

from dashboard.bands import TAUS, credible_bands
from dashboard.dataset import Dataset
from dashboard.spots import Spot

Bands = dict[str, np.ndarray]
_KEPT = 64


class Curves:
    """One visitor's recent curves. Each runs over ``TAUS``; the fan runs over years too."""

    def __init__(self) -> None:
        self.level = lru_cache(_KEPT)(_level)
        self.slope = lru_cache(_KEPT)(_slope)
        self.fan = lru_cache(_KEPT)(_fan)


def where_is(dataset: Dataset, spot: Spot) -> dict[str, Any]:
    """The spot, as arguments for the posterior."""
    if spot.site in dataset.sites_with_offsets:
        return {"site": spot.site}
    return {"lon": spot.lon, "lat": spot.lat}


def tau_index(tau: float) -> int:
    return int(np.abs(TAUS - tau).argmin())


def at_tau(bands: Bands, tau: float) -> Bands:
    return {name: curve[tau_index(tau)] for name, curve in bands.items()}


def _level(dataset: Dataset, spot: Spot, year: float, weather: bool) -> Bands:
    where = where_is(dataset, spot)
    return credible_bands(dataset.posterior.quantile(**where, year=year, tau=TAUS, weather=weather))


def _slope(dataset: Dataset, spot: Spot) -> Bands:
    """With the probability of a ``decline``."""
    draws = dataset.posterior.slope(**where_is(dataset, spot), tau=TAUS)
    return {**credible_bands(draws), "decline": (draws.to_numpy() < 0).mean(axis=(0, 1))}


def _fan(dataset: Dataset, spot: Spot, weather: bool) -> tuple[np.ndarray, np.ndarray]:
    """Years, and the mean level shaped (τ, year)."""
    posterior = dataset.posterior
    first, last = posterior.period
    years = np.unique([first, *np.arange(np.ceil(first), last), last])
    if weather:
        years = np.clip(posterior.years, first, last)
    draws = posterior.quantile(**where_is(dataset, spot), year=years, tau=TAUS, weather=weather)
    return years, draws.to_numpy().mean(axis=(0, 1)).T
