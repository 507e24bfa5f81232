"""The paper's model until converged, beside both released samplers: time, and effective samples.

Each is the whole command. Ours chooses p by AIC, and the released ones are given that p.
"""

import argparse
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.harness import SSTQR, command_of, conclude, measure, show
from benchmarks.peers import RELEASED_COMMIT
from sstqr_core import open_posterior


def run(sstqr: list[str], file: Path, region: str, seed: int, *options: str) -> dict:
    with tempfile.TemporaryDirectory() as folder:
        chosen = ["--years", "2006-2015", "--region", region, "--seed", str(seed), *options]
        path = Path(folder, "paper.nc")
        seconds, megabytes = measure([*sstqr, "fit", file, "--model", "paper", *chosen, "-o", path])
        posterior = open_posterior(path)
    table = posterior.diagnostics
    return {
        "region": region,
        "seed": seed,
        "p": posterior.aic.aic.idxmin(),
        "seconds": seconds,
        "MB": megabytes,
        "R-hat": table.worst_rhat.max(),
        "ESS": table.worst_ess.min(),
        "worst a second": table.worst_ess.min() / seconds,
        "median a second": table.median_ess.median() / seconds,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="EPA's trends file, 44201MAX4V_masterfile.csv")
    parser.add_argument("released", type=Path, help=f"a checkout of commit {RELEASED_COMMIT}")
    parser.add_argument("--seeds", type=int, nargs="+", default=[101, 102, 103])
    options = parser.parse_args()
    released, rows = command_of(options.released), []
    short = ("--intervals", "1", "--sweeps", "20", "--burn-in", "10", "--sampler")
    for sstqr, sampler in (
        (SSTQR, "hamiltonian"),
        (released, "hamiltonian"),
        (released, "metropolis"),
    ):
        run(sstqr, options.file, "ohio", 0, *short, sampler)  # Compiles.
    for region in ("conus", "california"):
        for seed in options.seeds:
            ours = run(SSTQR, options.file, region, seed)
            rows.append({"sampler": "ours"} | ours)
            for sampler in ("hamiltonian", "metropolis"):
                given = "--intervals", str(ours["p"]), "--sampler", sampler
                rows.append(
                    {"sampler": sampler} | run(released, options.file, region, seed, *given)
                )
            show(pd.DataFrame(rows[-3:]))
    table = pd.DataFrame(rows).set_index(["sampler", "region", "seed"]).sort_index()
    nation, ratios = (
        table.xs(("ours", "conus")),
        (table.seconds["ours"] / table.seconds["hamiltonian"])["conus"],
    )
    conclude(
        {
            "every fit converges": (table["R-hat"]["ours"] <= 1.05).all()
            and (table.ESS["ours"] >= 100).all(),
            f"the nation takes {ratios.round(3).tolist()} of the released Hamiltonian's time, "
            "and at most a quarter": (ratios <= 1 / 4).all(),
            "under 1 GB": (nation.MB < 1000).all(),
        }
    )


if __name__ == "__main__":
    main()
