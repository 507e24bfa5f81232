"""The manual's examples run, on made-up files, and its flags and links exist."""

import json
import re
import shlex
import sys
from functools import partial
from pathlib import Path
from string import Template

import httpx
import pandas as pd
import pytest
import typer

from dashboard.cli import app
from dashboard.serving.credentials import read_credentials
from dashboard.session.tours import read_tour
from sstqr_core import read_observations
from tests.dashboard.servers import APP, SSTQR, started
from tests.epa_server import annual_zip, epa_server
from tests.networks import ohio_network
from tests.project.manual import PAGES, ROOT, blocks_of

# These install software or need root. The notebook's page is run in Jupyter.
NOT_RUN = ("python3 ", "python .ci/", "pip ", "apt-get ", "docker ", "echo ", "chmod ", "cp ")
RUN_ELSEWHERE = ("notebooks.md",)
MARKS = {"deployment.md": pytest.mark.smoke, "exporting.md": pytest.mark.lengthy}
SECRETS = dict.fromkeys(("SECRET", "CLIENT_ID", "CLIENT_SECRET", "KEY"), "A" * 43 + "=")
OF_OTHER_PROGRAMS = re.compile(
    r"--(oauth-.*|plugins|liveness|use-xheaders|cookie-secret|reuse-sessions|init|now|no-deps"
    r"|versions|pytest|visitors|pause|tracts|help|conda|quick|folds|peers|methods|released|freak-repeats)"
)


def named(pages):
    return pytest.mark.parametrize(
        "page", list(pages), ids=lambda page: str(page.relative_to(ROOT))
    )


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """With every file that an example starts from, and a stand-in for EPA."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SSTQR_CACHE_DIR", str(tmp_path / "cache"))
    in_california = partial(annual_zip, state=6, moved=(-37, -3.5), hours=(8, 1))
    for year in (2020, 2021):
        Path(f"annual_conc_by_monitor_{year}.zip").write_bytes(in_california(year))
    ohio_network().to_csv("ozone.csv", index=False)
    Path("points.csv").write_text("lon,lat,year\n-83,40,2015\n", "utf-8")
    Path("users.json").write_text('{"ana": "a long password"}', "utf-8")
    days = pd.date_range("2020-01-01", "2020-12-31")
    readings = {"Ort": "Berg", "X": 9.2, "Y": 48.8, "Tag": days, "Wert": 60 + days.day}
    pd.DataFrame(readings).to_excel("messnetz.xlsx", index=False)
    with epa_server(in_california) as epa:
        monkeypatch.setenv("SSTQR_BASE_URL", epa.url)
        yield tmp_path


def run_command(line):
    words = []
    for word in shlex.split(Template(line).substitute(SECRETS), comments=True):
        words += sorted(map(str, Path().glob(word))) if "*" in word else [word]
    program, *words = [{"0.0.0.0": "127.0.0.1", "dashboard/app.py": APP}.get(w, w) for w in words]
    assert program in ("sstqr", "panel"), f"neither run nor excused: {line}"
    if words[0] != "serve":
        assert not app(words, standalone_mode=False)
        assert "-o" not in words or Path(words[words.index("-o") + 1]).stat().st_size
    elif program == "sstqr":
        with started(*SSTQR, *words, "--no-browser") as server:
            assert "<title>SSTQR" in httpx.get(server.url, timeout=60).text
    else:
        with started(sys.executable, "-m", "panel", *words) as server:
            assert_asks_for_a_login(f"{server.url}/ozone", "--oauth-provider" in words)


def assert_asks_for_a_login(url, is_oauth):
    assert httpx.get(f"{url}/app").headers["location"].startswith("./login")
    login = httpx.get(f"{url}/login")
    if is_oauth:  # The redirect is not followed.
        assert login.headers["location"].startswith("https://git.example.org/oauth/authorize")
    else:
        assert "<title>SSTQR" in login.text
    assert "https://" not in httpx.get(f"{url}/logout").text


@named(
    pytest.param(page, marks=MARKS.get(page.name, ()))
    for page in PAGES
    if blocks_of(page) and page.name not in RUN_ELSEWHERE
)
@pytest.mark.slow
def test_the_examples_run(page, folder):
    for language, text in blocks_of(page):
        (example := folder / "example").write_text(text, "utf-8")
        if language == "python":
            exec(text, {})
        elif language == "csv":
            assert len(read_observations(example)) == text.count("\n") - 1
        elif language == "json" and "views" in json.loads(text):
            assert read_tour(page.name, text).views
        elif language == "json":
            assert read_credentials(example)
        elif language != "text":
            assert language == "sh"
            for line in text.replace("\\\n", " ").splitlines():
                if not line.startswith(NOT_RUN):
                    run_command(line)


def flags_of(command):
    own = {flag for each in command.params for flag in each.opts if flag.startswith("--")}
    return own.union(*map(flags_of, getattr(command, "commands", {}).values()))


def test_the_manual_names_every_flag_and_no_other():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    written = set(re.findall(r"(?<![\w-])--[a-z][a-z-]*", text))
    actual = flags_of(typer.main.get_command(app))
    assert actual - written == set()
    assert {flag for flag in written - actual if not OF_OTHER_PROGRAMS.fullmatch(flag)} == set()


@named(PAGES)
def test_every_link_leads_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / (target or page.name)
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]


def test_the_readme_leads_to_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page for page in PAGES[1:] if page.relative_to(ROOT).as_posix() not in readme] == []
