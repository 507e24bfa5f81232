"""The three readings of τ in Chromium, on a shipped posterior beside made-up monitors."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from sstqr_core import open_posterior, read_observations
from sstqr_core.posterior import maps_of
from sstqr_core.posterior.shipped import shipped_posteriors
from tests.dashboard.servers import SSTQR, serving, sstqr
from tests.dashboard.visitor import numbers

pytestmark = pytest.mark.browser

US = "us-8h-4th-2006-2015"


@pytest.fixture(scope="module")
def data(network, tmp_path_factory):
    path = tmp_path_factory.mktemp("data") / "monitors.csv"
    network.query("year <= 2015").to_csv(path, index=False)
    return path


@pytest.fixture(scope="module")
def url(data):
    with serving(*SSTQR, "serve", "--data", data, "--no-browser") as address:
        yield f"{address}/?dataset="


@pytest.fixture(scope="module")
def posterior(data):
    opened = open_posterior(shipped_posteriors()[US])
    return opened.with_observations(read_observations([data], metric=opened.metric))


def shown(visitor, part):
    return numbers(visitor.page.locator(f"[data-{part}]").inner_text())


def test_each_reading_agrees_with_predict(visit, url, data, posterior, tmp_path):
    points = tmp_path / "points.csv"
    points.write_text("lon,lat,year,site\n-103.7,38.6,2012,S13\n-103.7,38.6,2012,\n")
    visitor = visit(f"{url}{US}&site=S13&year=2012&tau=0.8")
    page, maps = visitor.page, maps_of(posterior)

    for weather, button, name in (
        (False, "Trend", "At this monitor, on its trend"),
        (True, "That year’s weather", "At this monitor, in 2012’s weather"),
    ):
        options = ["--tau", "0.8", "--threshold", "70", *["--weather"] * weather]
        printed = sstqr("predict", US, points, "--data", data, *options)
        assert printed.returncode == 0, printed.stderr
        monitor, area = pd.read_csv(io.StringIO(printed.stdout)).itertuples()
        assert abs(monitor.value - area.value) > 0.5

        page.get_by_role("button", name=button).click()
        expect(page.locator(".box h3")).to_contain_text(name)
        level = [monitor.value, monitor.lower, monitor.upper]
        slope = [monitor.slope, monitor.slope_lower, monitor.slope_upper]
        around = pytest.approx([area.value, area.lower, area.upper], abs=0.0501)
        assert visitor.reading("ozone") == pytest.approx(level, abs=0.0501)
        assert visitor.reading("slope") == pytest.approx(slope, abs=0.0051)
        assert visitor.reading("threshold")[0] == pytest.approx(monitor.threshold_tau, abs=0.01)
        assert shown(visitor, "area") == around

        on_charts = pytest.approx(monitor.value, abs=1e-3)
        visitor.until(lambda: visitor.columns("quantile curve bands")["mean"][79], on_charts)
        visitor.until(lambda: visitor.columns("years chart bands")["mean"][6], on_charts)
        total = np.nansum(maps.ozone(2012, 0.8, weather), dtype=float)
        visitor.until(visitor.raster_sum, pytest.approx(total))
        average = posterior.area_average(year=2012, tau=0.8, weather=weather).mean()
        sentence = page.locator("[data-sentence=map]")
        expect(sentence).to_contain_text(f"averaged {float(average.level):.0f} ppb")
        expect(sentence).to_contain_text(f"fell {-float(average.slope):.1f} ppb a year")

    visitor.open(page.url.replace("site=S13&", ""))
    expect(page.locator(".box h3")).to_contain_text("In this area, in 2012’s weather")
    expect(page.get_by_text("From clean spots to bad ones")).to_be_visible()
    assert visitor.reading("ozone") == around


def test_a_monitor_has_its_chances_of_a_decline_and_of_meeting_the_standard(visit, url, posterior):
    visitor = visit(f"{url}{US}&site=S13")
    decline = float(posterior.decline_probability(site="S13"))
    assert shown(visitor, "decline") == pytest.approx([min(decline, 0.99)], abs=0.0051)
    last, *ahead = posterior.design_values("S13").itertuples()
    expect(visitor.page.locator("[data-design='2015']")).to_contain_text(
        f"measured: {last.design_value}"
    )
    for row in ahead:
        cell = visitor.page.locator(f"[data-design='{row.year}']")
        expect(cell).to_contain_text("extrapolation")
        expected = np.clip(row.chance, 0.01, 0.99)
        assert numbers(cell.inner_text()) == pytest.approx([expected], abs=0.0051)
    assert not visitor.page.locator("aside").evaluate("(e) => e.scrollWidth > e.clientWidth")


def test_weather_steps_aside_where_there_is_none_and_comes_back(visit, url):
    visitor = visit(f"{url}california-1h-4th-2020-2024&year=2020&weather=true")
    page = visitor.page
    button = page.get_by_role("button", name="That year’s weather")
    expect(visitor.heading).to_contain_text("2020’s weather")
    expect(page.get_by_text("Fitted to 2020, 2022, 2024")).to_be_visible()

    visitor.year.press("ArrowRight")
    expect(visitor.heading).to_have_text("Ozone in a typical year around 2021, τ = 0.50")
    expect(page.get_by_text("No data for 2021")).to_be_visible()
    expect(button).to_be_disabled()
    visitor.year.press("ArrowRight")
    expect(visitor.heading).to_contain_text("2022’s weather")

    visitor.show("Slope")
    expect(page.get_by_text("Weather is no part of a slope")).to_be_visible()
    # The last map's notice must be gone, or the next would be no change.
    expect(page.get_by_text("Working out this map")).to_have_count(0)
    # The notice may be gone before a test could look, so changes of text are recorded.
    page.locator("[data-slot=notice]").evaluate(
        """({shadowRoot: root}) => {
            window.said = "";
            new MutationObserver(() => (said += root.textContent))
                .observe(root, {subtree: true, childList: true});
        }"""
    )
    visitor.show("Threshold")
    page.wait_for_function("said.includes('Working out this map')")
    expect(page.get_by_text("Working out this map")).to_have_count(0)
    visitor.until(visitor.colour_limits, [0, 1])
    expect(button).to_have_attribute("aria-pressed", "true")

    page.get_by_label("Measure", exact=True).select_option("8h-4th")
    expect(page.get_by_label("Period", exact=True)).to_have_value("california-8h-4th-1990-2024")
    page.get_by_label("Period", exact=True).select_option(f"{US}-paper")
    expect(page.get_by_text("This model has no yearly weather")).to_be_visible()
    expect(visitor.heading).to_have_text(re.compile("around 2015$"))
