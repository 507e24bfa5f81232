"""Effective samples a second on mapped quantities: the Hamiltonian sampler against the paper's."""

import warnings
from time import process_time

import pandas as pd

from benchmarks.harness import conclude, show, trends_file
from sstqr_core import SSTQRWarning, fit, read_observations


def main() -> None:
    warnings.simplefilter("ignore", SSTQRWarning)
    rows = read_observations(trends_file(__doc__), years="2006-2015", region="california")
    intervals = int(fit(rows, "paper-ml").aic.aic.idxmin())
    results = []
    for sampler in ("metropolis", "hamiltonian"):
        options = {"seed": 1, "intervals": intervals, "sampler": sampler}
        fit(rows[::20], "paper", sweeps=60, burn_in=50, chains=1, **options)  # Compiles.
        began = process_time()
        table = fit(rows, "paper", **options).diagnostics
        seconds = process_time() - began
        results.append(
            {
                "sampler": sampler,
                "p": intervals,
                "processor seconds": seconds,
                "worst R-hat": table.worst_rhat.max(),
                "worst ESS": table.worst_ess.min(),
                "median ESS": table.median_ess.median(),
            }
        )
    show(both := pd.DataFrame(results))
    rates = both[["worst ESS", "median ESS"]].div(both["processor seconds"], axis=0)
    worst, median = rates.iloc[1] / rates.iloc[0]
    conclude(
        {
            f"{worst:.1f} times the worst ESS a second; the aim is 5": worst >= 5,
            f"{median:.1f} times the median ESS a second; the aim is 5": median >= 5,
            "the Hamiltonian sampler has R-hat under 1.05": both["worst R-hat"][1] < 1.05,
        }
    )


if __name__ == "__main__":
    main()
