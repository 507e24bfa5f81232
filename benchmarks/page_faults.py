"""Bad uploads and failing fits, put to a running server that is capped at 4 GB of memory.

A refusal's time is a ratio to a small good file's, from the end of the upload. The cap and the
full disk are Linux's limits on a process, so this runs only there.
"""

import asyncio
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

import pandas as pd
import psutil

from benchmarks.client import Client
from benchmarks.harness import conclude, show
from benchmarks.visits import FREED_SECONDS, jobs_of, start_long_fit
from tests.bad_posteriors import BAD_POSTERIORS, FORMATS, write_bad_posterior
from tests.bad_tables import BAD_TABLES
from tests.dashboard.servers import SSTQR, Server, started, until
from tests.networks import ohio_network

_SERVE = [*SSTQR, "serve", "--no-browser"]


async def offer(client: Client, name: str, content: bytes) -> tuple[str, float]:
    """The page's message, and the seconds that it took."""
    is_posterior = name.endswith(".nc")
    is_accepted = await client.upload(name, content, is_posterior=is_posterior)
    began = perf_counter()
    if is_accepted and not is_posterior:
        await client.start("read", origin="upload", options={})
    message = await client.outcome()
    seconds = perf_counter() - began
    await client.remove_uploads()
    return message, seconds


async def bad_uploads(server: Server, folder: Path) -> pd.DataFrame:
    client = await Client().open(server.url)
    await client.open_fit_tab()
    usual = {}
    good = {"csv": ohio_network().to_csv().encode(), "nc": (FORMATS / "v1-paper.nc").read_bytes()}
    for kind, content in good.items():
        message, usual[kind == "nc"] = await offer(client, f"good.{kind}", content)
        assert not message, message

    async def judged(name: str, content: bytes, cause: str) -> dict[str, Any]:
        message, seconds = await offer(client, name, content)
        is_named = name in message and cause in message and "sstqr-" not in message
        return {"file": name, "named": is_named, "ratio": seconds / usual[name.endswith(".nc")]}

    rows = [await judged("501-mb.csv", bytes(501 * 10**6), "limit of 500 MB")]
    rows += [await judged(name, make(), cause) for name, (make, cause) in BAD_TABLES.items()]
    for name, (*_, cause) in BAD_POSTERIORS.items():
        write_bad_posterior(name, folder)
        rows.append(await judged(name, (folder / name).read_bytes(), cause))
    await client.close()
    return pd.DataFrame(rows)


async def queue(server: Server) -> dict[str, bool]:
    """For a server with one place to wait."""
    first, second, third = [await start_long_fit(server.url) for _ in range(3)]
    targets = {"a fit past the queue's end is refused": "queue is full" in await third.outcome()}
    targets["a second fit waits"] = "number 1" in second.stage and len(jobs_of(server)) == 1

    (running,), began = jobs_of(server), perf_counter()
    await first.close()
    await second.until(lambda: "Waiting" not in second.stage)
    seconds = perf_counter() - began
    has_ended = not running.is_running() and seconds < FREED_SECONDS
    targets[f"a fit ends when its visitor leaves, here after {seconds:.0f} s"] = has_ended

    until(lambda: jobs_of(server))[0].kill()
    targets["a killed fit is reported"] = "was killed" in await second.outcome()

    server.process.rlimit(psutil.RLIMIT_FSIZE, (10**6, psutil.RLIM_INFINITY))
    await second.start("fit", model="calibrated")
    targets["a full disk is reported"] = "File too large" in await second.outcome()
    server.process.rlimit(psutil.RLIMIT_FSIZE, (psutil.RLIM_INFINITY,) * 2)
    await second.start("fit", model="calibrated")
    targets["and the same data then fit"] = not await second.outcome()
    return targets


async def stopped_at(server: Server) -> str:
    return await (await start_long_fit(server.url)).outcome()


def main() -> None:
    with TemporaryDirectory() as folder, started(*_SERVE, "--max-waiting", 1) as server:
        server.process.rlimit(psutil.RLIMIT_AS, (4 * 10**9,) * 2)
        show(uploads := asyncio.run(bad_uploads(server, Path(folder))), 2)
        named, slowest = uploads.named, uploads.ratio.max()
        targets = {
            f"refused by name: {named.sum()} of {len(named)}": named.all(),
            f"in under 3 times a good file's time: {slowest:.1f}": slowest < 3,
            **asyncio.run(queue(server)),
        }
    for flag, value, words in (
        ("--max-minutes", 0.2, "0.2 minutes"),
        ("--max-memory-mb", 300, "300 MB"),
    ):
        with started(*_SERVE, flag, value) as server:
            message = asyncio.run(stopped_at(server))
            targets[f"{flag} stops a fit"] = words in message and not jobs_of(server)
    conclude(targets)


if __name__ == "__main__":
    main()
