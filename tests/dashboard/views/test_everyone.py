"""On a phone, by keyboard, with a screen reader and before the websocket. In Chromium."""

import re

import pytest
from playwright.sync_api import expect

from sstqr_core.geography import find_region
from tests.dashboard.servers import SSTQR, serving
from tests.project.manual import ROOT

pytestmark = pytest.mark.browser

AXE = ROOT / "node_modules" / "axe-core" / "axe.min.js"
TABS = ("Tables", "Fit your data", "Diagnostics", "Map")
at = find_region("colorado").projection.forward


@pytest.fixture(scope="module")
def url(colorado):
    with serving(*SSTQR, "serve", colorado, "--no-browser") as address:
        yield address


def open_tab(visitor, name):
    visitor.page.get_by_role("navigation").get_by_role("button", name=name).click()
    last = {
        "Tables": "tbody tr",
        "Fit your data": "#fit",
        "Diagnostics": ".residuals",
        "Map": ".map",
    }
    expect(visitor.page.locator(last[name]).first).to_be_visible()


def test_a_phones_first_screen_has_the_search_and_the_answer(visit, url):
    visitor = visit(url)
    page = visitor.page
    page.set_viewport_size({"width": 390, "height": 844})
    search = page.get_by_role("combobox", name=re.compile("^Search"))
    answer, mapped = (page.get_by_role("region", name=n, exact=True) for n in ("Answer", "Map"))
    search.fill("Pueblo, CO")
    search.press("Enter")
    expect(visitor.spot).to_have_text("Pueblo, CO")
    visitor.click(*at(-107.3, 38.6))
    expect(visitor.spot).to_have_text("Station 4")
    expect(answer).to_contain_text(re.compile("health standard.*2010–2017.*fell", re.DOTALL))
    for part in (search, mapped, answer):
        expect(part).to_be_in_viewport(ratio=0.99)
    assert page.evaluate("scrollY") == 0
    for tab in TABS:
        open_tab(visitor, tab)
        assert page.evaluate("document.documentElement.scrollWidth") == 390, tab
        for part in page.locator(".scroller:visible, .sheet:visible, .segments:visible").all():
            assert not part.evaluate("(each) => each.scrollWidth > each.clientWidth"), tab


def test_back_and_forward_move_between_places_and_views_by_keyboard(visit, url):
    visitor = visit(url)
    page = visitor.page
    page.keyboard.press("Tab")
    page.keyboard.type("Boulder")
    page.keyboard.press("Enter")
    expect(visitor.spot).to_have_text("Boulder, CO")
    visitor.button("Bad year").press("Enter")
    expect(visitor.heading).to_contain_text("in a bad year")
    visitor.button("Slope").press("Enter")
    expect(visitor.heading).to_contain_text("Change per year")
    page.get_by_label("Period", exact=True).select_option("california-8h-4th-2006-2015")
    expect(visitor.spot).to_have_text("Los Angeles, CA")

    for move, place, title in (
        (page.go_back, "Boulder, CO", "Change per year, 2010–2017"),
        (page.go_back, "Boulder, CO", "Ozone in a bad year"),
        (page.go_back, "Denver, CO", "Ozone in a typical year"),
        (page.go_forward, "Boulder, CO", "Ozone in a bad year"),
        (page.go_forward, "Boulder, CO", "Change per year"),
    ):
        move()
        expect(visitor.heading).to_contain_text(title)
        expect(visitor.spot).to_have_text(place)

    visitor.show("Ozone")
    visitor.button("Play the years").press("Enter")
    expect(visitor.heading).to_contain_text(re.compile("around 201[1-6]"))
    visitor.button("Pause").press("Enter")
    visitor.button("Present").press("Enter")
    expect(visitor.spot).to_be_hidden()
    page.keyboard.press("p")
    expect(visitor.spot).to_be_visible()
    for words in (r"^Over the years\. In ppb, 2010: \d", r"τ = 0\.90: \d.*US health standard"):
        expect(page.get_by_role("img", name=re.compile(words))).to_be_in_viewport(ratio=0.99)


def test_the_answer_and_the_map_do_not_wait_for_the_websocket(visit, url):
    visitor = visit(f"{url}/liveness", is_map=False)
    page = visitor.page
    page.route_web_socket("**/ws*", lambda _: None)
    page.goto(f"{url}/?site=S4")
    expect(visitor.spot).to_have_text("Station 4")
    page.wait_for_function("mapIsFitted() && named('years chart bands')?.get_length()")
    before = visitor.raster_sum()
    assert before > 0
    visitor.year.press("Home")
    visitor.until(lambda: visitor.raster_sum() > before, True)
    expect(visitor.heading).to_contain_text("2017")
    # Every mark has its name beside it.
    places, labels = (f"named('{name}').data_source.get_length()" for name in ("places", "labels"))
    assert page.evaluate(labels) == page.evaluate(places) + 1 > 3


@pytest.mark.skipif(not AXE.exists(), reason="run `npm ci` for axe-core")
@pytest.mark.parametrize("theme", ["light", "dark"])
def test_axe_finds_nothing_serious_on_any_tab(visit, url, theme):
    visitor = visit(f"{url}/?theme={theme}&site=S4&pins=-104,39&compare=year")
    page = visitor.page
    page.add_script_tag(path=AXE)

    def serious():
        found = page.evaluate("axe.run()")["violations"]
        return [
            (each["id"], node["target"], node["failureSummary"])
            for each in found
            for node in each["nodes"]
            if each["impact"] in ("serious", "critical")
        ]

    visitor.unfold_slopes()
    for tab in TABS:
        open_tab(visitor, tab)
        assert serious() == [], tab
    for button in ("Export", "Tour", "How to read this", "Present"):
        page.keyboard.press("Escape")
        visitor.button(button).click()
        assert serious() == [], button
