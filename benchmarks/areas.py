"""Figures by area: beside census tracts, against a known truth, and their speed."""

import argparse
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from time import perf_counter

import numpy as np
import pandas as pd

from benchmarks.band_coverage import start_worker
from benchmarks.harness import SSTQR, conclude, show
from sstqr_core import Posterior, fit, open_posterior
from sstqr_core.geography import AREA_KINDS, areas_of, find_area, sample
from sstqr_core.geography.areas.census import residents, residents_in
from sstqr_core.posterior import AreaDraws, draws_of, region_of
from sstqr_core.studies.networks import SimulatedNetwork

POSTERIOR = "us-8h-4th-1990-2024"
CASES = [(2024, False), (2023, True), (2005, False), (1990, False)]
# Monitors, and repeats. Areas share a network's weather, so repeats must be many.
NETWORKS = {"california": (120, 80), "conus": (400, 40)}
BOUNDS = {"value": "", "slope": "slope_", "people_above": "people_above_"}


def totals(points: pd.DataFrame, kind: str) -> pd.DataFrame:
    """By area, from points with a ``county``, ``people``, ``value``, ``slope`` and ``chance``."""
    area_of = {county: area.code for area in areas_of(kind) for county in area.counties}
    weighted = points[["value", "slope", "chance"]].mul(points.people, axis=0)
    sums = weighted.assign(people=points.people).groupby(points.county.map(area_of)).sum()
    means = sums[["value", "slope"]].div(sums.people, axis=0)
    return means.assign(people_above=sums.chance, people=sums.people)


def tracts_on(posterior: Posterior, path: Path) -> pd.DataFrame:
    table = pd.read_csv(path, dtype={"STATEFP": str, "COUNTYFP": str})
    table = table[table.STATEFP.isin(region_of(posterior).codes) & (table.POPULATION > 0)]
    table = table.rename(columns={"POPULATION": "people", "LONGITUDE": "lon", "LATITUDE": "lat"})
    table = table[region_of(posterior).contains(table.lon, table.lat)]
    return table.assign(county=table.STATEFP + table.COUNTYFP).reset_index(drop=True)


def beside_tracts(options: argparse.Namespace) -> dict[str, bool]:
    posterior = open_posterior(options.posterior)
    tracts, rows = tracts_on(posterior, options.tracts), []
    nation = AreaDraws(draws_of(posterior), sample([find_area("nation-US")], region_of(posterior)))  # type: ignore[list-item]
    for year, weather in (case for case in CASES if case[0] in posterior.years):
        found = posterior.predict(tracts.assign(year=year), tau=0.5, threshold=70, weather=weather)
        points = tracts.join(found[["value", "slope"]]).assign(chance=1 - found.threshold_tau)
        row: dict[str, object] = {"year": year, "weather": weather}
        for kind in ("state", "metro"):
            ours = posterior.areas(kind, year, weather=weather).set_index("area")
            theirs = totals(points, kind).nlargest(50, "people")
            row[f"largest gap, {kind}"] = (ours.value - theirs.value).abs().max()
        ours = posterior.areas("nation", year, weather=weather).people_above.item()
        theirs_above = totals(points, "nation").people_above.item()
        row |= {"millions above": ours / 1e6, "by tracts": theirs_above / 1e6}
        rows.append(row | {"in the page": nation.people_above(year, 70, weather).mean() / 1e6})
    show(table := pd.DataFrame(rows))
    largest = table.filter(like="gap").to_numpy().max()
    share = (table["millions above"] / table["by tracts"] - 1).abs().max()
    return {
        f"states and large metro areas are within 0.5 ppb ({largest:.2f})": largest <= 0.5,
        f"the nation's people above 70 ppb are within 3% ({share:.1%})": share <= 0.03,
    }


def coverage_repeat(region: str, seed: int) -> pd.Series:
    """The share of areas whose band holds the truth, by kind and figure."""
    network = SimulatedNetwork(region, monitors=NETWORKS[region][0], seed=seed)
    posterior = fit(network.observations, seed=seed, draws=100)
    tau, year = (0.5, 0.9, 0.1)[seed % 3], (2015, 2010)[seed % 2]
    homes = residents()[residents_in(network.region)]
    first, then, last = network.quantile(homes.lon, homes.lat, [2006, year, 2015], tau)[..., 0].T
    chance = network.chance_above(homes.lon, homes.lat, year, 70)
    truth = homes.assign(value=then, slope=(last - first) / 9, chance=chance)
    shares = {}
    for kind in AREA_KINDS[region != "conus" :]:
        table = posterior.areas(kind, year, tau).set_index("area")
        true = totals(truth, kind).loc[table.index]
        for name, prefix in BOUNDS.items():
            holds = true[name].between(table[f"{prefix}lower"], table[f"{prefix}upper"])
            shares[kind, name] = holds.mean()
    return pd.Series(shares)


def against_truth(options: argparse.Namespace) -> dict[str, bool]:
    targets = {}
    with ProcessPoolExecutor(options.workers, initializer=start_worker) as pool:
        for region, (_, usual) in NETWORKS.items():
            seeds = range(options.repeats or usual)
            repeats = pd.DataFrame(list(pool.map(partial(coverage_repeat, region), seeds)))
            table = repeats.mean().map("{:.3f}".format) + repeats.sem().map(" ± {:.3f}".format)
            print(f"{region}, {len(seeds)} networks. Means ± standard errors.")
            show(table.unstack().reset_index(names="by"))
            # One area gives one verdict a network, which is too few to hold to a range.
            shares = repeats.mean().sort_index().drop("nation" if region == "conus" else "state")
            found = f"{shares.min():.1%} to {shares.max():.1%}"
            claim = f"{region}: bands hold 85 to 95% of the time ({found})"
            targets[claim] = shares.between(0.85, 0.95).all()
    return targets


def cost(*arguments: str | Path) -> dict[str, float]:
    """Of one command, from its start to its end."""
    began = perf_counter()
    process = subprocess.Popen(
        [*SSTQR, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, used = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"This failed: sstqr {' '.join(map(str, arguments))}")
    megabytes = used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    seconds = {"seconds": perf_counter() - began, "CPU seconds": used.ru_utime + used.ru_stime}
    return seconds | {"MB": megabytes}


def speed(options: argparse.Namespace) -> dict[str, bool]:
    posterior = open_posterior(options.posterior)
    homes = residents()[residents_in(region_of(posterior))].drop_duplicates(["lon", "lat"])
    with tempfile.TemporaryDirectory() as folder:
        points = Path(folder, "points.csv")
        homes[["lon", "lat"]].assign(year=posterior.years[-1]).to_csv(points, index=False)
        commands = {
            "areas --by county": ["areas", options.posterior, "--by", "county"],
            f"predict at {len(homes):,} points": [
                *("predict", options.posterior, points, "--tau", "0.5", "--threshold", "70")
            ],
        }
        # The best of three, since the first run may compile.
        runs = [{"command": name, **cost(*each)} for name, each in [*commands.items()] * 3]
    show(table := pd.DataFrame(runs).groupby("command", as_index=False).min(), 1)
    seconds, megabytes = table.loc[0, ["seconds", "MB"]].to_numpy(np.float64)
    return {"all counties take under 10 seconds and 1 GB": seconds < 10 and megabytes < 1000}


def main() -> None:
    parts = {"speed": speed, "tracts": beside_tracts, "truth": against_truth}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=parts)
    parser.add_argument("--tracts", type=Path, help="the Census's CenPop2020_Mean_TR file")
    parser.add_argument("--posterior", default=POSTERIOR)
    parser.add_argument("--repeats", type=int, help="by default 80 of California, and 40 of the US")
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    options = parser.parse_args()
    if "tracts" in options.parts and not options.tracts:
        parser.error("give --tracts FILE")
    conclude(
        {claim: is_met for name in options.parts for claim, is_met in parts[name](options).items()}
    )


if __name__ == "__main__":
    main()
