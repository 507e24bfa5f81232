"""Simulated data whose true quantiles are known."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike


class Simulated(NamedTuple):
    """Simulated rows, site by site, with everything in [0, 1]."""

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
