"""Install the last commit as a user would, outside the checkout, and run its main job.

    python .ci/installs.py python3.11 python3.12 python3.13
    python .ci/installs.py --conda

Each interpreter is tried with the newest dependencies that it resolves and with our stated
minimums, one after another. It needs git, uv and Chromium on the PATH, and micromamba for --conda.
"""

import argparse
import os
import shlex
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import product
from pathlib import Path

from environments import RESOLUTIONS, CondaEnvironment, Environment, PipEnvironment, run

ROOT = Path(__file__).resolve().parent.parent


def run_main_job(installed: Environment, port: int) -> None:
    scripts = installed.clone / ".ci"
    if installed.start("python", scripts / "main_job.py").wait():
        raise RuntimeError("The main job failed.")
    with _serving(installed, port):
        python = ["uv", "run", "-q", "--no-project", "--with", "playwright", "python"]
        variables = os.environ | {"PYTHONPATH": str(installed.clone)}
        address = f"http://localhost:{port}/"
        run(*python, scripts / "draw_map.py", address, cwd=installed.work, env=variables)


@contextmanager
def _serving(installed: Environment, port: int) -> Iterator[None]:
    if _listens(port):
        raise RuntimeError(f"Port {port} is in use. Choose another with --port.")
    log = installed.work / "server.log"
    with log.open("wb") as sink:
        arguments = ["serve", "calibrated.nc", "--no-browser", "--port", str(port)]
        server = installed.start("sstqr", *arguments, stdout=sink, stderr=sink)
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


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def run_tests(installed: Environment, arguments: list[str]) -> None:
    """The clone's tests, on these versions of the dependencies."""
    (pins := installed.work / "pins.txt").write_text("\n".join(installed.versions()), "utf-8")
    installed.pip("install", "-c", pins, "-e", f"{installed.clone}[dev]")
    variables = os.environ | installed.variables
    pytest = [installed.programs / "python", "-m", "pytest", *arguments]
    subprocess.run(pytest, cwd=installed.clone, env=variables, check=True)


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("pythons", nargs="*", help="interpreters, by name or path")
    add("--conda", action="store_true", help="create environment.yml with micromamba")
    add("--versions", choices=RESOLUTIONS, help="give the interpreters only these dependencies")
    add("--read-only", action="store_true", help="mount the install and HOME read-only (Linux)")
    add("--pytest", metavar="ARGUMENTS", help='then run the tests, as in --pytest="-n 2"')
    add("--port", type=int, default=6100, help="for the server (%(default)s)")
    options = parser.parse_args()
    if not options.pythons and not options.conda:
        parser.error("name an interpreter, or give --conda")
    if options.versions and not options.pythons:
        parser.error("--versions needs an interpreter, since conda chooses its own versions")
    for program in ("git", "uv", *(["micromamba"] if options.conda else [])):
        if not shutil.which(program):
            parser.error(f"put {program} on the PATH")
    return options


def chosen(options: argparse.Namespace) -> Iterator[tuple[str, Callable[..., Environment]]]:
    """The name and the maker of each environment to try."""
    versions_to_try = [options.versions] if options.versions else RESOLUTIONS
    for python, versions in product(options.pythons, versions_to_try):
        name = f"{run(python, '--version').strip()}, {versions}"
        yield name, partial(PipEnvironment, python=python, versions=versions)
    if options.conda:
        yield "environment.yml", CondaEnvironment


def main() -> int:
    options, verdicts = read_options(), []
    with tempfile.TemporaryDirectory(prefix="installs-") as scratch:
        clone = Path(scratch, "clone")
        run("git", "clone", "-q", ROOT, clone)
        print("Commit", run("git", "log", "-1", "--oneline", cwd=clone), end="")
        for name, make in chosen(options):
            print(f"\n== {name}", flush=True)
            began, verdict = time.monotonic(), "passed"
            with tempfile.TemporaryDirectory(dir=scratch) as folder:
                try:
                    environment = make(clone, Path(folder), read_only=options.read_only)
                    environment.install()
                    print(*environment.versions(), flush=True)
                    run_main_job(environment, options.port)
                    if options.pytest is not None:
                        run_tests(environment, shlex.split(options.pytest))
                except (subprocess.SubprocessError, RuntimeError) as error:
                    print(error)
                    verdict = "FAILED"
            verdicts.append(f"{verdict}  {name}, in {time.monotonic() - began:.0f} s")
            print(verdicts[-1], flush=True)
    print("", *verdicts, sep="\n")
    return any(verdict.startswith("FAILED") for verdict in verdicts)


if __name__ == "__main__":
    sys.exit(main())
