"""What is served outside the websocket, and a fit across a reload. In Chromium."""

import json
import os
import re

import pytest
from playwright.sync_api import expect

from tests.dashboard.servers import SSTQR, started, until
from tests.dashboard.serving.test_deployment import log_in

pytestmark = [pytest.mark.browser, pytest.mark.smoke, pytest.mark.slow]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="no second process")
def test_shared_files_need_the_login_and_a_fit_stays_in_its_tab(visit, browser, colorado, tmp_path):
    (users := tmp_path / "users.json").write_text(json.dumps({"ana": "ozone layer"}), "utf-8")
    flags = ["--no-browser", "--no-shipped", "--prefix", "ozone", "--num-procs", 2]
    with started(*SSTQR, "serve", colorado, *flags, "--basic-auth", users) as server:
        until(lambda: len(server.process.children()) == 2)
        first, second = server.process.children()
        try:
            second.suspend()
            visitor = visit(f"{server.url}/ozone/", is_map=False)
            page, asked = visitor.page, []
            page.on(
                "request", lambda request: "/shared/" in request.url and asked.append(request.url)
            )
            period = page.get_by_label("Period", exact=True)
            log_in(visitor)
            visitor.wait_until_drawn()
            visitor.button("Fit your data").click()
            visitor.choose("Open a posterior file", colorado)
            expect(page).to_have_url(re.compile("dataset=own-"))
            visitor.button("See the map").click()
            expect(page.locator("main")).not_to_have_attribute("inert", "")
            visitor.year.press("Home")
            expect(page).to_have_url(re.compile("year=2010"))
            own = period.input_value()
        finally:
            second.resume()

        figure = f"{server.url}/ozone/shared/map/colorado/figure"
        assert figure in asked and not any(own in address for address in asked)
        with browser.new_context() as stranger:
            assert {stranger.request.get(address).status for address in asked} == {403}
        reply = page.request.get(figure)
        assert (reply.status, reply.headers["cache-control"]) == (200, "private, no-cache")
        assert (
            page.request.get(figure, headers={"If-None-Match": reply.headers["etag"]}).status == 304
        )
        for address in (figure.replace("colorado", own), figure.replace("/ozone", "")):
            assert page.request.get(address).status == 404

        # A tab opened from this one has its login, its link and a copy of its storage.
        with page.expect_popup() as opened:
            page.evaluate("void window.open(location.href)")
        expect(opened.value.get_by_text("stays in its own browser tab")).to_be_visible()
        opened.value.get_by_role("slider", name="Year", exact=True).press("End")
        expect(opened.value).to_have_url(re.compile("dataset=colorado"))
        expect(opened.value.get_by_label("Period", exact=True).locator("option")).to_have_count(1)
        opened.value.close()

        # The process that kept the fit is gone, and Tornado starts another.
        first.kill()
        expect(page.get_by_role("alert").last).to_contain_text("connection to the server was lost")
        page.reload()
        expect(period).to_have_value(own, timeout=60_000)
        expect(visitor.heading).to_contain_text("around 2010")
        visitor.until(lambda: page.evaluate("mapIsFitted()") and visitor.raster_sum() > 0, True)
        visitor.forgive("[Ww]eb[Ss]ocket")
