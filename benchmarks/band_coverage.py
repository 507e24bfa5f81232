"""How often the calibrated model's 90% bands hold a known truth, on simulated networks."""

import argparse
import os
import warnings
from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.harness import conclude, show
from sstqr_core import Posterior, SSTQRWarning, fit
from sstqr_core.studies.coverage import band_coverage, coverage_by_window, last_year_shift
from sstqr_core.studies.networks import SimulatedNetwork

# Places share a network's weather, so repeats must be many.
LONG_YEARS, LONG_REPEATS = (1995, 2024), 80
TRUTHS: dict[str, dict[str, Any]] = {
    "stall": {"course": "stall"},
    "corner": {"course": "corner"},
    "straight": {},
    "none": {"trend": 0, "narrowing": 0},
}
FREAK_SIZES = (10, 20)
# Region, monitors, years, repeats.
SHORT_NETWORKS = {
    "ten-year": [("conus", 400, 10, 80), ("california", 120, 10, 80)],
    "scant": [("ohio", 10, 10, 30), ("ohio", 50, 4, 30)],
}
PLACES = 40


def start_worker() -> None:
    warnings.simplefilter("ignore", SSTQRWarning)
    threadpool_limits(1)


def quick_fit(rows: pd.DataFrame, seed: int, options: argparse.Namespace) -> Posterior:
    chosen: dict[str, Any] = {"trend": options.trend} if options.trend else {}
    return fit(rows, seed=seed, draws=100, **chosen)


def long_repeat(truth: str, options: argparse.Namespace, seed: int) -> pd.DataFrame:
    """A row for each figure, and a column for each τ."""
    network = SimulatedNetwork(
        monitors=options.monitors,
        years=LONG_YEARS,
        seed=len(TRUTHS) * seed + list(TRUTHS).index(truth),
        **TRUTHS[truth],
    )
    posterior = quick_fit(network.observations, seed, options)
    places = network.random_points(PLACES)
    table = coverage_by_window(posterior, network, *places)
    if truth == "none":
        false_trends = 1 - table[table.index.str.startswith("slope")]
        table = pd.concat([table, false_trends.rename(lambda name: f"sure {name}")])
    if truth == "corner":
        there = coverage_by_window(posterior, network, *network.corner_points(PLACES))
        last = there[there.index.str.contains("last")]
        table = pd.concat([table, last.rename(lambda name: f"in the corner: {name}")])
    if seed < options.first_seed + options.freak_repeats:
        for size in FREAK_SIZES:
            disturbed = quick_fit(network.with_freak_year(size), seed, options)
            shift = last_year_shift(posterior, disturbed, *places)
            table.loc[f"freak year of +{size} ppb"] = shift / size
    return table


def short_repeat(
    region: str, monitors: int, years: int, has_trend: bool, options: argparse.Namespace, seed: int
) -> dict[str, float]:
    network = SimulatedNetwork(
        region,
        monitors=monitors,
        years=(2016 - years, 2015),
        trend=has_trend,
        narrowing=0.3 * has_trend,
        seed=2 * seed + has_trend,
    )
    return band_coverage(quick_fit(network.observations, seed, options), network, PLACES)


def repeat(pool: Executor, job: Callable, usual: int, options: argparse.Namespace) -> list:
    seeds = range(options.first_seed, options.first_seed + (options.repeats or usual))
    return list(pool.map(partial(job, options), seeds))


def report_long(truth: str, pool: Executor, options: argparse.Namespace) -> dict[str, bool]:
    repeats = pd.concat(repeat(pool, partial(long_repeat, truth), LONG_REPEATS, options))
    repeats = repeats.rename(columns="τ = {}".format).assign(all=repeats.mean(axis=1))
    by_figure = repeats.groupby(level=0, sort=False)
    means, errors = by_figure.mean(), by_figure.sem()
    table = means.map("{:.3f}".format) + errors.map(" ± {:.3f}".format)
    print(f"Thirty years, {options.monitors} monitors, truth: {truth}. Means ± standard errors.")
    show(table.assign(repeats=by_figure.size()).reset_index(names="figure"))

    targets = {}
    for start, claim, low, high in [
        ("level", "bands hold the level 85 to 95% of the time", 0.85, 0.95),
        ("slope.*decade", "bands hold a ten-year slope 85 to 95% of the time", 0.85, 0.95),
        ("sure", "a sure trend shows at no more than 12% of places", 0, 0.12),
        ("freak", "a freak last year moves the trend by under a third", -1 / 3, 1 / 3),
    ]:
        if len(shares := means["all"][means.index.str.match(start)]):
            found = f"{shares.min():.1%} to {shares.max():.1%}"
            targets[f"{truth}: {claim} ({found})"] = shares.between(low, high).all()
    return targets


def report_short(name: str, pool: Executor, options: argparse.Namespace) -> dict[str, bool]:
    results = []
    for region, monitors, years, usual in SHORT_NETWORKS[name]:
        for has_trend in (True, False):
            job = partial(short_repeat, region, monitors, years, has_trend)
            shares = pd.DataFrame(repeat(pool, job, usual, options))
            named = {"region": region, "monitors": monitors, "years": years, "trend": has_trend}
            results.append(named | {**shares.mean(), "largest standard error": shares.sem().max()})
    show(table := pd.DataFrame(results))
    shares = table[["quantile", "slope", "slope difference"]].stack()
    if name == "scant":
        return {"with scant data bands hold at least 85%": (shares >= 0.85).all()}
    return {"over ten years bands hold 85 to 95% of the time": shares.between(0.85, 0.95).all()}


def arguments() -> argparse.Namespace:
    rows = [*TRUTHS, *SHORT_NETWORKS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", nargs="+", choices=rows, default=rows)
    parser.add_argument("--repeats", type=int, help="by default 80, and 30 for the scant rows")
    parser.add_argument("--first-seed", type=int, default=0, help="tune on seeds other than 0-79")
    parser.add_argument(
        "--freak-repeats", type=int, default=10, help="repeats that are refitted with freak years"
    )
    parser.add_argument("--monitors", type=int, default=150, help="in a thirty-year network")
    parser.add_argument("--trend", choices=["bending", "straight"], help="by default, as in fit")
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    return parser.parse_args()


def main() -> None:
    options = arguments()
    targets: dict[str, bool] = {}
    with ProcessPoolExecutor(options.workers, initializer=start_worker) as pool:
        for name in options.rows:
            targets |= (report_long if name in TRUTHS else report_short)(name, pool, options)
    conclude(targets)


if __name__ == "__main__":
    main()
