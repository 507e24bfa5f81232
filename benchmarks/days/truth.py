"""Slope bands on simulated days that come in shared episodes, with a trend and without."""

import argparse
import warnings

import numpy as np
import pandas as pd

from benchmarks.harness import conclude, show
from sstqr_core import SSTQRWarning, fit
from sstqr_core.posterior.questions.bands import mean_and_band
from sstqr_core.studies.episodes import SimulatedDays

TAUS = [0.05, 0.5, 0.95]
PLACES = 100
SHAPES = {"trend": {"narrowing": 0.2}, "no trend": {"trend": 0, "narrowing": 0}}


def share_held(region: str, monitors: int, shape: str, seed: int) -> np.ndarray:
    """By τ. Where there is no trend, a band misses exactly when it shows a sure one."""
    network = SimulatedDays(
        region, monitors=monitors, years=(2005, 2013), seed=seed, **SHAPES[shape]
    )
    posterior = fit(network.observations, seed=seed, draws=200)
    lon, lat = network.random_points(PLACES)
    _, lower, upper = mean_and_band(posterior.slope(lon, lat, TAUS).values[0], axis=0)
    truth = network.slope(lon, lat, TAUS)
    return ((lower <= truth) & (truth <= upper)).mean(axis=0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--region", default="conus")
    parser.add_argument("--monitors", type=int, default=300)
    parser.add_argument("--networks", type=int, default=100)
    parser.add_argument("--first-seed", type=int, default=1000)
    options = parser.parse_args()
    warnings.simplefilter("ignore", SSTQRWarning)
    rows = []
    for index, shape in enumerate(SHAPES):
        seeds = options.first_seed + index * options.networks + np.arange(options.networks)
        held = [share_held(options.region, options.monitors, shape, int(seed)) for seed in seeds]
        errors = np.std(held, axis=0, ddof=1) / np.sqrt(len(held))
        rows += zip([shape] * len(TAUS), TAUS, np.mean(held, axis=0), errors, strict=True)
    show(table := pd.DataFrame(rows, columns=["network", "τ", "held", "standard error"]))
    trend, flat = (table.held[table.network == shape] for shape in SHAPES)
    conclude(
        {
            "slope bands hold 85 to 95%": trend.between(0.85, 0.95).all(),
            "with no trend, at most 12% of places show a sure one": (flat >= 0.88).all(),
        }
    )


if __name__ == "__main__":
    main()
