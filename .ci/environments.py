"""The ways a user installs the project, each into a new environment. `installs.py` checks them."""

import json
import os
import re
import subprocess
import tomllib
from abc import ABC, abstractmethod
from pathlib import Path

RESOLUTIONS = {"newest": "highest", "minimums": "lowest-direct"}
CONDA_FORGE = ["--override-channels", "--channel", "conda-forge"]
# File modes do not stop root, but a mount does. This one is seen by the command alone.
READ_ONLY = ["unshare", "-rm", "sh", "-c", 'mount --bind -o ro "$0" "$0" && exec "$@"']
# These variables would lead a program to the caller's own code, caches or settings.
NOT_INHERITED = ("PYTHON", "XDG_", "NUMBA_", "MPL", "SSTQR_")

Word = str | Path


def run(*command: Word, **options: object) -> str:
    return subprocess.check_output(command, encoding="utf-8", timeout=1800, **options)


class Environment(ABC):
    """A new environment, with an empty home folder and an empty folder to work in."""

    def __init__(self, clone: Path, folder: Path, *, read_only: bool) -> None:
        self.clone, self.work, self.place = clone, folder / "work", folder / "installed"
        self.root, self.home = self.place / "environment", self.place / "home"
        self.programs = self.root / ("Scripts" if os.name == "nt" else "bin")
        self.wrapper = [*READ_ONLY, self.place] if read_only else []
        self.variables = {
            name: value for name, value in os.environ.items() if not name.startswith(NOT_INHERITED)
        }
        self.home.mkdir(parents=True)
        self.work.mkdir()

    @abstractmethod
    def install(self) -> None:
        """Create the environment, with the project in it."""

    def pip(self, verb: str, *arguments: Word) -> str:
        return run("uv", "pip", verb, "-q", "--python", self.root, *arguments)

    def versions(self) -> list[str]:
        """Of our direct dependencies, each as ``name==version``."""
        project = tomllib.loads((self.clone / "pyproject.toml").read_text("utf-8"))["project"]
        names = {re.match(r"[\w-]+", each)[0] for each in project["dependencies"]}
        lines = self.pip("list", "--format", "freeze").splitlines()
        return [line for line in lines if line.partition("==")[0] in names]

    def start(self, program: str, *arguments: Word, **options: object) -> subprocess.Popen:
        command = [*self.wrapper, self.programs / program, *arguments]
        variables = self.variables | {
            "HOME": str(self.home),
            "SSTQR_CACHE_DIR": str(self.home / "downloads"),
            "SSTQR_BASE_URL": "no-server-in-tests",
        }
        return subprocess.Popen(command, cwd=self.work, env=variables, **options)


class PipEnvironment(Environment):
    """Everything from PyPI, at the newest versions or at our minimums."""

    def __init__(
        self, clone: Path, folder: Path, *, python: str, versions: str, read_only: bool
    ) -> None:
        super().__init__(clone, folder, read_only=read_only)
        self.python, self.resolution = python, RESOLUTIONS[versions]

    def install(self) -> None:
        """From the git URL and then from the wheel, which must leave the same files."""
        run("uv", "venv", "-q", "--python", self.python, self.root)
        # uv holds to the minimums only of what it is asked for directly.
        wanted = ["-r", self.clone / "pyproject.toml", "--only-binary", ":all:"]
        self.pip("install", *wanted, "--resolution", self.resolution)
        self.pip("install", f"git+{self.clone.as_uri()}")
        from_git = self._file_hashes()
        run("uv", "build", "-q", "--out-dir", built := self.place / "built", self.clone)
        self.pip("install", "--reinstall-package", "sstqr", *built.glob("*.whl"))
        if not from_git or from_git != self._file_hashes():
            raise RuntimeError("The git URL and the wheel install different files.")

    def _file_hashes(self) -> set[str]:
        (record,) = self.root.rglob("sstqr-*.dist-info/RECORD")
        return {line for line in record.read_text("utf-8").splitlines() if "dist-info" not in line}


class CondaEnvironment(Environment):
    """What ``environment.yml`` asks for, from conda-forge as far as the channel has it."""

    def install(self) -> None:
        # The file's last step, `pip install -e .`, makes the clone a part of the installation.
        run("git", "clone", "-q", self.clone, source := self.place / "source")
        _leave_to_pip_what_the_channel_lacks(file := source / "environment.yml")
        create = ["micromamba", "create", "-q", "-y", "--prefix", self.root, *CONDA_FORGE]
        run(*create, "--file", file, cwd=source, env=self.variables)
        # Activation tells GDAL and PROJ where their data is.
        activated = ["micromamba", "run", "--prefix", self.root, "python", "-c"]
        code = "import json, os; print(json.dumps(dict(os.environ)))"
        self.variables = json.loads(run(*activated, code, env=self.variables))
        print(run(self.programs / "python", "--version"), end="")
        print("Installed by pip:", *self._installed_by_pip())

    def _installed_by_pip(self) -> list[str]:
        notes = {note.resolve() for note in self.root.rglob("site-packages/*.dist-info/INSTALLER")}
        return sorted(note.parent.stem for note in notes if note.read_text("utf-8") == "pip\n")


def _leave_to_pip_what_the_channel_lacks(file: Path) -> None:
    """Drop those lines. pip then supplies them, since ``pyproject.toml`` has the same minimums."""
    text = file.read_text("utf-8")
    wanted = re.findall(r"^  - (\S*[^\s:])$", text.partition("dependencies:")[2], re.MULTILINE)
    lacking = [each for each in wanted if not _is_on_conda_forge(each)]
    print("conda-forge lacks:", *lacking or ["nothing"], flush=True)
    for each in lacking:
        text = text.replace(f"  - {each}\n", "")
    file.write_text(text, "utf-8")


def _is_on_conda_forge(requirement: str) -> bool:
    found = json.loads(run("micromamba", "search", "--json", *CONDA_FORGE, requirement))
    return bool(found["result"]["pkgs"])
