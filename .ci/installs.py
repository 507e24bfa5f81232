"""Install the last commit as a user would, outside the checkout, and run its main job.

    python .ci/installs.py python3.11 python3.12 python3.13

Each interpreter is tried with the newest dependencies that it resolves and with our stated
minimums, one after another. It needs git, uv and Chromium on the PATH.
"""

import argparse
import os
import re
import shlex
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RESOLUTIONS = {"newest": "highest", "minimums": "lowest-direct"}
# File modes do not stop root, but a mount does. This one is seen by the command alone.
READ_ONLY = ["unshare", "-rm", "sh", "-c", 'mount --bind -o ro "$0" "$0" && exec "$@"']

Word = str | Path


def run(*command: Word, **options: object) -> str:
    return subprocess.check_output(command, encoding="utf-8", timeout=1800, **options)


class Installation:
    """A new environment, with an empty home folder and an empty folder to work in."""

    def __init__(self, clone: Path, folder: Path, python: str, *, read_only: bool) -> None:
        self.clone, self.work, self.place = clone, folder / "work", folder / "installed"
        self.programs = self.place / "venv" / ("Scripts" if os.name == "nt" else "bin")
        self.prefix = [*READ_ONLY, self.place] if read_only else []
        home = self.place / "home"
        home.mkdir(parents=True)
        self.work.mkdir()
        ours = ("PYTHON", "XDG_", "NUMBA_", "MPL", "SSTQR_")
        self.variables = {
            name: value for name, value in os.environ.items() if not name.startswith(ours)
        } | {
            "HOME": str(home),
            "SSTQR_CACHE_DIR": str(home / "downloads"),
            "SSTQR_BASE_URL": "no-server-in-tests",
        }
        run("uv", "venv", "-q", "--python", python, self.programs.parent)

    def pip(self, verb: str, *arguments: Word) -> str:
        return run("uv", "pip", verb, "--python", self.programs.parent, *arguments)

    def install(self, wheel: Path, versions: str) -> None:
        """From the git URL and then from the wheel, which must leave the same files."""
        # uv holds to the minimums only of what it is asked for directly.
        wanted = ["-q", "-r", self.clone / "pyproject.toml", "--only-binary", ":all:"]
        self.pip("install", *wanted, "--resolution", RESOLUTIONS[versions])
        self.pip("install", "-q", f"git+{self.clone.as_uri()}")
        from_git = self._file_hashes()
        self.pip("install", "-q", "--reinstall-package", "sstqr", wheel)
        if not from_git or from_git != self._file_hashes():
            raise RuntimeError("The git URL and the wheel install different files.")

    def _file_hashes(self) -> set[str]:
        (record,) = self.place.rglob("sstqr-*.dist-info/RECORD")
        return {line for line in record.read_text("utf-8").splitlines() if "dist-info" not in line}

    def versions(self) -> str:
        project = tomllib.loads((self.clone / "pyproject.toml").read_text("utf-8"))["project"]
        names = {re.match(r"[\w-]+", each)[0] for each in project["dependencies"]}
        lines = self.pip("freeze").splitlines()
        return " ".join(line for line in lines if line.partition("==")[0] in names)

    def start(self, program: str, *arguments: Word, **options: object) -> subprocess.Popen:
        command = [*self.prefix, self.programs / program, *arguments]
        return subprocess.Popen(command, cwd=self.work, env=self.variables, **options)

    def run_main_job(self, port: int) -> None:
        if self.start("python", self.clone / ".ci" / "main_job.py").wait():
            raise RuntimeError("The main job failed.")
        with self._serving(port):
            visitor = ["uv", "run", "-q", "--no-project", "--with", "playwright", "python"]
            environment = os.environ | {"PYTHONPATH": str(self.clone)}
            script = self.clone / ".ci" / "draw_map.py"
            run(*visitor, script, f"http://localhost:{port}/", cwd=self.work, env=environment)

    @contextmanager
    def _serving(self, port: int) -> Iterator[None]:
        if _listens(port):
            raise RuntimeError(f"Port {port} is in use. Choose another with --port.")
        log = self.work / "server.log"
        with log.open("wb") as sink:
            arguments = ["serve", "calibrated.nc", "--no-browser", "--port", str(port)]
            server = self.start("sstqr", *arguments, stdout=sink, stderr=sink)
        try:
            deadline = time.monotonic() + 300
            while not _listens(port):
                if server.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError("The server did not start.")
                time.sleep(0.5)
            yield
        finally:
            server.terminate()
            server.wait()
            print(log.read_text("utf-8"), end="", flush=True)
        if "Traceback" in log.read_text("utf-8"):
            raise RuntimeError("The server logged an exception.")

    def run_tests(self, arguments: list[str]) -> None:
        """The clone's tests, on these versions of the dependencies."""
        (pins := self.work / "pins.txt").write_text(self.versions().replace(" ", "\n"), "utf-8")
        self.pip("install", "-q", "-c", pins, "-e", f"{self.clone}[dev]")
        pytest = [self.programs / "python", "-m", "pytest", *arguments]
        subprocess.run(pytest, cwd=self.clone, check=True)


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("pythons", nargs="+", help="interpreters, by name or path")
    add("--versions", choices=RESOLUTIONS, help="only these versions of the dependencies")
    add("--read-only", action="store_true", help="mount the install and HOME read-only (Linux)")
    add("--pytest", metavar="ARGUMENTS", help='then run the tests, as in --pytest="-n 2"')
    add("--port", type=int, default=6100, help="for the server (%(default)s)")
    for program in ("git", "uv"):
        if not shutil.which(program):
            parser.error(f"put {program} on the PATH")
    return parser.parse_args()


def main() -> int:
    options, verdicts = read_options(), []
    versions_to_try = [options.versions] if options.versions else RESOLUTIONS
    with tempfile.TemporaryDirectory(prefix="installs-") as scratch:
        clone = Path(scratch, "clone")
        run("git", "clone", "-q", ROOT, clone)
        print("Commit", run("git", "log", "-1", "--oneline", cwd=clone), end="")
        run("uv", "build", "-q", "--out-dir", scratch, clone)
        (wheel,) = Path(scratch).glob("*.whl")
        for python, versions in product(options.pythons, versions_to_try):
            name = f"{run(python, '--version').strip()}, {versions}"
            print(f"\n== {name}", flush=True)
            began, verdict = time.monotonic(), "passed"
            with tempfile.TemporaryDirectory(dir=scratch) as folder:
                try:
                    cell = Installation(clone, Path(folder), python, read_only=options.read_only)
                    cell.install(wheel, versions)
                    print(cell.versions(), flush=True)
                    cell.run_main_job(options.port)
                    if options.pytest is not None:
                        cell.run_tests(shlex.split(options.pytest))
                except (subprocess.SubprocessError, RuntimeError) as error:
                    print(error)
                    verdict = "FAILED"
            verdicts.append(f"{verdict}  {name}, in {time.monotonic() - began:.0f} s")
            print(verdicts[-1], flush=True)
    print("", *verdicts, sep="\n")
    return any(verdict.startswith("FAILED") for verdict in verdicts)


if __name__ == "__main__":
    sys.exit(main())
