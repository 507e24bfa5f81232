import re

import pytest
from playwright.sync_api import expect

from dashboard.content.verdict import verdict_of
from dashboard.data.catalogue import open_catalogue
from dashboard.export import offline
from dashboard.session.comparison import shown_maps
from dashboard.session.state import State
from tests.dashboard.conftest import SCRIPT_END
from tests.dashboard.visitor import Visitor, numbers


@pytest.mark.browser
def test_the_page_works_offline_and_agrees_with_predict(browser, state, ohio, tmp_path):
    spot = state.dataset.monitor("39-999-9000")
    path = tmp_path / "map.html"
    path.write_bytes(offline.render(state.copy_with(spot=spot)))
    assert path.stat().st_size < 15e6
    events = []
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.on("request", lambda request: events.append(request.url))
        page.on("pageerror", lambda error: events.append(error))
        page.goto(path.as_uri())
        expect(page.locator("#answer h2")).to_have_text(SCRIPT_END)
        expect(page.locator("#answer")).to_contain_text(
            verdict_of(state.copy_with(spot=spot)).trend
        )
        page.wait_for_function(
            "Bokeh.documents.length === 4 && Bokeh.documents.every((each) => each.is_idle)"
        )

        def picture():
            return page.locator("#map").screenshot()

        pictures = {picture()}
        for name, key, heading in (("Year", "Home", "2006"), ("Quantile τ", "ArrowLeft", "0.89")):
            page.get_by_role("slider", name=name).press(key)
            expect(page.locator("#heading")).to_contain_text(heading)
            pictures.add(picture())
        for view, heading in (("Slope", "Change per year"), ("Threshold", "Chance of")):
            page.get_by_role("button", name=view).click()
            expect(page.locator("#heading")).to_contain_text(heading)
            pictures.add(picture())
        expect(page.locator("#answer h2")).to_have_text(f"Around {SCRIPT_END}")
        reading = page.locator("#reading").inner_text()
        page.locator("#map").click()
        expect(page.locator("#reading")).not_to_have_text(reading)

    assert len(pictures) == 5
    assert events == [path.as_uri()]
    point = ohio.observations[:1][["lon", "lat", "year"]]
    exact = ohio.predict(point, tau=0.89, threshold=70).iloc[0]
    shown = numbers(reading)
    assert shown[:3] == pytest.approx([exact.value, exact.lower, exact.upper], abs=0.4)
    # The file's bands are normal, and the tails of 200 draws are too rough to stand in for them.
    spread = 1.645 * float(ohio.slope(point.lon, point.lat, 0.89, year=point.year.item()).std())
    assert shown[3:6] == pytest.approx([exact.slope + k * spread for k in (0, -1, 1)], abs=0.02)
    chance = int(re.search(r"(\d+)%", reading)[1])
    assert chance == pytest.approx(100 * exact.threshold_tau, abs=2)


@pytest.mark.browser
def test_its_slopes_start_in_the_exported_year_and_it_says_so(browser, bent, tmp_path):
    state = State({"bent": bent}).copy_with(view="slope", since=2003)
    (path := tmp_path / "map.html").write_bytes(offline.render(state))
    point = bent.posterior.observations[:1][["lon"]].assign(lon=state.spot.lon, lat=state.spot.lat)
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.goto(path.as_uri())
        for year, since, until in ((2023, 2003, 2023), (2010, 2003, 2010), (2000, 1995, 2004)):
            page.get_by_role("slider", name="Year").fill(str(year))
            for part in ("#heading", "#reading", "#slope-curve h3"):
                expect(page.locator(part)).to_contain_text(f"{since}–{until}")
            expect(page.locator("#explanation")).to_contain_text("any year after 2003 start then")
            exact = bent.posterior.predict(point.assign(year=until), tau=0.5, since=since).iloc[0]
            slope = [exact.slope, exact.slope_lower, exact.slope_upper]
            shown = numbers(page.locator("#reading").inner_text())
            assert shown[3:6] == pytest.approx(slope, abs=0.04)


@pytest.mark.browser
def test_it_opens_on_the_region_and_the_comparison_that_were_on_screen(browser, tmp_path):
    state = State(open_catalogue(), "california-8h-4th-2006-2015")
    state = state.copy_with(compare="year", difference=True, by="county")
    state.zoom_to("bay-area")
    (path := tmp_path / "map.html").write_bytes(offline.render(state))
    with browser.new_context(offline=True) as context:
        visitor = Visitor(context.new_page(), path.as_uri(), is_map=False)
        expect(visitor.heading).to_contain_text("around 2015 minus around 2006")
        expect(visitor.spot).to_have_text("San Jose, CA")
        left, right, *_ = visitor.extent()
        assert right - left < 800_000
        values = visitor.page.evaluate("[...named('areas').data_source.get_array('value')]")
        assert values == pytest.approx(list(shown_maps(state)[0].by_area()[0]), abs=1e-4)
    assert visitor.problems == []
