"""The paper's sampler against plain NumPy, and the peak memory of a whole fit.

python -m benchmarks.paper_sampler 44201MAX4V_masterfile.csv
"""

import argparse
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor, wait
from copy import deepcopy
from pathlib import Path
from time import perf_counter

import numpy as np
import pandas as pd
import psutil

from sstqr_core import SSTQRWarning, fit, read_observations
from sstqr_core.models.paper.likelihood import index_rows, state_at
from sstqr_core.models.paper.metropolis import MetropolisChain
from sstqr_core.models.paper.scaling import padded_range, to_unit_square
from sstqr_core.models.paper.splines import slope_factors, spatial_weights

INTERVALS = 6
LEAST_SPEED_UP = 20
MOST_MEGABYTES = 1000


class NumpySampler:
    """The same chain, vectorised over rows, with the whole likelihood recomputed for each block."""

    def __init__(self, location: np.ndarray, chain: MetropolisChain) -> None:
        # Sparse, and once per site, so that the peer is not handicapped by a large dense product.
        sites, self.site = np.unique(location, axis=0, return_inverse=True)
        self.weights = spatial_weights(sites, INTERVALS)
        self.time, self.value = chain.rows.time, chain.rows.value
        self.spacings, self.steps = chain.state.spacings.copy(), chain.steps.copy()
        self.rng = deepcopy(chain.rng)
        self.current = self.log_likelihood(self.spacings)

    def log_likelihood(self, spacings: np.ndarray) -> float:
        by_block = spacings * slope_factors(INTERVALS)
        first, last = (self.weights @ by_block[:, end] for end in range(2))
        slopes = first.T.take(self.site, 1) + self.time * (last - first).T.take(self.site, 1)
        heights = (slopes[:-1] + slopes[1:]) / (2 * INTERVALS)
        tops = heights.cumsum(axis=0)
        piece, row = (self.value > tops[:-1]).sum(axis=0), np.arange(len(self.value))
        left, right = slopes[piece, row], slopes[piece + 1, row]
        rise = self.value - tops[piece, row] + heights[piece, row]
        return -0.5 * np.log(left**2 + 2 * INTERVALS * (right - left) * rise).sum()

    def sweep(self) -> None:
        for block, r in enumerate(np.exp(self.steps)):
            old = self.spacings[block].copy()
            new = old * self.rng.uniform(1 / r, r, old.shape)
            new /= new.sum(axis=1, keepdims=True)
            ratio = old / new
            hastings = np.prod(ratio / (ratio.min(axis=1) * ratio.max(axis=1))[:, None])
            self.spacings[block] = new
            tried = self.log_likelihood(self.spacings)
            if np.log(self.rng.random()) < tried - self.current + np.log(hastings):
                self.current = tried
            else:
                self.spacings[block] = old


def time_sweeps(observations: pd.DataFrame) -> tuple[float, float]:
    """Median seconds per sweep, ours and NumPy's, taking turns from the same tuned chain."""
    lon_lat = observations[["lon", "lat"]].to_numpy(float)
    location = to_unit_square(lon_lat, np.r_[lon_lat.min(axis=0), lon_lat.max(axis=0)])
    year, value = observations["year"].to_numpy(float), observations["value"].to_numpy(float)
    low, high = padded_range(value)
    time = (year - year.min()) / np.ptp(year)
    rows = index_rows(location, time, (value - low) / (high - low), INTERVALS)
    start = np.full(rows.spacings_shape, 1 / (INTERVALS + 1))
    chain = MetropolisChain(rows, state_at(rows, start), burn_in=500, rng=np.random.default_rng(1))
    chain.advance(chain.burn_in)
    peer = NumpySampler(location, chain)
    seconds = []
    for _ in range(30):
        began = perf_counter()
        chain.advance(1)
        between = perf_counter()
        peer.sweep()
        seconds.append((between - began, perf_counter() - between))
    # Both used the same random numbers, so they must have made the same moves.
    np.testing.assert_allclose(chain.state.spacings, peer.spacings, rtol=1e-8)
    ours, theirs = np.median(seconds, axis=0)
    return ours, theirs


def measure_fit(observations: pd.DataFrame) -> tuple[float, float]:
    """Seconds and peak resident megabytes of this process, over a fit of the default length."""
    warnings.simplefilter("ignore", SSTQRWarning)
    process, peak, began = psutil.Process(), 0, perf_counter()
    with ThreadPoolExecutor(1) as pool:
        fitting = pool.submit(
            fit,
            observations,
            "paper",
            seed=1,
            region="conus",
            intervals=INTERVALS,
            start="prior",
            sampler="metropolis",
        )
        while wait([fitting], timeout=0.01).not_done:
            peak = max(peak, process.memory_info().rss)
        fitting.result()
    return perf_counter() - began, peak / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="national ozone data that covers 2006-2015")
    observations = read_observations(parser.parse_args().file, years=(2006, 2015), region="conus")
    print(f"{len(observations):,} rows, p = {INTERVALS}")
    ours, theirs = time_sweeps(observations)
    print(f"Sweep: {ours * 1e3:.2f} ms; NumPy {theirs * 1e3:.1f} ms")
    print(f"Speed-up: {theirs / ours:.1f} (target: at least {LEAST_SPEED_UP})", flush=True)
    seconds, megabytes = measure_fit(observations)
    print(f"Fit: {seconds:.0f} s, peak {megabytes:.0f} MB (target: under {MOST_MEGABYTES} MB)")
    if theirs / ours < LEAST_SPEED_UP or megabytes >= MOST_MEGABYTES:
        sys.exit("A target was missed.")


if __name__ == "__main__":
    main()
