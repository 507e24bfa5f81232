"""Fitting in the page, in Chromium."""

import sys
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect

from sstqr_core import open_posterior
from sstqr_core.posterior import draws_of, tree_of
from tests.dashboard.conftest import MARKUP
from tests.dashboard.servers import PANEL_SERVE, SSTQR, serving
from tests.epa_server import epa_server
from tests.networks import ohio_network

pytestmark = pytest.mark.browser
SLOW = {"timeout": 180_000}


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    """The server's temporary folder."""
    folder = tmp_path / "temporary"
    folder.mkdir()
    for name in ("TMPDIR", "TEMP"):
        monkeypatch.setenv(name, str(folder))
    monkeypatch.setenv("SSTQR_CACHE_DIR", str(tmp_path / "cache"))
    return folder


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def choose(page, name, files):
    with page.expect_file_chooser() as chooser:
        button(page, name).click()
    chooser.value.set_files(files)


def file_of(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def test_own_files_are_fitted_saved_and_opened_under_plain_panel_serve(visit, temporary):
    rows = ohio_network().assign(name=MARKUP).rename(columns={"value": "Kanal"})
    rows.loc[0, "Kanal"] = None
    files = [
        file_of(f"{MARKUP}{index}.csv", part.to_csv(index=False).encode())
        for index, part in rows.groupby(rows.year > 2010)
    ]
    flags = ["--websocket-max-message-size", 1_000_000]
    flags += ["--unused-session-lifetime", 5000, "--check-unused-sessions", 500]
    with serving(*PANEL_SERVE, *flags) as url:
        page = visit(f"{url}/app").page
        button(page, "Fit your data").click()
        failure, menu = page.get_by_role("alert"), page.get_by_label("Period", exact=True)
        choose(page, "Choose files", files)
        expect(failure).to_contain_text(f"{MARKUP}False.csv has no column value")
        expect(button(page, "Fit")).to_be_disabled()
        assert [path for path in temporary.rglob("*") if "img" in path.name] == []

        page.get_by_label("Column names").fill("value=Kanal")
        page.keyboard.press("Enter")
        expect(page.get_by_label("What was read")).to_contain_text("299 values at 30 sites")
        expect(page.get_by_label("What was read")).to_contain_text("Dropped 1:")
        page.get_by_label("Trend", exact=True).select_option("straight")
        page.get_by_text("More options of this model").click()
        page.get_by_label("Seed").fill("7")
        expect(page.get_by_label("Sweeps")).to_be_hidden()
        button(page, "Fit").click()
        expect(page.get_by_role("img", name="Residual map")).to_be_visible(**SLOW)
        expect(page.locator(".residuals circle")).to_have_count(30)
        expect(page.locator(".residuals title").first).to_contain_text(MARKUP)
        expect(page.get_by_text("In-sample flatters")).to_be_visible()
        expect(menu).to_contain_text("Your fit 1")
        button(page, "Check on held-out monitors").click()
        expect(page.get_by_text("The model was refitted")).to_contain_text("of 299 values", **SLOW)

        with page.expect_download() as download:
            button(page, "Download the posterior").click()
        saved = Path(download.value.path())
        posterior = open_posterior(saved)
        assert MARKUP in posterior.source
        assert (tree_of(posterior).attrs["seed"], draws_of(posterior).time.bends) == (7, False)
        assert posterior.slope(-83, 40.4).mean() == pytest.approx(-1, abs=0.3)

        other = visit(f"{url}/app?dataset={menu.input_value()}").page
        expect(other.get_by_text("stays in its own browser tab")).to_be_visible()
        expect(other.get_by_label("Period", exact=True)).not_to_contain_text("Your fit")
        button(other, "Diagnostics").click()
        expect(other.get_by_text("The model was refitted")).to_contain_text("of 39,451 values")
        other.close()

        button(page, "Fit your data").click()
        opened = menu.input_value()
        choose(page, "Open a posterior file", file_of("cut.nc", saved.read_bytes()[:5000]))
        expect(failure).to_contain_text("cut.nc is damaged or cut short")
        expect(menu).to_have_value(opened)
        expect(button(page, "Fit")).to_be_enabled()
        assert saved.stat().st_size > 5e6
        choose(page, "Open a posterior file", saved)
        expect(menu).not_to_have_value(opened, **SLOW)
        expect(page.get_by_role("img", name="Residual map")).to_be_visible()

        assert list(temporary.glob("sstqr-*/**/*.nc"))
        page.close()
        deadline = time.monotonic() + 30
        while [each for each in temporary.glob("sstqr-*") if "kept" not in each.name]:
            assert time.monotonic() < deadline, "the visitor's uploads outlived the page"
            time.sleep(0.2)


@pytest.mark.lengthy
def test_other_sources_cancelling_and_convergence(
    visit, temporary, monkeypatch, colorado, network, tmp_path
):
    network.to_csv(given := tmp_path / "given.csv", index=False)
    with epa_server() as epa:
        monkeypatch.setenv("SSTQR_BASE_URL", epa.url)
        with serving(*SSTQR, "serve", colorado, "--data", given, "--no-browser") as url:
            visitor = visit(url)
            page = visitor.page
            button(page, "Diagnostics").click()
            expect(page.get_by_role("columnheader", name="R-hat, median")).to_be_visible()
            expect(page.get_by_text("Not everywhere.")).to_be_visible()

            button(page, "Fit your data").click()
            account = page.get_by_label("What was read")
            page.get_by_label("This server’s files").check()
            expect(account).to_contain_text("144 values at 18 sites")

            page.get_by_label("US EPA’s files").check()
            page.locator("#years").fill("2010-2012")
            expect(button(page, "Fit")).to_be_disabled()
            assert epa.requests == []
            epa.faults.append(404)
            button(page, "Download from EPA").click()
            expect(page.get_by_role("alert")).to_contain_text("no such file (404)")
            button(page, "Download from EPA").click()
            expect(account).to_contain_text("90 values at 30 sites")

            page.get_by_label("A simulated network").check()
            expect(account).to_contain_text("Simulated data: these are not measurements")
            page.get_by_label("Model", exact=True).select_option("paper")
            expect(page.get_by_label("Sampler")).to_have_value("")
            button(page, "Fit").click()
            expect(page.get_by_text(" left").filter(has_text="%")).to_be_visible(**SLOW)
            button(page, "Map").click()
            visitor.show("Slope")
            button(page, "Fit your data").click()
            button(page, "Cancel").click()
            expect(button(page, "Fit")).to_be_enabled()
            expect(page.get_by_label("Period", exact=True)).to_have_value("colorado")
    if sys.platform != "win32":  # There, a server cannot be asked to stop.
        assert list(temporary.glob("sstqr-*/*")) == []
