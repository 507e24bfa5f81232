import ast
import subprocess
import sys
import tomllib
from pathlib import Path

import sstqr_core

ROOT = Path(__file__).parent.parent


def test_environment_file_lists_the_same_dependencies():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lines = (ROOT / "environment.yml").read_text().splitlines()
    listed = {line.removeprefix("  - ") for line in lines if ">=" in line}
    assert listed == {*project["dependencies"], "python" + project["requires-python"]}


def test_the_library_imports_nothing_of_the_page():
    imported = set()
    for path in (ROOT / "sstqr_core").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.module:
                imported.add(node.module.split(".")[0])
    assert "numpy" in imported
    assert not imported & {"dashboard", "panel", "bokeh", "holoviews", "geoviews"}


def test_the_command_line_starts_without_the_scientific_stack():
    script = "import sys, dashboard.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"numpy", "pandas", "panel"} & set(loaded)


def test_every_public_name_resolves_and_is_documented():
    assert all(getattr(sstqr_core, name).__doc__ for name in sstqr_core.__all__)
