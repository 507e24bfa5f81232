"""Two hundred pages opened and closed, beside the first twenty.

Each page slides, clicks and uploads a file. Every tenth leaves while its file is being read, and
the 20th and the last leave during a fit. Memory is read once the closed pages have expired.
"""

import argparse
import asyncio
import os
from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.client import Client
from benchmarks.harness import conclude
from benchmarks.visits import FREED_SECONDS, act, start_long_fit
from tests.dashboard.servers import SSTQR, Server, started
from tests.networks import ohio_network

_FIRST = 20


async def visit(url: str, number: int, table: bytes) -> None:
    client = await Client().open(url, f"view={('ozone', 'slope', 'threshold')[number % 3]}")
    random = np.random.default_rng(number)
    for _ in range(3):
        await act(client, random, defaultdict(list))
    await client.open_fit_tab()
    assert await client.upload("mine.csv", table)
    if number % 10 == 0:
        await client.start("read", origin="upload", options={})
    await client.close()


async def settled_after(numbers: range, server: Server) -> float:
    table = ohio_network().to_csv(index=False).encode()
    for number in numbers[:-1]:
        await visit(server.url, number, table)
    await (await start_long_fit(server.url)).close()
    await asyncio.sleep(FREED_SECONDS)
    resident = server.process.memory_info().rss / 1e6
    print(f"After {numbers.stop} pages: {resident:.0f} MB", flush=True)
    return resident


async def run(server: Server, pages: int, temporary: Path) -> dict[str, bool]:
    first = await settled_after(range(_FIRST), server)
    growth = await settled_after(range(_FIRST, pages), server) / first - 1
    processes, files = server.process.children(recursive=True), list(temporary.glob("*/*"))
    return {
        f"memory within 10% of the first {_FIRST} pages': {growth:+.1%}": growth < 0.1,
        f"no process left: {len(processes)}": not processes,
        f"no temporary file left: {len(files)}": not files,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pages", type=int, default=200)
    pages = parser.parse_args().pages
    with TemporaryDirectory() as folder:
        os.environ.update(TMPDIR=folder, TEMP=folder)
        with started(*SSTQR, "serve", "--no-browser") as server:
            targets = asyncio.run(run(server, pages, Path(folder)))
    conclude(targets)


if __name__ == "__main__":
    main()
