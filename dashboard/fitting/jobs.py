"""One queue for the whole server. Each job is a fresh interpreter, which can always be stopped."""

import json
import math
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from dashboard.settings import SETTINGS
from sstqr_core import SSTQRError

_READS_AT_ONCE = 2
"""Counted apart, so that a read never waits for someone's long fit."""
_SECONDS_A_LOOK = 0.25
_SECONDS_TO_TIDY_UP = 2
_SMALLER = "Choose fewer years or a smaller region, or use `sstqr fit` on the command line."

_queue: list["Job"] = []
"""Running and waiting, oldest first."""
_queue_lock = threading.Lock()


class Cancelled(Exception):
    pass


@dataclass(frozen=True)
class Status:
    stage: str
    share: float | None = None
    seconds_left: float | None = None


class Job:
    """Calls ``task(progress)`` in another process. It must pickle, and return JSON values."""

    def __init__(self, task: Callable[..., Any], *, is_fit: bool) -> None:
        self.is_fit = is_fit
        self.process: psutil.Popen | None = None
        self._task = task
        self._cancelled = threading.Event()
        self._status = Status("Starting")
        self._first_progress: tuple[float, float] | None = None
        self._outcome: dict[str, Any] = {}

    def cancel(self) -> None:
        self._cancelled.set()

    def run(self, report: Callable[[Status], None]) -> Any:
        """Wait for a turn and then for the result. Raises `SSTQRError` or `Cancelled`."""
        with self._turn(report):
            self._supervise(report)
        if "error" in self._outcome:
            raise SSTQRError(self._outcome["error"])
        if "result" not in self._outcome:
            raise SSTQRError(
                "The process doing this work was killed before it finished, perhaps because the "
                f"server ran out of memory. Try again. If it recurs: {_SMALLER}"
            )
        return self._outcome["result"]

    @contextmanager
    def _turn(self, report: Callable[[Status], None]) -> Iterator[None]:
        with _queue_lock:
            waiting = sum(job._place() > 0 for job in _queue)
            _queue.append(self)
        try:
            while True:
                with _queue_lock:
                    place = self._place()
                if place <= 0:
                    break
                if waiting >= SETTINGS.max_waiting:
                    raise SSTQRError("The server’s queue is full. Try again in a few minutes.")
                report(Status(f"Waiting for others to finish: number {place} in the queue"))
                self._pause()
            yield
        finally:
            with _queue_lock:
                _queue.remove(self)

    def _place(self) -> int:
        """1 for the next to start; less for those that may run."""
        alike = [job for job in _queue if job.is_fit == self.is_fit]
        at_once = SETTINGS.max_fits if self.is_fit else _READS_AT_ONCE
        return alike.index(self) + 1 - at_once

    def _pause(self) -> None:
        if self._cancelled.wait(_SECONDS_A_LOOK):
            raise Cancelled

    def _supervise(self, report: Callable[[Status], None]) -> None:
        # Not multiprocessing: its spawn runs the server's own main script again.
        command = [sys.executable, "-P", "-m", "dashboard.fitting.worker", str(os.getpid())]
        paths = filter(None, [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")])
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
        request = pickle.dumps(self._task)
        pipe = subprocess.PIPE
        self.process = process = psutil.Popen(command, stdin=pipe, stdout=pipe, env=environment)
        listener = threading.Thread(target=self._converse, args=[process, request], daemon=True)
        listener.start()
        deadline = time.monotonic() + 60 * SETTINGS.max_minutes
        try:
            while listener.is_alive():
                report(self._status)
                self._pause()
                if time.monotonic() > deadline:
                    limit = f"{SETTINGS.max_minutes:g} minutes"
                    raise SSTQRError(f"Stopped at this server’s limit of {limit}. {_SMALLER}")
                if _megabytes(process) > SETTINGS.max_memory_mb:
                    limit = f"{SETTINGS.max_memory_mb:,g} MB of memory"
                    raise SSTQRError(f"Stopped at this server’s limit of {limit}. {_SMALLER}")
        finally:
            _stop(process)

    def _converse(self, process: psutil.Popen, request: bytes) -> None:
        # A process that is killed leaves a broken pipe or half a line, and so no outcome.
        with suppress(OSError, json.JSONDecodeError), process.stdout as lines:
            with process.stdin as sink:
                sink.write(request)
            for message in map(json.loads, lines):
                if "stage" in message:
                    share = message["share"]
                    self._status = Status(message["stage"], share, self._seconds_left(share))
                else:
                    self._outcome = message

    def _seconds_left(self, share: float | None) -> float | None:
        """From the pace since the first progress, which leaves out starting and loading."""
        if share is None or share >= 1:
            return None
        now = time.monotonic()
        self._first_progress = since, share_then = self._first_progress or (now, share)
        if share <= share_then or now - since < 2:
            return None
        return math.ceil((1 - share) * (now - since) / (share - share_then))


def _family(process: psutil.Process) -> list[psutil.Process]:
    try:
        return [*process.children(recursive=True), process]
    except psutil.NoSuchProcess:
        return []


def _megabytes(process: psutil.Process) -> float:
    try:
        return sum(each.memory_info().rss for each in _family(process)) / 1e6
    except psutil.NoSuchProcess:
        return 0


def _stop(process: psutil.Popen) -> None:
    """Ask first, so that a download can remove its partial file."""
    alive = _family(process)
    for end in (psutil.Process.terminate, psutil.Process.kill):
        for each in alive:
            with suppress(psutil.NoSuchProcess):
                end(each)
        _, alive = psutil.wait_procs(alive, _SECONDS_TO_TIDY_UP)
