"""Runs the real commands, each in a process of its own."""

import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

import dashboard

SSTQR = [sys.executable, "-c", "from dashboard.cli import main; main()"]
APP = Path(dashboard.__file__).with_name("app.py")
PANEL_SERVE = [sys.executable, "-m", "panel", "serve", APP, "--address", "127.0.0.1"]
PLUGIN = ["--plugins", "dashboard.plugin"]


@dataclass(frozen=True)
class Server:
    port: int
    process: psutil.Popen

    @property
    def url(self):
        return f"http://localhost:{self.port}"


def sstqr(*arguments):
    command = [*SSTQR, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"waited {seconds} s in vain"
        time.sleep(0.1)
    return result


@contextmanager
def running(command, port):
    """Yield a `Server` once it listens. Afterwards, fail if it logged an exception."""
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log")
        with log.open("wb") as sink:
            process = psutil.Popen(list(map(str, command)), stdout=sink, stderr=sink)
        try:
            until(lambda: process.poll() is not None or _listens(port), 120)
            assert process.poll() is None, log.read_text("utf-8")
            yield Server(port, process)
            # Before the stop, since Bokeh can trip over a message that arrives as it ends.
            assert "Traceback" not in log.read_text("utf-8")
        finally:
            _stop(process)
            print(log.read_text("utf-8"), end="", file=sys.stderr)


def started(*command, port=None):
    port = port or free_port()
    return running([*command, "--port", port], port)


@contextmanager
def serving(*command):
    with started(*command) as server:
        yield server.url


def _stop(process):
    """With its children, since ``panel serve --num-procs`` leaves them running."""
    if process.poll() is not None:
        return
    family = [process, *process.children()]
    for each in family:
        with suppress(psutil.NoSuchProcess):
            each.terminate()
    process.wait()
    until(lambda: not any(map(is_alive, family)))


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def _listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
