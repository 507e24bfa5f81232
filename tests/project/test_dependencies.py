import ast
import os
import re
import subprocess
import sys
import tomllib
from functools import partial
from pathlib import Path

import pytest

import sstqr_core
from sstqr_core.scheduling.tasks import Workers
from tests.dashboard.servers import SSTQR

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
# On conda-forge the plain names add Qt, a cluster and Datashader.
CONDA_NAMES = {"dask": "dask-core", "geoviews": "geoviews-core", "matplotlib": "matplotlib-base"}
CONDA_NAMES["tzdata"] = "python-tzdata"
EVERY_HELP = """
import sys
from typer.main import get_command
from dashboard.cli import app

def show_help(command, words):
    assert app([*words, "--help"], prog_name="sstqr", standalone_mode=False) == 0
    for name, inner in getattr(command, "commands", {}).items():
        show_help(inner, [*words, name])

show_help(get_command(app), [])
print(*sys.modules)
"""


def name_of(requirement):
    return re.match(r"[\w-]+", requirement)[0]


def modules_of(requirements):
    return {name_of(each).removeprefix("python-").replace("-", "_") for each in requirements}


def imports_in(*folders):
    """The top-level names, less the standard library's."""
    imported = set()
    for path in (path for folder in folders for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.module:
                imported.add(node.module.split(".")[0])
    return imported - sys.stdlib_module_names


def test_environment_file_lists_the_same_dependencies():
    lines = (ROOT / "environment.yml").read_text("utf-8").partition("dependencies:")[2]
    expected = [
        re.sub(r"^[\w-]+", lambda name: CONDA_NAMES.get(name[0], name[0]), each)
        for each in ["python" + PROJECT["requires-python"], *PROJECT["dependencies"]]
    ]
    by_pip = [each for each in expected if each.startswith("tzfpy")]
    by_conda = [each for each in expected if each not in by_pip]
    assert re.findall(r"- (.+)", lines) == [*by_conda, "pip", "pip:", *by_pip, "-e ."]


def test_the_dependencies_are_exactly_what_is_imported():
    # One is xarray's engine, and the other holds the time zones where the system has none.
    indirect = {"h5netcdf", "tzdata"}
    imported = imports_in("sstqr_core", "dashboard") - {"sstqr_core", "dashboard"}
    assert imported | indirect == modules_of(PROJECT["dependencies"] + EXTRAS["cluster"])


@pytest.mark.parametrize(("folder", "extra"), [("tests", "dev"), ("benchmarks", "benchmark")])
def test_tests_and_benchmarks_need_only_their_own_extra(folder, extra):
    ours = {"sstqr_core", "dashboard", "tests", "benchmarks"}
    declared = modules_of(PROJECT["dependencies"] + EXTRAS[extra])
    assert imports_in(folder) - ours - declared == set()


def test_a_missing_cluster_extra_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(sstqr_core.SSTQRError, match=re.escape('pip install ".[cluster]"')):
        Workers("no-scheduler-in-tests").run([partial(int)], print)


def test_a_missing_benchmark_extra_says_how_to_get_it():
    script = "import sys; sys.modules['playwright'] = None; import benchmarks.page_speed"
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True)
    assert b'pip install -e ".[benchmark]"' in done.stderr and b"Traceback" not in done.stderr


def test_a_study_with_no_cache_to_write_stops_before_any_work(tmp_path):
    (blocked := tmp_path / "blocked").touch()
    with pytest.raises(sstqr_core.SSTQRError, match="--keep-in"):
        Workers(count=0).results([partial(pytest.fail)], print, blocked / "studies")


def test_the_library_imports_nothing_of_the_page():
    imported = imports_in("sstqr_core")
    assert "numpy" in imported
    assert not imported & {"dashboard", "panel", "bokeh"}


def test_every_help_answers_without_the_scientific_stack_in_a_windows_code_page():
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    output = subprocess.check_output([sys.executable, "-c", EVERY_HELP], env=environment)
    *helps, loaded = output.decode("cp1252").splitlines()
    assert any("sstqr study simulation" in line for line in helps)
    light = {"lazy_loader", "platformdirs", "rich", "typer"}
    assert modules_of(PROJECT["dependencies"]) & set(loaded.split()) <= light


def test_results_are_utf8_in_a_windows_code_page(tmp_path):
    (table := tmp_path / "ozone.csv").write_text(
        "site,lon,lat,year,value\nŁódź,19.5,51.8,2010,60\n", "utf-8"
    )
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    assert "Łódź".encode() in subprocess.check_output([*SSTQR, "prepare", table], env=environment)


def test_every_public_name_resolves_and_is_documented():
    assert all(getattr(sstqr_core, name).__doc__ for name in sstqr_core.__all__)
