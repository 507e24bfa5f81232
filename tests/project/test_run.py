"""What ``run.py`` installs and hands over to, for each command line."""

import shlex
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def launch(monkeypatch, tmp_path):
    """Gives the extras that would be installed, and the command that would then be run."""
    spec = spec_from_file_location("run", ROOT / "run.py")
    spec.loader.exec_module(script := module_from_spec(spec))
    installed = []
    script.install = installed.append
    script.hand_over = lambda program, arguments: [program, *arguments]
    script.SHARED_OUT = ["-n", "3"]
    monkeypatch.chdir(tmp_path)

    def run(line):
        command = script.main(shlex.split(line))
        return *installed, command

    return run


@pytest.mark.parametrize(
    ("given", "passed_on"),
    [
        ("", ""),
        ("-m slow -x tests/cli", "-m slow -x tests/cli"),
        ("--quick", "-m 'not slow'"),
        ("-x --quick -k 'map or tour' tests/cli", "-m 'not slow' -x -k 'map or tour' tests/cli"),
        ("--quick --maxfail=2 -q -h", "-m 'not slow' --maxfail=2 -q -h"),
        ("--quick -m 'browser or smoke'", "-m '(browser or smoke) and not slow'"),
        ("-mbrowser --quick -n 0", "-m '(browser) and not slow' -n 0"),
        ("--quick -m ''", "-m 'not slow'"),
    ],
)
def test_only_quick_leaves_tests_out_and_the_rest_goes_to_pytest(launch, given, passed_on):
    assert launch(f"test {given}") == ("[dev]", shlex.split(f"python -m pytest -n 3 {passed_on}"))
    assert Path.cwd().samefile(ROOT)


@pytest.mark.parametrize(
    ("given", "passed_on"),
    [
        ("", "serve"),
        ("--port 5007", "serve --port 5007"),
        ("--help", "--help"),
        ("fit test --quick", "fit test --quick"),
    ],
)
def test_anything_else_goes_to_sstqr_in_the_callers_folder(launch, tmp_path, given, passed_on):
    assert launch(given) == ("", ["sstqr", *passed_on.split()])
    assert Path.cwd().samefile(tmp_path)
