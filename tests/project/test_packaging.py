"""The wheel, built from the sdist and run outside the checkout. `.ci/installs.py` goes further."""

import os
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parents[2]
ENTRY_POINT = """
import os, dashboard, sstqr_core
from importlib.metadata import distribution

sstqr = distribution("sstqr")
for path in (dashboard.__file__, sstqr_core.__file__, str(sstqr.locate_file("dashboard"))):
    assert path.startswith(os.environ["PYTHONPATH"]), path
sstqr.entry_points["sstqr"].load()()
"""


def build(kind, source, folder):
    command = [sys.executable, "-m", "hatchling", "build", "-t", kind, "-d", folder / kind]
    subprocess.run(command, cwd=source, check=True)
    (built,) = (folder / kind).iterdir()
    return built


def files_in(folder, pattern="*"):
    paths = (path for path in folder.rglob(pattern) if "__pycache__" not in path.parts)
    return {path.relative_to(folder) for path in paths if path.is_file()}


@pytest.mark.slow
def test_the_wheel_holds_what_it_needs_and_runs_with_no_cache_to_write(tmp_path):
    with tarfile.open(build("sdist", ROOT, tmp_path)) as sdist:
        sdist.extractall(tmp_path / "source", filter="data")
    (source,) = (tmp_path / "source").iterdir()
    with zipfile.ZipFile(build("wheel", source, tmp_path)) as wheel:
        wheel.extractall(site := tmp_path / "site")

    top_level = {path.name for path in site.iterdir() if path.suffix != ".dist-info"}
    assert top_level == {"dashboard", "sstqr_core"}
    data = files_in(ROOT / "data") - files_in(ROOT / "data", "*.py")
    library = files_in(ROOT / "sstqr_core") | {Path("_data", path) for path in data}
    assert files_in(site / "sstqr_core") == library | {Path("py.typed")}
    assert files_in(site / "dashboard") == files_in(ROOT / "dashboard")

    # A file in the place of a folder stops even root from writing there.
    for folder in {path.parent for path in site.rglob("*.py")}:
        (folder / "__pycache__").touch()
    (blocked := tmp_path / "blocked").touch()
    homes = ["HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "NUMBA_CACHE_DIR", "SSTQR_CACHE_DIR"]
    environment = os.environ | dict.fromkeys(homes, str(blocked)) | {"PYTHONPATH": str(site)}
    export = ["export", "california-8h-4th-2015-2024", "--view", "threshold", "-o", "map.csv"]
    command = [sys.executable, "-c", ENTRY_POINT, *export]
    subprocess.run(command, cwd=tmp_path, env=environment, check=True)
    chances = pd.read_csv(tmp_path / "map.csv").threshold_tau
    assert 0 <= chances.min() < 0.1 and 0.9 < chances.max() <= 1
