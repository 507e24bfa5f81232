"""Thirty visitors sliding and clicking while a fit runs, beside one visitor on an idle server.

Each waits for its answer, pauses for a random time, and acts again. A third each look at the
ozone, slope and threshold maps. Times end when the answer has arrived, before it is drawn.
"""

import argparse
import asyncio
from collections import defaultdict
from time import monotonic

import numpy as np
import pandas as pd
import psutil

from benchmarks.client import Client
from benchmarks.harness import conclude, show
from benchmarks.visits import FREED_SECONDS, Times, act, megabytes, start_long_fit
from tests.dashboard.servers import SSTQR, Server, started

VIEWS = ("ozone", "slope", "threshold")


async def browse(client: Client, seed: int, seconds: float, pause: float, times: Times) -> None:
    random, end = np.random.default_rng(seed), monotonic() + seconds
    while monotonic() < end:
        await asyncio.sleep(random.exponential(pause))
        await act(client, random, times)


async def run(server: Server, options: argparse.Namespace) -> dict[str, bool]:
    alone: Times = defaultdict(list)
    crowded: Times = defaultdict(list)
    # Each process works out its first threshold map now, and not while it is being timed.
    for turn in range(4 * options.num_procs):
        client = await Client().open(server.url, "view=threshold")
        await browse(client, turn, 2, 0, defaultdict(list))
        await client.close()
    for seed, view in enumerate(VIEWS):
        client = await Client().open(server.url, f"view={view}")
        await browse(client, seed, options.seconds / 6, 0.2, alone)
        await client.close()

    await asyncio.sleep(FREED_SECONDS)
    fitter = await start_long_fit(server.url)
    await fitter.until(lambda: fitter.parts["fit"]["status"].get("share"))
    before, began = megabytes(server), monotonic()
    queries = [f"view={VIEWS[index % 3]}" for index in range(options.visitors)]
    clients = await asyncio.gather(*(Client().open(server.url, query) for query in queries))
    opening, progress = monotonic() - began, fitter.parts["fit"]["status"]
    outcomes = await asyncio.gather(
        *(
            browse(each, 10 + n, options.seconds, options.pause, crowded)
            for n, each in enumerate(clients)
        ),
        return_exceptions=True,
    )
    each_page = (megabytes(server) - before) / options.visitors
    still_fitting = fitter.stage and fitter.parts["fit"]["status"] != progress
    await asyncio.gather(*(client.close() for client in [*clients, fitter]))

    show(_compare(alone, crowded), digits=1)
    errors = [repr(outcome) for outcome in outcomes if outcome]
    print(f"All {options.visitors} pages, asked for at once, were whole in {opening:.1f} s.")
    print(f"An open page costs {each_page:.1f} MB, over {before:.0f} MB.", *errors, sep="\n")
    return {
        "no error": not errors,
        "the fit ran throughout": bool(still_fitting),
        "under 15 MB a page": each_page < 15,
    }


def _compare(alone: Times, crowded: Times) -> pd.DataFrame:
    rows = []
    for name in sorted(alone):
        for statistic, level in (("median", 0.5), ("95th", 0.95)):
            one, many = (1000 * np.quantile(times[name], level) for times in (alone, crowded))
            rows.append([name, statistic, one, many, many / one, len(crowded[name])])
    return pd.DataFrame(rows, columns=["answer", "", "alone ms", "crowd ms", "ratio", "count"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=30)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--pause", type=float, default=1, help="mean seconds between actions")
    parser.add_argument("--num-procs", type=int, default=1)
    options = parser.parse_args()
    print(f"{psutil.cpu_count()} cores, {options.num_procs} serving.")
    with started(*SSTQR, "serve", "--no-browser", "--num-procs", options.num_procs) as server:
        targets = asyncio.run(run(server, options))
    conclude(targets)


if __name__ == "__main__":
    main()
