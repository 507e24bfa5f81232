"""Behind nginx, with TLS, a prefix, two processes and a login, in Chromium."""

import json
import os
import re

import pytest
from playwright.sync_api import expect

from sstqr_core.geography import find_region
from tests.dashboard.proxy import nginx, service_command
from tests.dashboard.servers import PANEL_SERVE, PLUGIN, SSTQR, free_port, is_alive, started, until

pytestmark = [
    pytest.mark.browser,
    pytest.mark.smoke,
    pytest.mark.skipif(not hasattr(os, "fork"), reason="no nginx"),
]


@pytest.fixture
def users(tmp_path):
    (path := tmp_path / "users.json").write_text(json.dumps({"ana": "ozone layer"}), "utf-8")
    return path


@pytest.fixture(autouse=True)
def own_posterior(colorado, monkeypatch):
    monkeypatch.setenv("SSTQR_POSTERIORS", str(colorado))
    monkeypatch.setenv("SSTQR_NO_SHIPPED", "true")


def log_in(visitor, password="ozone layer"):
    visitor.page.wait_for_url(re.compile("login.*next="))
    visitor.page.get_by_label("Name").fill("ana")
    visitor.page.get_by_label("Password").fill(password)
    visitor.button("Log in").click()


def assert_can_read_data(visitor):
    visitor.button("Fit your data").click()
    visitor.page.get_by_label("A simulated network").check()
    expect(visitor.page.get_by_label("What was read")).to_contain_text("Simulated data")


def assert_read_only(visitor, words):
    visitor.button("Diagnostics").click()
    expect(visitor.page.get_by_text("In-sample flatters")).to_be_visible()
    expect(visitor.button("Check on held-out monitors")).to_be_hidden()
    visitor.button("Fit your data").click()
    expect(visitor.page.get_by_text(words)).to_be_visible()
    expect(visitor.button("Choose files")).to_have_count(0)


@pytest.mark.slow
def test_the_service_shows_guests_the_maps_and_lets_staff_fit(visit, users, tmp_path):
    port = free_port()
    with (
        started(*service_command(f"localhost:{port}", users)) as server,
        nginx(tmp_path, port, server.port) as public,
    ):
        visitor = visit(f"{public}/ozone?year=2012")
        page = visitor.page
        assert page.request.get(f"{public}/ozone/liveness").json() == {"/ozone/liveness": True}
        expect(visitor.heading).to_contain_text("around 2012")
        expect(page.get_by_label("Period", exact=True).locator("option")).to_have_count(1)
        assert_read_only(visitor, "Log in to upload")

        page.get_by_role("link", name="Log in").click()
        log_in(visitor, str(users))
        expect(page.get_by_role("alert")).to_contain_text("wrong")
        log_in(visitor)
        visitor.wait_until_drawn()
        expect(visitor.heading).to_contain_text("around 2012")
        assert all(cookie["secure"] for cookie in page.context.cookies())
        assert_can_read_data(visitor)

        page.get_by_role("link", name="Log out").click()
        visitor.button("Back to the maps").click()
        visitor.wait_until_drawn()
        assert_read_only(visitor, "Log in to upload")

        workers = server.process.children()
        assert len(workers) == 2
        server.process.terminate()
        until(lambda: not any(map(is_alive, workers)))


@pytest.mark.slow
def test_panel_serve_with_a_login_and_either_process(visit, users, tmp_path):
    port = free_port()
    flags = [*PLUGIN, "--prefix", "/ozone", "--num-procs", 2, "--liveness", "--use-xheaders"]
    flags += ["--allow-websocket-origin", f"localhost:{port}", "--num-threads", 2]
    flags += ["--basic-auth", users, "--cookie-secret", "for-a-test"]
    with started(*PANEL_SERVE, *flags) as server, nginx(tmp_path, port, server.port) as public:
        visitor = visit(f"{public}/ozone/app?year=2012", is_map=False)
        page = visitor.page
        assert page.request.get(f"{public}/ozone/liveness").ok
        first, second = server.process.children()

        def change_process(route):
            """One has sent the page, and the other must serve its scripts and its websocket."""
            first.suspend()
            second.resume()
            route.continue_()

        try:
            second.suspend()
            page.route("**/static/**", change_process)
            log_in(visitor)
            visitor.wait_until_drawn()
            expect(visitor.heading).to_contain_text("around 2012")
            visitor.year.press("Home")
            expect(visitor.heading).to_contain_text("around 2010")
            expect(page).to_have_url(re.compile("/ozone/app.*year=2010"))
            visitor.click(*find_region("colorado").projection.forward(-108.551, 39.064))
            expect(visitor.spot).to_have_text("Grand Junction, CO")
            assert_can_read_data(visitor)
            figure = f"{public}/ozone/shared/map/colorado/figure"
            assert figure in page.evaluate("performance.getEntries().map((each) => each.name)")
            page.context.clear_cookies()
            assert page.request.get(figure).status == 403
        finally:
            first.resume()
            second.resume()


@pytest.mark.slow
def test_with_no_login_only_this_computer_may_fit(visit, tmp_path):
    port = free_port()
    flags = ["--no-browser", "--prefix", "ozone", "--allow-websocket-origin", f"localhost:{port}"]
    with started(*SSTQR, "serve", *flags) as server:
        # Even a proxy that does not announce itself.
        with nginx(tmp_path, port, server.port, without="X-Forwarded|Host") as public:
            visitor = visit(f"{public}/ozone/")
            assert_read_only(visitor, "only on the server’s own computer")
            # As a client could that ignores the hidden button.
            visitor.button("Diagnostics").click()
            visitor.page.get_by_text("Check on held-out").dispatch_event("click")
            expect(visitor.page.get_by_role("alert")).to_contain_text("own computer")
            visitor.page.close()
        with nginx(tmp_path, port, server.port, without="Upgrade") as public:
            visitor = visit(f"{public}/ozone/", is_map=False)
            expect(visitor.page.get_by_role("alert")).to_contain_text("websocket was refused")
            visitor.forgive("websocket|WebSocket")
        assert_can_read_data(visit(f"{server.url}/ozone/"))
