"""Set up a private environment in ``.venv``, then run SSTQR or its tests.

python run.py                     open the dashboard
python run.py test [...]          run the tests; the rest goes to pytest
python run.py test --quick [...]  the same, without the slow tests
python run.py COMMAND ...         run any ``sstqr`` command
"""

import argparse
import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
# One more worker than a small machine has cores, since browser tests spend much time waiting.
SHARED_OUT = ["-n", "3", "--dist", "worksteal"]


def install(extras: str) -> None:
    """Install the project, unless this ``pyproject.toml`` is already installed from here."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / f"installed{extras}"
    if stamp.exists() and stamp.read_text("ascii") == wanted:
        return
    print(f"Installing into {ENVIRONMENT}. This takes a few minutes, once.", file=sys.stderr)
    try:
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
        pip = [str(PROGRAMS / "python"), "-m", "pip", "--disable-pip-version-check"]
        subprocess.run([*pip, "install", "-q", "-e", f".{extras}"], cwd=ROOT, check=True)
    except subprocess.CalledProcessError:
        sys.exit("The installation failed. Fix the cause given above, and run this again.")
    for done in (stamp, ENVIRONMENT / "installed"):
        done.write_text(wanted, "ascii")


def hand_over(program: str, arguments: list[str]) -> int:
    command = [str(PROGRAMS / program), *arguments]
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the child to handle.
    return subprocess.call(command)


def for_pytest(arguments: list[str]) -> list[str]:
    """Turn ``--quick`` into a choice of markers, and pass the rest on."""
    if "--quick" not in arguments:
        return arguments
    parser = argparse.ArgumentParser("run.py test", add_help=False, allow_abbrev=False)
    parser.add_argument("--quick", action="store_true")
    # pytest heeds only the last -m, so the caller's must be joined to ours.
    parser.add_argument("-m", dest="markers")
    ours, rest = parser.parse_known_args(arguments)
    return ["-m", f"({ours.markers}) and not slow" if ours.markers else "not slow", *rest]


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("SSTQR needs Python 3.11 or newer.")
    if arguments[:1] == ["test"]:
        install("[dev]")
        os.chdir(ROOT)
        return hand_over("python", ["-m", "pytest", *SHARED_OUT, *for_pytest(arguments[1:])])
    install("")
    if not arguments or (arguments[0].startswith("-") and arguments[0] != "--help"):
        arguments = ["serve", *arguments]
    return hand_over("sstqr", arguments)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
