"""Time and memory of the calibrated model: against the release, as data grow, and for maps."""

import argparse
import os
import sys
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from time import perf_counter

import numpy as np
import pandas as pd

from benchmarks.harness import SSTQR, command_of, conclude, measure, show
from benchmarks.peers import RELEASED_COMMIT
from sstqr_core import SSTQRWarning, open_posterior, read_observations
from sstqr_core.posterior import Maps, maps_of
from sstqr_core.studies.networks import SimulatedNetwork

YEAR, TAU, THRESHOLD = 2012, 0.73, 70
ROUNDS = 3


def timed(work: Callable[[], np.ndarray]) -> tuple[np.ndarray, float]:
    began = perf_counter()
    return work(), perf_counter() - began


def time_fits(file: Path, released: Path, folder: Path) -> pd.DataFrame:
    """The best of some rounds, since the first also compiles."""
    cases = {
        "2006-2015": (SSTQR, file, "2006-2015"),
        "2006-2015, released": (command_of(released), file, "2006-2015"),
        "1990-2024": (SSTQR, file, "1990-2024"),
    }
    for monitors in (1_477, 14_770):
        path = folder / f"{monitors}.csv"
        SimulatedNetwork(monitors=monitors).observations.to_csv(path, index=False)
        cases[f"simulated, {monitors} monitors"] = (SSTQR, path, "2006-2015")
    results = []
    for name, (sstqr, path, years) in [*cases.items()] * ROUNDS:
        selection = ["--years", years, "--region", "conus", "--seed", "1"]
        before = os.times()
        seconds, megabytes = measure([*sstqr, "fit", path, *selection, "-o", folder / f"{name}.nc"])
        used = np.subtract(os.times(), before)[2:4].sum()
        rows = len(read_observations(path, years=years, region="conus"))
        results.append(
            {"data": name, "rows": rows, "seconds": seconds, "processor": used, "MB": megabytes}
        )
    return pd.DataFrame(results).groupby("data", sort=False).min()


def every_draw(maps: Maps, kind: str) -> np.ndarray:
    """The mean of the draws at each cell, and its Monte Carlo standard error."""
    fitted, parts = maps.draws, []
    curve = fitted.surface.curve
    for xy in np.array_split(maps.grid.xy, 250):
        ends = fitted.surface.anchors(xy)
        if kind == "slope":
            draws = fitted.time.slopes(ends, *fitted.period) @ curve.weights(TAU)
        else:
            curves = fitted.time.curves(ends, YEAR)
            draws = curves @ curve.weights(TAU) if kind == "ozone" else curve.cdf(curves, THRESHOLD)
        parts.append([draws.mean(axis=1), draws.std(axis=1) / np.sqrt(draws.shape[1])])
    return np.hstack(parts)


def time_maps(path: Path) -> pd.DataFrame:
    maps = maps_of(open_posterior(path))
    for name, first_use in {
        "ozone map": lambda: maps.ozone(2006, 0.5),
        "threshold map": lambda: maps.threshold(2006, THRESHOLD),
        "ozone map in a year's weather": lambda: maps.ozone(2006, 0.5, True),
        "threshold map in a year's weather": lambda: maps.threshold(2006, THRESHOLD, True),
    }.items():
        print(f"First {name}: {timed(first_use)[1]:.2f} s, once")
    results = []
    for kind, draw in {
        "ozone": lambda: maps.ozone(YEAR, TAU),
        "slope": lambda: maps.slope(TAU, *reversed(maps.draws.period)),
        "threshold": lambda: maps.threshold(YEAR, THRESHOLD),
    }.items():
        raster, seconds = timed(draw)
        (mean, error), slow = timed(lambda kind=kind: every_draw(maps, kind))
        gap = np.abs(raster[maps.grid.mask] - mean)
        results.append(
            {
                "map": kind,
                "ms": 1000 * seconds,
                "every draw, s": slow,
                "times faster": slow / seconds,
                "largest gap": gap.max(),
                "within 2 errors": np.mean(gap <= 2 * error),
            }
        )
    return pd.DataFrame(results)


def main() -> None:
    warnings.simplefilter("ignore", SSTQRWarning)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="EPA's trends file, 44201MAX4V_masterfile.csv")
    parser.add_argument("released", type=Path, help=f"a checkout of {RELEASED_COMMIT}")
    options = parser.parse_args()
    if not (options.released / "sstqr_core").is_dir():
        sys.exit(f"{options.released} is not a checkout of SSTQR.")
    with tempfile.TemporaryDirectory() as folder:
        fits = time_fits(options.file, options.released, Path(folder))
        show(fits.reset_index(), 1)
        show(maps := time_maps(Path(folder, "2006-2015.nc")), 4)
    decade, released, _, few, many = fits.seconds
    conclude(
        {
            f"ten years take {decade / released:.2f} of the release's time": decade <= released,
            "1990-2024 stays under 2 GB": fits.MB["1990-2024"] < 2000,
            f"ten times the monitors take {many / few:.1f} times as long": many <= 12 * few,
            "maps are 20 times faster than every draw": (maps["times faster"] >= 20).all(),
            "maps agree within Monte Carlo error": (maps["within 2 errors"] >= 0.95).all(),
        }
    )


if __name__ == "__main__":
    main()
