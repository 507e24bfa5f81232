"""How often the calibrated model's 90% bands hold a known truth, on simulated networks."""

import warnings
from concurrent.futures import ProcessPoolExecutor

import pandas as pd

from benchmarks.harness import conclude, show
from sstqr_core import SSTQRWarning, fit
from sstqr_core.studies.coverage import band_coverage
from sstqr_core.studies.networks import SimulatedNetwork

# Region, monitors, years, repeats. Places share a network's weather, so repeats must be many.
NETWORKS = [("conus", 400, 10, 80), ("california", 120, 10, 80)]
SCANT_NETWORKS = [("ohio", 10, 10, 30), ("ohio", 50, 4, 30)]


def one_repeat(region: str, monitors: int, years: int, has_trend: bool, seed: int) -> dict:
    warnings.simplefilter("ignore", SSTQRWarning)
    network = SimulatedNetwork(
        region,
        monitors=monitors,
        years=(2016 - years, 2015),
        trend=has_trend,
        narrowing=0.3 * has_trend,
        seed=2 * seed + has_trend,
    )
    return band_coverage(fit(network.observations, seed=seed, draws=100), network, 40)


def main() -> None:
    results = []
    with ProcessPoolExecutor() as pool:
        for *design, repeats in NETWORKS + SCANT_NETWORKS:
            for has_trend in (True, False):
                jobs = [pool.submit(one_repeat, *design, has_trend, n) for n in range(repeats)]
                shares = pd.DataFrame(job.result() for job in jobs)
                named = dict(zip(("region", "monitors", "years"), design, strict=True))
                error = {"largest standard error": shares.sem().max()}
                results.append(named | {"trend": has_trend, **shares.mean(), **error})
    show(table := pd.DataFrame(results))
    shares = table[["quantile", "slope", "slope difference"]]
    ample, scant = shares[: 2 * len(NETWORKS)], shares[2 * len(NETWORKS) :]
    conclude(
        {
            "bands hold 85 to 95% of the time": ((ample >= 0.85) & (ample <= 0.95)).all(axis=None),
            "with scant data they hold at least 85%": (scant >= 0.85).all(axis=None),
        }
    )


if __name__ == "__main__":
    main()
