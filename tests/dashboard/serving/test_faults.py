"""What a visitor sees when the server, the connection, a fit or the disk fails. In Chromium."""

import os
import re
import sys

import psutil
import pytest
from playwright.sync_api import expect

from tests.dashboard.servers import SSTQR, free_port, is_alive, started, until

pytestmark = pytest.mark.browser

# Every path that the server or a job opens, lists, makes or removes goes to a file.
_RECORDER = """
import os, sys
_log = os.open(os.environ["PATHS_LOG"], os.O_WRONLY | os.O_APPEND | os.O_CREAT)
_EVENTS = ("open", "os.", "shutil.", "glob.", "tempfile.", "subprocess.")
record = lambda what: os.write(_log, repr(what).encode())
sys.addaudithook(lambda event, what: event.startswith(_EVENTS) and record(what))
_stat = os.stat
os.stat = lambda path, **more: (record(path), _stat(path, **more))[1]
"""


def start_fit(visitor, model):
    visitor.button("Fit your data").click()
    visitor.page.get_by_label("This server’s files").check()
    visitor.page.get_by_label("Model", exact=True).select_option(model)
    expect(visitor.button("Fit")).to_be_enabled()
    visitor.button("Fit").click()


@pytest.fixture
def serve(colorado, network, tmp_path):
    network.to_csv(data := tmp_path / "data.csv", index=False)
    return [*SSTQR, "serve", colorado, "--no-shipped", "--no-browser", "--data", data]


@pytest.mark.lengthy
def test_a_silent_server_a_lost_one_and_a_restart(visit, serve):
    port = free_port()
    with started(*serve, port=port) as server:
        visitor = visit(server.url)
        page, alert = visitor.page, visitor.page.get_by_role("alert")
        server.process.suspend()
        try:
            visitor.year.press("Home")
            expect(alert).to_contain_text("Waiting for the server")
        finally:
            server.process.resume()
        expect(alert).to_be_hidden()
        visitor.show("Slope")
        visitor.tau.press("End")
        expect(page).to_have_url(re.compile("view=slope&year=2010&tau=0.99"))
        before = visitor.heading.inner_text(), visitor.reading("slope"), visitor.raster_sum()

        start_fit(visitor, "paper")
        expect(page.get_by_text("You can use the map meanwhile")).to_be_visible()
        (job,) = until(server.process.children)
        visitor.button("Map").click()
        expect(page).not_to_have_url(re.compile("tab="))
        server.process.kill()
        expect(alert.last).to_contain_text("connection to the server was lost")
        expect(page.locator("main")).to_have_attribute("inert", "")
        until(lambda: not is_alive(job))

    with started(*serve, "--read-only", port=port):
        with page.expect_navigation():
            visitor.button("Reload").click()
        visitor.wait_until_drawn()
        assert (visitor.heading.inner_text(), visitor.reading("slope")) == before[:2]
        assert visitor.raster_sum() == pytest.approx(before[2], rel=1e-3)
        expect(visitor.button("Tables")).to_be_visible()
        expect(visitor.button("Fit your data")).to_have_count(0)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can limit another process's files")
@pytest.mark.lengthy
def test_a_killed_fit_a_full_disk_and_hostile_names(visit, serve, tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(_RECORDER, "utf-8")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setenv("PATHS_LOG", str(log := tmp_path / "paths"))
    mark = "../zq-marker"
    names = ["dataset", "other_dataset", "view", "site", "region", "pins", "tab", "theme"]
    with started(*serve, "--max-upload-mb", 1) as server:
        visitor = visit(f"{server.url}/?" + "&".join(f"{name}={mark}" for name in names))
        page, alert = visitor.page, visitor.page.get_by_role("alert")
        visitor.button("Fit your data").click()
        for content, words in ((bytes(2_000_000), "limit of 1 MB"), (b"a,b\n1,2", "no column")):
            visitor.upload("Choose files", f"{mark}.csv", content)
            expect(alert).to_contain_text(re.compile(f"zq-marker.*{words}"))
        visitor.upload("Open a posterior file", f"{mark}.nc", b"CDF")
        expect(alert).to_contain_text("zq-marker.nc")

        start_fit(visitor, "calibrated")
        expect(page.get_by_role("img", name="Residual map")).to_be_visible(timeout=180_000)
        assert "data.csv" in log.read_text("utf-8")
        assert "zq-marker" not in log.read_text("utf-8")

        visitor.button("Fit your data").click()
        visitor.button("Fit").click()
        until(server.process.children)[0].kill()
        expect(alert).to_contain_text("was killed before it finished")

        # Larger than the recorder's log, and smaller than the posterior.
        room = log.stat().st_size + 3_000_000
        server.process.rlimit(psutil.RLIMIT_FSIZE, (room, psutil.RLIM_INFINITY))
        visitor.button("Fit").click()
        expect(alert).to_contain_text("File too large", timeout=180_000)
        expect(alert).not_to_contain_text("sstqr-")
        visitor.button("Diagnostics").click()
        with page.expect_download() as download:
            visitor.button("Download the posterior").click()
        assert download.value.path().stat().st_size > room
