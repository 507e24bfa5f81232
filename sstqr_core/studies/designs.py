"""Simulated data whose true quantiles are known."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike


class Simulated(NamedTuple):
    """Simulated rows, site by site, with place and time in [0, 1]."""

    site_location: np.ndarray
    """Shaped (site, 2)."""
    site: np.ndarray
    time: np.ndarray
    value: np.ndarray

    @property
    def location(self) -> np.ndarray:
        return self.site_location[self.site]


def paper_quantile(tau: ArrayLike, time: ArrayLike, location: np.ndarray) -> np.ndarray:
    """The true Q(τ | x, z) of Das & Ghosal's simulation. ``location`` is (..., 2)."""
    tau, time = np.asarray(tau), np.asarray(time)
    z1, z2 = location[..., 0], location[..., 1]
    last = (1 - (z1 + z2) / 2) * tau**2 + z1 / 2 * np.log2(1 + tau) + z2 / 2 * tau**3
    first = (1 - z2**2) * np.sin(np.pi * tau / 2) + z2**2 * np.expm1(tau) / (np.e - 1)
    return time * last + (1 - time) * first


def simulate_paper(*, times: int, seed: int, sites: int = 50) -> Simulated:
    """Sites uniform on the unit square, each measured at the same equally spaced times."""
    rng = np.random.default_rng(seed)
    site_location = rng.random((sites, 2))
    site = np.repeat(np.arange(sites), times)
    time = np.tile(np.linspace(0, 1, times), sites)
    value = paper_quantile(rng.random(len(site)), time, site_location[site])
    return Simulated(site_location, site, time, value)


def patterned_quantile(tau: ArrayLike, time: ArrayLike, location: np.ndarray) -> np.ndarray:
    """Skewed to the right, with a hot spot that fades, a ridge, and a spread that narrows."""
    tau, time = np.asarray(tau), np.asarray(time)
    z1, z2 = location[..., 0], location[..., 1]
    hot_spot = np.exp(-((z1 - 0.3) ** 2 + (z2 - 0.65) ** 2) / 0.08)
    level = 0.2 + 0.4 * hot_spot * (1 - time / 2) + 0.2 * np.sin(np.pi * z1 * (1.5 - z2))
    return level + 0.12 * (1 + z1 / 2) * (1 - time / 3) * (-np.log1p(-tau)) ** (1 / 1.3)


def simulate_patterned(*, times: int, seed: int, sites: int = 50) -> Simulated:
    """As the paper's, but a third of the sites open late and a fifth of all values are missing."""
    rng, full = (
        np.random.default_rng([seed, 1]),
        simulate_paper(times=times, seed=seed, sites=sites),
    )
    opens = np.where(rng.random(sites) < 1 / 3, rng.uniform(0, 0.7, sites), 0)
    seen = (full.time >= opens[full.site]) & (rng.random(len(full.site)) > 0.2)
    kept, site = np.unique(full.site[seen], return_inverse=True)
    value = patterned_quantile(rng.random(len(site)), full.time[seen], full.location[seen])
    return Simulated(full.site_location[kept], site, full.time[seen], value)


DESIGNS = {
    "paper": (simulate_paper, paper_quantile),
    "patterned": (simulate_patterned, patterned_quantile),
}
