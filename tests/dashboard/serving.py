"""Runs the real commands, each in a process of its own."""

import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

SSTQR = [sys.executable, "-c", "from dashboard.cli import main; main()"]


def sstqr(*arguments):
    command = [*SSTQR, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300)


@contextmanager
def serving(*command):
    """Yield the server's address. Afterwards, fail if it logged an exception."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log")
        with log.open("wb") as sink:
            command = [*map(str, command), "--port", str(port)]
            server = subprocess.Popen(command, stdout=sink, stderr=sink)
        try:
            deadline = time.monotonic() + 120
            while not _listens(port):
                assert server.poll() is None, log.read_text("utf-8")
                assert time.monotonic() < deadline, log.read_text("utf-8")
                time.sleep(0.2)
            yield f"http://localhost:{port}"
        finally:
            server.terminate()
            server.wait()
        assert "Traceback" not in log.read_text("utf-8"), log.read_text("utf-8")


def _listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
