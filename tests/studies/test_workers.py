import json
import pickle
import subprocess
import sys
import time
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import pytest

from sstqr_core import SSTQRError, SSTQRWarning, fit
from sstqr_core.scheduling.tasks import Workers
from tests.networks import ohio_network
from tests.studies.jobs import square


def started(folder):
    return [tuple(map(int, path.name.split("-"))) for path in folder.glob("*-*")]


def test_an_interrupted_run_resumes_without_repeating_what_was_kept(tmp_path):
    tasks = [partial(square, number, tmp_path, 0.2) for number in range(6)]

    def interrupt(_, done):
        if done >= 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        Workers(count=1).results(tasks, interrupt, tmp_path / "kept")
    before = set(started(tmp_path))
    assert Workers(count=2).results(tasks, lambda *_: None, tmp_path / "kept") == [
        0,
        1,
        4,
        9,
        16,
        25,
    ]
    assert len(set(started(tmp_path)) - before) == 3


def test_a_tasks_error_comes_back_as_it_was():
    with pytest.raises(SSTQRError, match=r"^Unknown model 'other'[^\n]*$"):
        Workers().results([partial(fit, ohio_network(), "other")], lambda *_: None)


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler's address, its two workers, and its process."""
    record = tmp_path / "scheduler.json"
    with ExitStack() as running:

        def start(*arguments):
            local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            command = [sys.executable, "-m", "dask", *arguments, *local, "--scheduler-file", record]
            root = Path(__file__).parents[2]
            process = running.enter_context(
                subprocess.Popen(command, cwd=root, stderr=subprocess.DEVNULL)
            )
            running.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", "0")
        workers = [start("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        deadline = time.monotonic() + 60
        while not (record.exists() and record.stat().st_size) and time.monotonic() < deadline:
            time.sleep(0.2)
        yield json.loads(record.read_text())["address"], workers, scheduler


@pytest.mark.slow
def test_a_cluster_survives_a_lost_worker_and_reports_a_lost_scheduler(cluster, tmp_path):
    address, (doomed, survivor), scheduler = cluster
    tasks = [partial(square, number, tmp_path, 0.5) for number in range(20)]

    def end_one_midway(_, done):
        if done < 0.8 and any(pid == doomed.pid for _, pid in started(tmp_path)):
            doomed.kill()

    assert Workers(address).results(tasks, end_one_midway) == [number**2 for number in range(20)]
    assert doomed.poll() is not None
    assert {pid for _, pid in started(tmp_path)} == {doomed.pid, survivor.pid}

    with pytest.warns(SSTQRWarning, match="point estimate"):
        here, there = (fit(ohio_network(), "paper-ml", scheduler=at).aic for at in (None, address))
    assert here.equals(there)

    with pytest.raises(SSTQRError, match=r"scheduler .* was lost"):
        Workers(address).results(
            tasks, lambda _, done: done and scheduler.kill(), tmp_path / "kept"
        )
    kept = [pickle.loads(path.read_bytes()) for path in (tmp_path / "kept").iterdir()]
    assert kept and set(kept) < {number**2 for number in range(20)}
