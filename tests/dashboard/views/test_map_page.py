"""The map in Chromium."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from sstqr_core import open_posterior
from sstqr_core.geography import find_region
from sstqr_core.posterior import maps_of
from sstqr_core.posterior.shipped import shipped_posteriors
from tests.dashboard.servers import SSTQR, serving

pytestmark = pytest.mark.browser

US = "us-8h-4th-2006-2015"
at = find_region("conus").projection.forward

# The page's messages to the server, which `sent.hold()` keeps back until `sent.release()`.
_WATCH_SOCKET = """() => {
    const send = WebSocket.prototype.send;
    window.sent = {texts: [], held: null, hold: () => (sent.held = [])};
    sent.release = () => { const calls = sent.held; sent.held = null; calls.forEach((f) => f()); };
    WebSocket.prototype.send = function (text) {
        sent.texts.push(String(text));
        sent.held ? sent.held.push(() => send.call(this, text)) : send.call(this, text);
    };
}"""


@pytest.fixture(scope="module")
def url():
    with serving(*SSTQR, "serve", "--no-browser") as address:
        yield f"{address}/?dataset={US}"


@pytest.fixture(scope="module")
def maps():
    return maps_of(open_posterior(shipped_posteriors()[US]))


def shows(visitor, expected, name="raster"):
    cells = f"named('{name}')?.data_source.get_array('image')[0].filter((_, i) => i % 97 == 0)"
    wanted = pytest.approx(list(expected.ravel()[::97]), abs=0.003, nan_ok=True)
    visitor.until(lambda: visitor.page.evaluate(f"[...{cells} ?? []]"), wanted)


def column(visitor, layer, name):
    return visitor.page.evaluate(f"[...named('{layer}').data_source.get_array('{name}')]")


def has(visitor, layer):
    return visitor.page.evaluate(
        f"named('{layer}').visible && named('{layer}').data_source.get_length() > 0"
    )


def test_a_drag_is_painted_without_the_server_which_hears_only_its_ends(visit, url, maps):
    visitor = visit(url)
    page = visitor.page
    shows(visitor, maps.ozone(2015, 0.5))
    page.evaluate(_WATCH_SOCKET)
    page.evaluate("sent.hold()")
    for year in range(2014, 2007, -1):
        visitor.year.fill(str(year))
    visitor.tau.fill("0.93")
    shows(visitor, maps.ozone(2008, 0.93))
    x, y = maps.grid.x[200], maps.grid.y[130]
    assert visitor.hover(x, y) == pytest.approx(maps.ozone(2008, 0.93)[130, 200], abs=0.2)
    expect(visitor.heading).to_contain_text("2015")

    visitor.year.evaluate(
        """(input) => {
            window.seen = new Set();
            setInterval(() => seen.add(input.value), 1);
        }"""
    )
    page.evaluate("sent.release()")
    expect(visitor.heading).to_contain_text("2008")
    assert page.evaluate("[...seen]") == ["2008"]
    told = re.findall(r'\["message",(20\d\d)\]', "".join(page.evaluate("sent.texts")))
    assert told == ["2014", "2008"]

    page.get_by_role("button", name="Slope", exact=True).click()
    shows(visitor, maps.slope(0.93))
    page.evaluate("sent.hold()")
    visitor.tau.fill("0.1")
    shows(visitor, maps.slope(0.1))
    page.evaluate("sent.release()")

    for view, expected in (
        ("Threshold", maps.threshold(2008, 70)),
        ("Uncertainty", maps.band_width(2008, 0.1)),
        ("Ozone", maps.ozone(2008, 0.1)),
        ("That year’s weather", maps.ozone(2008, 0.1, weather=True)),
    ):
        page.get_by_role("button", name=view, exact=True).click()
        shows(visitor, expected)

    visitor.button("Trend").click()
    visitor.show("Threshold")
    page.evaluate("sent.hold()")
    visitor.year.fill("2013")
    shows(visitor, maps.threshold(2013, 70))


def test_both_ends_of_a_slope_are_dragged_in_the_browser_and_cannot_cross(visit, url):
    visitor = visit(url.partition("?")[0])
    visitor.page.evaluate(_WATCH_SOCKET)
    visitor.unfold_slopes()
    page, maps = visitor.page, maps_of(open_posterior("us-8h-4th-1990-2024"))
    expect(visitor.heading).to_have_text("Ozone in a typical year around 2024, τ = 0.50")
    expect(visitor.since).to_be_hidden()
    visitor.show("Slope")
    shows(visitor, maps.slope(0.5, 2024, 2015))
    limits = visitor.colour_limits()
    visitor.year.fill("2012")
    expect(visitor.since).to_have_value("2003")
    expect(page).not_to_have_url(re.compile("since"))

    page.evaluate("sent.hold()")
    visitor.since.fill("1995")
    shows(visitor, maps.slope(0.5, 2012, 1995))
    visitor.year.fill("2020")
    shows(visitor, maps.slope(0.5, 2020, 1995))
    page.evaluate("sent.release()")
    expect(page).to_have_url(re.compile("year=2020.*since=1995"))
    for part in ("main h2", "[data-reading=slope]", "[data-decline]", ".fold h3"):
        expect(page.locator(part)).to_contain_text("1995–2020")
    expect(page.locator("[data-sentence=spot]")).to_contain_text("From 1995 to 2020 it fell")
    curve = pytest.approx(visitor.reading("slope")[0], abs=0.0051)
    visitor.until(lambda: visitor.columns("slope curve bands")["mean"][49], curve)

    for slider, key, since, year in (
        (visitor.since, "End", 2019, 2020),
        (visitor.since, "ArrowLeft", 2018, 2020),
        (visitor.year, "Home", 2018, 2019),
        (visitor.since, "Home", 1990, 2019),
    ):
        slider.press(key)
        expect(visitor.heading).to_contain_text(f"{since}–{year}")
        expect(visitor.since).to_have_value(str(since))
        expect(visitor.year).to_have_value(str(year))
        shows(visitor, maps.slope(0.5, year, since))
    visitor.button("Back to ten years").click()
    expect(visitor.since).to_have_value("2010")
    shows(visitor, maps.slope(0.5, 2019))
    assert visitor.colour_limits() == limits


def test_options_compare_maps_and_mark_doubt(visit, url, maps):
    visitor = visit(url)
    page, labels = visitor.page, visitor.page.locator(".labels span")
    page.get_by_label("AQI colours").check()
    expect(page.get_by_text("Unhealthy for Sensitive Groups")).to_be_visible()
    visitor.until(visitor.colour_limits, [40, 120])
    page.get_by_label("Mark what is unsure").check()
    expect(page.get_by_text("Greyed:")).to_be_visible()
    visitor.until(lambda: has(visitor, "veil"), True)

    page.get_by_label("Compare with").select_option("year")
    page.get_by_label("Second year").select_option("2007")
    expect(labels).to_have_text(["around 2015", "around 2007"])
    visitor.tau.fill("0.8")
    shows(visitor, maps.ozone(2015, 0.8))
    shows(visitor, maps.ozone(2007, 0.8), "other raster")
    visitor.button("Zoom in").click()
    assert page.evaluate("named('other figure').x_range.start") == visitor.extent()[0]

    page.get_by_label("Difference").check()
    expect(labels).to_have_text(["around 2015 minus around 2007"])
    shows(visitor, maps.ozone(2015, 0.8) - maps.ozone(2007, 0.8))
    assert sum(visitor.colour_limits()) == 0
    assert not has(visitor, "veil")
    expect(page.get_by_text("Hatched: unsure which is higher")).to_be_visible()

    page.get_by_role("button", name="Slope", exact=True).click()
    expect(page.get_by_text("Not compared: the slope is the same")).to_be_visible()
    expect(page.get_by_text("Hatched:")).to_be_visible()
    shows(visitor, maps.slope(0.8))
    assert has(visitor, "hatch")


def test_the_zoom_follows_regions_keys_and_links(visit, url):
    visitor = visit(f"{url}&region=texas&theme=dark&pins=-97.5,31|-101,33")
    page = visitor.page

    def holds(lon, lat):
        (x, y), (left, right, bottom, top) = at(lon, lat), visitor.extent()
        return bool(left < x < right and bottom < y < top)

    visitor.until(lambda: (holds(-99, 31), holds(-100, 45)), (True, False))
    assert has(visitor, "dimmed")
    assert column(visitor, "pins", "text") == ["1", "2"]
    assert "Houston" in column(visitor, "labels", "text")
    home = np.array(visitor.extent())

    keyboard = page.get_by_role("application", name="Map: Ozone")
    for key in ("+", "ArrowUp"):
        keyboard.press(key)
    zoomed = np.array(visitor.extent())
    assert np.ptp(zoomed[:2]) == pytest.approx(np.ptp(home[:2]) / 1.5)
    assert zoomed[2:].mean() > home[2:].mean()
    keyboard.press("Enter")
    expect(visitor.spot).not_to_contain_text("New York")
    expect(page).to_have_url(re.compile(f"extent=[^&]*,{round(zoomed[3])}"))

    visitor.open(page.url)
    visitor.until(lambda: visitor.extent()[2:], pytest.approx(list(zoomed[2:]), abs=20_000))
    page.get_by_role("button", name="Reset the zoom").click()
    expect(page).not_to_have_url(re.compile("extent"))
    assert visitor.extent()[2:] == pytest.approx(list(home[2:]), abs=20_000)
    visitor.click(*at(-101, 32))
    visitor.until(
        lambda: visitor.columns("selection")["x"], pytest.approx([float(at(-101, 32)[0])], abs=2e4)
    )
