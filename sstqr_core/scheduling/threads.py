"""Threads within one fit. The pieces, and so the results, never depend on the number of cores."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import ContextVar
from functools import partial
from threading import Event
from typing import TypeVar

Piece = TypeVar("Piece")
Result = TypeVar("Result")
Report = Callable[[float], None]
"""Takes the share done. It raises once the work is no longer wanted."""

_CORES = min(os.cpu_count() or 1, 4)
MOST_THREADS = ContextVar("most_threads", default=_CORES)
"""One inside a Dask task, whose neighbours have the other cores."""

_REPORT_SECONDS = 0.1


class _Stopped(Exception):
    pass


def in_parallel(work: Callable[[Piece], Result], pieces: Iterable[Piece]) -> Iterator[Result]:
    """Short pieces, in order. Leaving the loop early drops those not yet begun."""
    pool = ThreadPoolExecutor(MOST_THREADS.get())
    try:
        yield from pool.map(work, pieces)
    finally:
        pool.shutdown(cancel_futures=True)


def run_watched(jobs: Sequence[Callable[[Report], Result]], progress: Report) -> list[Result]:
    """Long jobs, on Dask's threaded scheduler.

    ``progress`` is called on this thread. Whatever it raises, Ctrl-C included, stops every job.
    """
    from dask.threaded import get

    shares, stop = [0.0] * len(jobs), Event()

    def report(index: int, share: float) -> None:
        if stop.is_set():
            raise _Stopped
        shares[index] = share

    graph = {f"job-{n}": (partial(job, partial(report, n)),) for n, job in enumerate(jobs)}
    with (
        ThreadPoolExecutor(MOST_THREADS.get(), "sstqr-job") as pool,
        ThreadPoolExecutor(1) as driver,
    ):
        try:
            running = driver.submit(get, graph, list(graph), pool=pool)
            while wait([running], _REPORT_SECONDS).not_done:
                progress(sum(shares) / len(jobs))
            results = list(running.result())
        finally:
            stop.set()
    progress(1)
    return results
