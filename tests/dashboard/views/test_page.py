"""The page in Chromium, on made-up monitors and on the shipped posteriors."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from sstqr_core import open_posterior
from sstqr_core.geography import find_region, places
from sstqr_core.posterior import maps_of
from tests.dashboard.conftest import MARKUP
from tests.dashboard.servers import SSTQR, serving

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def url(colorado):
    with serving(*SSTQR, "serve", colorado, "--no-browser") as address:
        yield address


def at(lon, lat):
    return find_region("colorado").projection.forward(lon, lat)


@pytest.mark.smoke
def test_it_opens_on_a_place_with_the_map_largest_and_nothing_clipped(visit, url):
    visitor = visit(url.replace("localhost", "127.0.0.1"))
    page = visitor.page
    expect(visitor.spot).to_have_text("Denver, CO")
    expect(page.get_by_text("Simulated data: these are not measurements.")).to_be_visible()
    assert len(visitor.columns("quantile curve bands")["mean"]) == 99
    assert page.evaluate("named('minor').data_source.get_array('xs')[0].length") > 100

    box = page.locator("main > .map").bounding_box()
    assert box["width"] * box["height"] > 0.3 * 1440 * 900
    overflows = "(e) => e.scrollWidth > e.clientWidth || e.scrollHeight > e.clientHeight"
    for part in ("html", "main"):
        assert not page.locator(part).evaluate(overflows), part
    left, right, bottom, top = visitor.extent()
    assert (right - left) / (top - bottom) == pytest.approx(
        page.evaluate("named('map figure').inner_width / named('map figure').inner_height"),
        rel=0.01,
    )


@pytest.mark.smoke
def test_sliders_answer_keys_and_mouse_and_keep_zoom_selection_and_colours(visit, url, colorado):
    visitor = visit(f"{url}/?site=S7")
    page, whole = visitor.page, visitor.extent()
    page.mouse.move(*visitor.pixel(*at(-106, 39)))
    page.mouse.wheel(0, -400)
    page.wait_for_function("(left) => named('map figure').x_range.start > left", arg=whole[0])
    before = visitor.extent(), visitor.colour_limits(), visitor.columns("selection")

    maps = maps_of(open_posterior(colorado))
    for slider, key, year, tau in (
        (visitor.year, "Home", 2010, "0.50"),
        (visitor.year, "ArrowRight", 2011, "0.50"),
        (visitor.tau, "End", 2011, "0.99"),
        (visitor.tau, "ArrowLeft", 2011, "0.98"),
        (visitor.year, "End", 2017, "0.98"),
        (visitor.tau, "Home", 2017, "0.01"),
    ):
        slider.press(key)
        expect(visitor.heading).to_contain_text(f"around {year}, τ = {tau}")
        total = np.nansum(maps.ozone(year, float(tau)), dtype=float)
        visitor.until(visitor.raster_sum, pytest.approx(total))

    track = visitor.tau.bounding_box()
    middle = track["y"] + track["height"] / 2
    page.mouse.move(track["x"] + 9, middle)
    page.mouse.down()
    page.mouse.move(track["x"] + track["width"] / 2, middle, steps=30)
    expect(visitor.heading).to_have_text(
        "Ozone in a typical year around 2017, τ = 0.50"
    )  # Before letting go.
    page.mouse.up()
    expect(visitor.tau).to_have_value("0.5")

    visitor.show("Slope")
    visitor.show("Ozone")
    visitor.until(visitor.raster_sum, pytest.approx(np.nansum(maps.ozone(2017, 0.5), dtype=float)))
    assert visitor.extent() == pytest.approx(before[0], abs=2)  # A zoom is kept in whole metres.
    assert (visitor.colour_limits(), visitor.columns("selection")) == before[1:]
    expect(visitor.spot).to_have_text("Station 7")


def test_each_map_has_its_scale_and_says_which_controls_it_ignores(visit, url, colorado):
    visitor = visit(f"{url}/?lon=-103&lat=39")
    page = visitor.page
    ignored = page.locator(".idle label:visible")
    expect(ignored).to_have_count(0)

    visitor.show("Slope")
    expect(ignored).to_have_text(["Year"])
    expect(page.locator(".scale b")).to_have_text("ppb per year")
    visitor.until(lambda: sum(visitor.colour_limits()), 0)

    visitor.show("Threshold")
    expect(ignored).to_have_text(["Quantile τ"])
    visitor.until(visitor.colour_limits, [0, 1])
    page.get_by_role("button", name="90", exact=True).click()
    expect(visitor.heading).to_contain_text("under 90 ppb")
    visitor.threshold.fill("68.5")
    visitor.threshold.press("Enter")
    expect(visitor.heading).to_contain_text("under 68.5 ppb")
    expected = float(open_posterior(colorado).threshold_quantile(-103, 39, 2017, 68.5).mean())
    visitor.until(lambda: visitor.hover(*at(-103, 39)), pytest.approx(expected, abs=0.02))
    visitor.until(lambda: visitor.columns("quantile curve threshold"), {"y": [68.5]})

    visitor.threshold.fill("-4")
    visitor.threshold.blur()
    expect(visitor.threshold).to_have_value("68.5")


def test_a_click_selects_a_monitor_a_place_or_a_point(visit, url, network):
    visitor = visit(url)
    visitor.click(*at(-108.5, 37.4))
    expect(visitor.spot).to_have_text(MARKUP)
    expect(visitor.page.locator(".bk-tooltip-content", has_text=MARKUP)).to_be_visible()
    expect(visitor.page.locator("img")).to_have_count(0)
    measured = list(network.query("site == 'S0'").value)
    visitor.until(lambda: visitor.columns("years chart dots")["value"], measured)

    pueblo = places(find_region("colorado")).set_index("name").loc["Pueblo"]
    visitor.click(*at(pueblo.lon, pueblo.lat))
    expect(visitor.spot).to_have_text("Pueblo, CO")
    visitor.until(lambda: visitor.columns("years chart dots")["value"], [])

    visitor.click(*at(-103, 39.5))
    expect(visitor.spot).to_have_text("Selected point")
    expect(visitor.page.locator("aside .lead")).to_have_text(re.compile(r"39\.[45]\d° N, 10[23]"))

    visitor.click(*at(-110.1, 39))
    expect(visitor.page.get_by_text("outside the study region")).to_be_visible()
    expect(visitor.spot).to_have_text("Selected point")
    expect(visitor.page.locator(".bk-tooltip-content")).to_have_count(0)


@pytest.mark.smoke
def test_the_address_restores_the_view_and_a_bad_value_falls_back_alone(visit, url):
    visitor = visit(f"{url}/?view=slope&year={MARKUP}&tau=0.9&site=S4")
    page = visitor.page
    expect(page.get_by_text(f"year “{MARKUP}” was ignored")).to_be_visible()
    expect(visitor.tau).to_have_value("0.9")
    history = page.evaluate("history.length")
    visitor.year.press("Home")
    expect(page).to_have_url(re.compile("year=2010"))
    assert page.evaluate("history.length") == history

    visitor.open(page.url)
    expect(visitor.heading).to_have_text(
        "Change per year, 2010–2017, in a bad year (1 in 10), τ = 0.90"
    )
    expect(visitor.year).to_have_value("2010")
    expect(visitor.spot).to_have_text("Station 4")


def test_choosing_another_posterior_redraws_one_visitor_only(visit, url):
    visitor, bystander = visit(url), visit(url)
    visitor.page.get_by_label("Period", exact=True).select_option("us-8h-4th-2006-2015")
    expect(visitor.heading).to_contain_text("around 2015")
    expect(visitor.year).to_have_attribute("min", "2006")
    visitor.page.wait_for_function("!named('monitors') && mapView()?.has_finished()")
    visitor.click(*find_region("conus").projection.forward(-112.074, 33.448))
    expect(visitor.spot).to_have_text("Phoenix, AZ")
    expect(bystander.heading).to_contain_text("around 2017")
    expect(bystander.spot).to_have_text("Denver, CO")
