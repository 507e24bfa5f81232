"""Time and memory of the calibrated model: against mgcv, as data grow, and for maps."""

import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from time import perf_counter

import numpy as np
import pandas as pd

from benchmarks.harness import SSTQR, conclude, measure, show, trends_file
from benchmarks.peers import from_r
from sstqr_core import SSTQRWarning, open_posterior, read_observations
from sstqr_core.posterior import Maps, maps_of
from sstqr_core.studies.networks import SimulatedNetwork

YEAR, TAU, THRESHOLD = 2012, 0.73, 70


def timed(work: Callable[[], np.ndarray]) -> tuple[np.ndarray, float]:
    began = perf_counter()
    return work(), perf_counter() - began


def time_fits(file: Path, folder: Path) -> pd.DataFrame:
    cases = {"2006-2015": (file, "2006-2015"), "1990-2024": (file, "1990-2024")}
    for monitors in (1_477, 14_770):
        path = folder / f"{monitors}.csv"
        SimulatedNetwork(monitors=monitors).observations.to_csv(path, index=False)
        cases[f"simulated, {monitors} monitors"] = (path, "2006-2015")
    results = []
    for name, (path, years) in cases.items():
        selection = ["--years", years, "--region", "conus", "--seed", "1"]
        seconds, megabytes = measure([*SSTQR, "fit", path, *selection, "-o", folder / f"{name}.nc"])
        rows = len(read_observations(path, years=years, region="conus"))
        results.append({"data": name, "rows": rows, "seconds": seconds, "MB": megabytes})
    return pd.DataFrame(results)


def every_draw(maps: Maps, kind: str) -> np.ndarray:
    """The mean of the draws at each cell, and its Monte Carlo standard error."""
    fitted, parts = maps.draws, []
    curve = fitted.surface.curve
    for xy in np.array_split(maps.grid.xy, 250):
        ends = fitted.surface.anchors(xy)
        if kind == "slope":
            draws = fitted.time.slopes(ends) @ curve.weights(TAU)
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
        "slope": lambda: maps.slope(TAU),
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
    file = trends_file(__doc__)
    national = read_observations(file, years="2006-2015", region="conus")
    mgcv = from_r("mgcv-weather", national, national[:10])[1]
    with tempfile.TemporaryDirectory() as folder:
        show(fits := time_fits(file, Path(folder)), 1)
        show(maps := time_maps(Path(folder, "2006-2015.nc")), 4)
    ours, costs = fits.iloc[0], fits[["seconds", "MB"]].div(fits.rows, axis=0).to_numpy()
    conclude(
        {
            f"the fit takes {ours.seconds / mgcv:.2f} of mgcv's {mgcv:.1f} s": ours.seconds <= mgcv,
            "the fit stays under 2 GB": ours.MB < 2000,
            "cost a row grows by under half with the data": (costs[1::2] < 1.5 * costs[::2]).all(),
            "maps are 20 times faster than every draw": (maps["times faster"] >= 20).all(),
            "maps agree within Monte Carlo error": (maps["within 2 errors"] >= 0.95).all(),
        }
    )


if __name__ == "__main__":
    main()
