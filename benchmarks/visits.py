"""What the visitors of the load and fault benchmarks do, and what they cost."""

import numpy as np
import psutil

from benchmarks.client import Client
from tests.dashboard.servers import Server

FREED_SECONDS = 45
"""Bokeh frees a closed page within 32 seconds, and Panel then collects the garbage."""
_INLAND = (-1.5e6, 1.3e6), (0.55e6, 2.3e6)
"""The corners of a box of US land, west of Lake Michigan, in the map's metres."""

Times = dict[str, list[float]]


async def act(client: Client, random: np.random.Generator, times: Times) -> None:
    """Move one of the sliders, or click."""
    if (name := random.choice(["year", "tau", "click"])) == "click":
        times["click to curves"].append(await client.click(*random.uniform(*_INLAND).tolist()))
        return
    values = np.arange(1990, 2025) if name == "year" else np.arange(1, 100) / 100
    value = random.choice(values[values != float(client.link[name])]).item()
    mapped, worded = await client.slide(name, value)
    times["slider to map"].append(mapped)
    times["slider to words and charts"].append(worded)


async def start_long_fit(url: str) -> Client:
    """The paper's model on 35 simulated years, which takes minutes."""
    client = await Client().open(url)
    await client.open_fit_tab()
    await client.start("read", origin="simulated", options={"years": "1990-2024"})
    assert not await client.outcome()
    await client.start("fit", model="paper", options={"sweeps": 200_000})
    return client


def jobs_of(server: Server) -> list[psutil.Process]:
    family = server.process.children(recursive=True)
    return [each for each in family if "dashboard.fitting.worker" in each.cmdline()]


def megabytes(server: Server) -> float:
    """Of the processes that serve pages. What they share is counted once."""
    serving = {server.process, *server.process.children()} - set(jobs_of(server))
    return sum(each.memory_full_info().pss for each in serving) / 1e6
