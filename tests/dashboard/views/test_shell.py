"""Search, pins, regions, tables, links, themes and presenting, in Chromium."""

import json
import re
import sys

import pytest
import xarray as xr
from playwright.sync_api import expect

from sstqr_core import open_posterior
from tests.dashboard.conftest import MARKUP
from tests.dashboard.servers import SSTQR, serving
from tests.dashboard.visitor import numbers

pytestmark = pytest.mark.browser

US = "us-8h-4th-2006-2015"


@pytest.fixture(scope="module")
def url(colorado, tmp_path_factory):
    point = tmp_path_factory.mktemp("point") / "point.nc"
    with xr.open_datatree(colorado) as tree:
        tree.isel(chain=[0], draw=[0]).to_netcdf(point, engine="h5netcdf")
    with serving(*SSTQR, "serve", colorado, point, "--no-browser") as address:
        yield address


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def test_search_pins_and_tables_lead_to_a_link_that_restores_them(visit, url, colorado):
    visitor, posterior = visit(url), open_posterior(colorado)
    page = visitor.page
    search = page.get_by_role("combobox", name="Search for a place or monitor")
    for text, name in (
        ("img", MARKUP),
        ("boul", "Boulder, CO"),
        ("s4", "Station 4"),
        ("pueblo", "Pueblo, CO"),
        ("s5", "Station 5"),
    ):
        search.fill(text)
        expect(page.get_by_role("listbox").get_by_role("option").first).to_contain_text(name)
        search.press("Enter")
        expect(visitor.spot).to_have_text(name)
        button(page, "Pin").press("Enter")
    expect(page.get_by_text("Up to 4 places can be pinned")).to_be_visible()
    button(page, "Unpin Boulder, CO").click()
    expect(page.locator(".pins li")).to_have_count(3)
    level = float(posterior.quantile(-108.5, 37.4, 2017).mean())
    assert numbers(page.locator(".pins .hint").first.inner_text())[0] == round(level, 1)
    drawn = page.evaluate("named('quantile curve pins').data.y.map((curve) => curve[49])")
    assert (len(drawn), drawn[0]) == (3, pytest.approx(level, abs=1e-3))

    button(page, "Tables").click()
    button(page, "Monitors").click()
    expect(page.locator("tbody")).to_contain_text(MARKUP)
    for _ in range(2):
        button(page, re.compile("^Ozone around 2017")).click()
    levels = [numbers(cell)[0] for cell in page.locator("tbody td:nth-child(2)").all_inner_texts()]
    assert (len(levels), levels) == (18, sorted(levels, reverse=True))
    assert round(level, 1) in levels
    page.get_by_label("Filter the table").fill("station 12")
    page.locator("tbody button").press("Enter")
    expect(visitor.spot).to_have_text("Station 12")
    expect(visitor.heading).to_be_visible()
    expect(page.locator("img")).to_have_count(0)

    button(page, "Dark theme").click()
    expect(page).to_have_url(re.compile("theme=dark"))
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    button(page, "Copy link").click()
    expect(button(page, "Copied")).to_be_visible()
    visitor.open(page.evaluate("navigator.clipboard.readText()"))
    expect(visitor.spot).to_have_text("Station 12")
    expect(page.locator(".pins b")).to_have_text([f"1. {MARKUP}", "2. Station 4", "3. Pueblo, CO"])
    expect(button(page, "Copy link")).to_have_css("color", "rgb(232, 237, 241)")

    page.get_by_label("Period", exact=True).select_option("point")
    expect(page.locator("aside")).to_contain_text("A point estimate has no ranges")
    expect(page.locator("aside").get_by_text("credible")).to_have_count(0)
    button(page, "Tables").click()
    expect(page.locator(".note")).to_contain_text("A point estimate has no ranges")
    expect(page.locator("thead th")).to_have_count(3)


def test_a_tour_is_made_saved_loaded_and_presented(visit, url, tmp_path):
    visitor = visit(f"{url}/?dataset={US}&present=true")
    page = visitor.page
    caption = page.locator(".caption")
    expect(visitor.year).to_be_hidden()
    expect(caption).to_contain_text("Press →")
    page.keyboard.press("ArrowRight")
    expect(caption).to_contain_text("Where we started")
    expect(visitor.heading).to_contain_text("around 2006")
    page.keyboard.press("Space")
    expect(page).to_have_url(re.compile("year=20(0[89]|1)"))
    expect(caption).to_have_text("")
    page.keyboard.press("Escape")
    expect(visitor.year).to_be_visible()

    whole = visitor.extent()
    page.get_by_label("Region", exact=True).select_option(label="Bay Area")
    expect(page.locator("[data-sentence=map]")).to_contain_text("Bay Area")
    expect(page.locator("[data-trend]")).to_contain_text("90% credible band")
    visitor.until(
        lambda: visitor.extent()[1] - visitor.extent()[0] < (whole[1] - whole[0]) / 4, True
    )
    for view, words in (("Slope", MARKUP), ("Ozone", "=1+1")):
        visitor.show(view)
        button(page, "Tour").click()
        page.get_by_label("Caption").fill(words)
        page.keyboard.press("Enter")
        expect(page.locator("#editor li").last).to_contain_text(words)
        page.keyboard.press("Escape")
    button(page, "Tour").click()
    with page.expect_download() as saved:
        button(page, "Save tour").click()
    saved.value.save_as(good := tmp_path / "good.json")
    assert [view["caption"] for view in json.loads(good.read_text())["views"]] == [MARKUP, "=1+1"]
    button(page, "Remove view 1").click()
    (bad := tmp_path / "bad.json").write_bytes(b"\xff\x00")
    page.get_by_label("Tour file").set_input_files(bad)
    expect(page.locator("#editor .problem")).to_contain_text(
        "bad.json was not loaded: it is not saved as UTF-8"
    )
    expect(page.locator("#editor li")).to_have_count(1)
    page.get_by_label("Tour file").set_input_files(good)
    expect(page.locator("#editor li")).to_have_count(2)

    button(page, "Start tour").click()
    expect(caption).to_have_text(MARKUP)
    expect(visitor.heading).to_contain_text("Change per year")
    for key, words in (("ArrowRight", "=1+1"), ("ArrowLeft", MARKUP)):
        page.keyboard.press(key)
        expect(caption).to_have_text(words)
    button(page, "Leave").click()
    expect(button(page, "Present")).to_be_focused()

    button(page, "How to read this").press("Enter")
    expect(page.get_by_role("dialog")).to_contain_text("not a legal finding")
    page.keyboard.press("Escape")
    for width, height in ((1920, 1080), (1280, 720), (390, 844)):
        page.set_viewport_size({"width": width, "height": height})
        visitor.until(lambda: page.evaluate("document.documentElement.scrollWidth"), width)
        box = page.locator("main > .map").bounding_box()
        assert box["width"] * box["height"] > 0.25 * width * height
    hint = page.locator(".controls .hint").last.bounding_box()
    assert hint["y"] + hint["height"] <= page.locator(".tools").bounding_box()["y"]


_COUNTING_SERVER = """
import gc, sys
from panel.io.server import get_server
from tornado.web import RequestHandler
from dashboard.app import build_page
from dashboard.data.catalogue import open_catalogue
from dashboard.session.state import State

class Count(RequestHandler):
    def get(self):
        gc.collect()
        self.write(str(sum(type(each) is State for each in gc.get_objects())))

catalogue = open_catalogue()
server = get_server(
    lambda: build_page(catalogue), address="127.0.0.1", port=int(sys.argv[-1]),
    websocket_origin=f"localhost:{sys.argv[-1]}", extra_patterns=[("/count", Count)],
    unused_session_lifetime_milliseconds=3000, check_unused_sessions_milliseconds=500,
)
server.start()
server.io_loop.start()
"""


@pytest.mark.lengthy
def test_nothing_keeps_a_closed_session_alive(visit):
    with serving(sys.executable, "-c", _COUNTING_SERVER) as address:
        visitor = visit(f"{address}/?pins=-100,40")
        page, request = visitor.page, visitor.page.context.request
        visitor.year.press("Home")
        expect(page.locator("[data-sentence=map]")).to_contain_text("1990")
        for tab in ("Diagnostics", "Fit your data", "Tables"):
            button(page, tab).click()
        expect(button(page, "Texas")).to_be_visible()
        assert request.get(f"{address}/count").text() != "0"
        page.goto("about:blank")
        visitor.until(lambda: request.get(f"{address}/count").text(), "0")
