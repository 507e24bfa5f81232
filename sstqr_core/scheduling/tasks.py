"""Independent tasks on Dask: local processes, or a cluster. Finished ones can be kept."""

import hashlib
import os
import pickle
import signal
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache, partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from sstqr_core.errors import SSTQRError, SSTQRWarning
from sstqr_core.files import save_bytes
from sstqr_core.scheduling.threads import MOST_THREADS

Task = partial[Any]
"""A module-level function with its arguments. It carries its own seed and touches no file."""
Receive = Callable[[int, Any], None]

_CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Workers:
    scheduler: str | None = None
    count: int | None = None
    """Local processes; by default one for each core. With 0, tasks run in this process."""

    def run(self, tasks: Sequence[Task], receive: Receive) -> None:
        """Call ``receive`` with each task's number and result, as they finish."""
        if self.scheduler is not None and tasks:
            _run_on_cluster(tasks, self.scheduler, receive)
        elif self.count == 0:
            for index, task in enumerate(tasks):
                receive(index, task())
        elif tasks:
            _run_locally(tasks, min(self.count or os.cpu_count() or 1, len(tasks)), receive)

    def results(
        self,
        tasks: Sequence[Task],
        progress: Callable[[str, float], None],
        kept_in: Path | None = None,
    ) -> list[Any]:
        """In order. Those kept in the folder ``kept_in`` by this same code are not run again."""
        if kept_in:
            _make_folder(kept_in)
        paths = [kept_in / f"{_token(task)}.pickle" for task in tasks] if kept_in else []
        results = dict(_kept(paths))
        waiting = [index for index in range(len(tasks)) if index not in results]

        def report() -> None:
            progress(f"{len(results)} of {len(tasks)} tasks done", len(results) / len(tasks))

        def receive(position: int, result: Any) -> None:
            results[waiting[position]] = result
            if paths:
                save_bytes(pickle.dumps(result), paths[waiting[position]])
            report()

        report()
        self.run([tasks[index] for index in waiting], receive)
        return [results[index] for index in range(len(tasks))]


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SSTQRError(
            f"Cannot keep finished tasks in {folder}: {error.strerror}. "
            "Name another folder with --keep-in."
        ) from error


def _kept(paths: list[Path]) -> Iterator[tuple[int, Any]]:
    for index, path in enumerate(paths):
        try:
            yield index, pickle.loads(path.read_bytes())
        except (OSError, pickle.UnpicklingError, EOFError):
            continue


@cache
def _source_digest() -> str:
    files = sorted(Path(__file__).parent.parent.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()


def _token(task: Task) -> str:
    from dask.base import tokenize

    return tokenize(_source_digest(), task.func.__qualname__, task.args, task.keywords)


def _perform(task: Task) -> Any:
    from threadpoolctl import threadpool_limits

    MOST_THREADS.set(1)
    with threadpool_limits(1), warnings.catch_warnings():
        warnings.simplefilter("ignore", SSTQRWarning)
        try:
            return task()
        except SSTQRError as error:
            # Raised here, it would come back with the worker's traceback in its message.
            return error


def _unwrap(result: Any) -> Any:
    # Dask hands over a task's cancellation as if it were the result.
    if isinstance(result, BaseException):
        raise result
    return result


def _run_locally(tasks: Sequence[Task], count: int, receive: Receive) -> None:
    from dask.multiprocessing import get

    def finished(key: tuple[str, int], result: Any, *_: Any) -> None:
        receive(key[1], _unwrap(result))

    if os.name == "nt":
        count = min(count, 61)  # Windows refuses a larger pool.
    graph = {("task", index): (partial(_perform, task),) for index, task in enumerate(tasks)}
    # Ctrl-C is for this process, which then ends the others.
    deaf = (signal.SIGINT, signal.SIG_IGN)
    with ProcessPoolExecutor(count, get_context("spawn"), signal.signal, deaf) as pool:
        try:
            callbacks = [(None, None, None, finished, None)]
            get(graph, list(graph), pool=pool, chunksize=1, callbacks=callbacks)
        except BaseException as error:
            # Before Python 3.14 a pool has no public way to end work that has begun.
            for process in list((pool._processes or {}).values()):
                process.terminate()
            if isinstance(error, BrokenExecutor):
                raise SSTQRError(
                    "A worker process died, perhaps for lack of memory. Try fewer --workers."
                ) from error
            raise


def _run_on_cluster(tasks: Sequence[Task], address: str, receive: Receive) -> None:
    try:
        from distributed import Client, KilledWorker, as_completed
        from distributed.comm import CommClosedError
    except ImportError:
        raise SSTQRError(
            "--scheduler needs Dask's cluster package. In a clone of SSTQR, run: "
            'pip install ".[cluster]"'
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise SSTQRError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, or leave "
            "out --scheduler to use local processes."
        ) from error
    with client:
        try:
            futures = client.map(_perform, tasks, pure=False)
            position = {future.key: index for index, future in enumerate(futures)}
            for future, result in as_completed(futures, loop=client.loop, with_results=True):
                receive(position[future.key], _unwrap(result))
        except (CancelledError, CommClosedError) as error:
            raise SSTQRError(
                f"The Dask scheduler at {address} was lost, or cancelled the work. Check that it "
                "runs and has SSTQR installed, then run the command again."
            ) from error
        except KilledWorker as error:
            raise SSTQRError(
                "One task ended every worker that tried it. Give them more memory."
            ) from error
