"""What opening pages costs a server, as JSON: ``opening.py URL PROCESS_ID VISITORS``.

``full_room`` runs it with the server's own checkout on ``PYTHONPATH``, for that page's client.
"""

import asyncio
import json
import re
import sys
from time import perf_counter

import psutil
from tornado.httpclient import AsyncHTTPClient

from benchmarks.client import Client

_ONE_BY_ONE = 10


async def measure(url: str, server: psutil.Process, visitors: int) -> dict[str, float]:
    http = AsyncHTTPClient(max_clients=200)
    html = (await http.fetch(url, request_timeout=120)).body.decode()
    scripts = re.findall(r'(?:src|href)="/?(static/[^"]+\.(?:js|css)[^"]*)"', html)

    async def visit() -> Client:
        """Bokeh's and Panel's own files too, which neither client asks for."""
        files = (http.fetch(f"{url}/{each}", request_timeout=120) for each in scripts)
        client, *_ = await asyncio.gather(Client().open(url), *files)
        return client

    async def processor_seconds() -> float:
        await asyncio.sleep(1)  # For whatever the server still does for the last page.
        return sum(server.cpu_times()[:2])

    clients = [await visit() for _ in range(2)]  # These warm the server.
    before = await processor_seconds()
    clients += [await visit() for _ in range(_ONE_BY_ONE)]
    each = (await processor_seconds() - before) / _ONE_BY_ONE
    began = perf_counter()
    clients += await asyncio.gather(*(visit() for _ in range(visitors)))
    together = perf_counter() - began
    await asyncio.gather(*(client.close() for client in clients))
    return {"server seconds a page": each, f"seconds for {visitors} at once": together}


if __name__ == "__main__":
    address, process, count = sys.argv[1:]
    print(json.dumps(asyncio.run(measure(address, psutil.Process(int(process)), int(count)))))
