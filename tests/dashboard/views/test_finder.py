"""The search box, and the export of an area that it finds, in Chromium."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.dashboard.servers import SSTQR, serving

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def url():
    with serving(*SSTQR, "serve", "california-8h-4th-2006-2015", "--no-browser") as address:
        yield address


def test_places_are_found_by_keyboard_on_this_map_and_beyond_it(visit, url):
    visitor = visit(url)
    page = visitor.page
    box = page.get_by_role("combobox", name=re.compile("^Search"))
    options = page.get_by_role("listbox", name="Matches").get_by_role("option")

    # This Enter comes before the index is built.
    box.fill("Frenso")
    box.press("Enter")
    expect(visitor.spot).to_have_text("Fresno, CA")

    box.press_sequentially("san ")
    expect(options.first).to_have_text("San Diego, CA City")
    expect(box).to_have_attribute("aria-expanded", "true")
    box.press("Escape")
    expect(options).to_have_count(0)
    for key in ("ArrowDown", "ArrowUp", "ArrowDown", "ArrowDown"):
        box.press(key)
    expect(options.nth(1)).to_have_attribute("aria-selected", "true")
    expect(box).to_have_attribute("aria-activedescendant", options.nth(1).get_attribute("id"))
    box.press("Enter")
    expect(visitor.spot).to_have_text("San Jose, CA")
    expect(box).to_be_focused()

    box.fill("kern county")
    options.filter(has_text="Kern County, CA").click()
    expect(visitor.spot).to_have_text("Kern County, CA")
    expect(page).to_have_url(re.compile("area=county-06029"))
    expect(visitor.button("Pin")).to_be_disabled()

    visitor.button("Export").click()
    expect(visitor.button("Briefing for Kern County, CA (PDF)")).to_be_visible()
    with page.expect_download() as download:
        visitor.button("Areas, by county (GeoJSON)").click()
    features = json.loads(download.value.path().read_bytes())["features"]
    kern = next(each["properties"] for each in features if each["id"] == "06029")
    bounds = [kern[name] for name in ("value", "lower", "upper")]
    assert visitor.reading("ozone") == pytest.approx(bounds, abs=0.051)

    box.fill("xyzzy")
    expect(page.get_by_text("Nothing of that name")).to_be_visible()
    box.fill("Honolulu")
    expect(options.first).to_contain_text("Outside this map. No posterior here covers it.")
    box.press("Enter")
    expect(page.get_by_text("Honolulu, HI is outside this map")).to_be_visible()
    expect(visitor.spot).to_have_text("Kern County, CA")

    # An Enter that comes before the offer does not take it.
    box.evaluate(
        """(input) => {
            input.value = "Houston, Texas";
            input.dispatchEvent(new Event("input"));
            input.dispatchEvent(new KeyboardEvent("keydown", {key: "Enter"}));
        }"""
    )
    expect(options.first).to_contain_text(re.compile("Outside this map. Show it in .*US"))
    box.press("Enter")
    expect(visitor.spot).to_have_text("Houston, TX")
    expect(page.get_by_label("Period", exact=True)).to_have_value("us-8h-4th-2006-2015")
    expect(page.get_by_text("Houston, TX is outside the map that you had")).to_be_visible()
