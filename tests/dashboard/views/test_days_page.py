"""A metric of days in the page, its words and its files."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from dashboard.content.sentences import map_sentence
from dashboard.content.titles import explanation, map_title
from dashboard.content.verdict import verdict_of
from dashboard.data.dataset import Dataset
from dashboard.export import EXPORTS, offline
from dashboard.session.state import State
from sstqr_core.geography import find_area
from sstqr_core.posterior import MAP_KINDS, region_of
from tests.dashboard.servers import SSTQR, serving
from tests.networks import ohio_days

SITE = "simulated-00003"


@pytest.fixture(scope="module")
def state(of_days):
    return State({"days": Dataset("days", "Days", lambda: of_days)}).copy_with(year=2010)


def predicted(state, **options):
    point = pd.DataFrame({"lon": [state.spot.lon], "lat": state.spot.lat, "year": state.year})
    return state.dataset.posterior.predict(point, tau=0.5, threshold=70, **options).iloc[0]


@pytest.mark.parametrize("weather", [False, True])
@pytest.mark.parametrize("view", MAP_KINDS)
def test_no_sentence_speaks_of_a_kind_of_year_or_a_chance(state, view, weather):
    shown = state.copy_with(view=view, weather=weather, tau=0.9)
    said = verdict_of(shown)
    words = [map_title(shown), explanation(shown), map_sentence(shown), *said.sentences]
    assert not re.search(r"(?i)(bad|clean) (year|spot)|chance", " ".join(words + said.headlines))
    assert "day" in map_title(shown).lower()


def test_the_verdict_counts_days_as_predict_and_areas_do(state, of_days):
    row, said = predicted(state), verdict_of(state)
    days = f"{row.days_above:.0f} days ({row.days_above_lower:.0f} to {row.days_above_upper:.0f})"
    assert said.standing.words == f"About {days} above 70 ppb"
    clean, bad = of_days.slope(state.spot.lon, state.spot.lat, [0.1, 0.9]).values[0].T
    assert ("The gap between them" in said.chance) == (np.mean(bad < clean) >= 0.95)
    assert said.answer.tails.gap.mean == pytest.approx(np.mean(bad - clean))
    franklin = of_days.areas("county", 2010).set_index("area").days_above["39049"]
    in_county = verdict_of(state.copy_with(area=find_area("county-39049")))
    assert in_county.answer.days_above.mean == pytest.approx(franklin, abs=0.01)
    assert in_county.standing.words.endswith("for the average resident")


@pytest.mark.slow
@pytest.mark.parametrize(
    "key", ["map.csv", "curves.csv", "areas.csv", "briefing.pdf", "place.pptx"]
)
def test_files_are_of_days(state, key):
    shown = state.copy_with(view="threshold", area=find_area("county-39049"))
    shown.prepare_area()
    content = next(each for each in EXPORTS if each.key == key).make(shown)
    if key.endswith("csv"):
        table = pd.read_csv(io.BytesIO(content))
        assert table.days_above.between(0, 153).all() and set(table.months) == {"May-Sep"}
        assert "people_above" not in table
    else:
        assert content.startswith((b"%PDF", b"PK"))


@pytest.mark.browser
def test_uploaded_days_are_fitted_and_a_monitors_own_stand_beside_its_curve(visit, tmp_path):
    days = ohio_days(monitors=20).observations.drop(columns="metric")
    days.to_csv(path := tmp_path / "days.csv", index=False)
    with serving(*SSTQR, "serve", "--no-browser") as address:
        visitor = visit(f"{address}/?tab=fit", is_map=False)
        page = visitor.page
        page.get_by_label("Metric").select_option("8h-day")
        visitor.choose("Choose files", [path])
        read = page.get_by_label("What was read")
        expect(read).to_contain_text(f"{len(days):,} days at 20 sites", timeout=60_000)
        page.get_by_text("More options of this model").click()
        page.get_by_label("Draws").fill("50")
        visitor.button("Fit").click()
        expect(page.get_by_role("img", name="Residual map")).to_be_visible(timeout=180_000)
        visitor.button("Map").click()
        visitor.button("Bad day").click()
        expect(page.get_by_role("heading", name="Ozone on a bad day (1 in 10)")).to_be_visible()
        visitor.button("Threshold").click()
        expect(page.get_by_text("days a season", exact=True)).to_be_visible()

        page.get_by_role("combobox", name="Search").fill(SITE)
        page.get_by_role("listbox", name="Matches").get_by_role("option").first.click()
        own = days[days.site == SITE].groupby(days.date.dt.year).value
        visitor.until(
            lambda: visitor.columns("quantile curve dots").get("value"), sorted(own.get_group(2013))
        )
        above = own.agg(lambda each: (each > 70).sum()).tolist()
        visitor.until(lambda: visitor.columns("days chart dots").get("value"), above)
        expect(page.get_by_role("region", name="Answer")).to_contain_text(f"on {above[-1]} of the")
        visitor.until(lambda: len(visitor.columns("slope curve bands").get("tau", [])), 99)


@pytest.mark.browser
def test_the_offline_page_counts_the_same_days(browser, state, of_days, tmp_path):
    (path := tmp_path / "days.html").write_bytes(offline.render(state.copy_with(threshold=55)))
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.goto(path.as_uri())
        page.wait_for_function("Bokeh.documents.length === 4")
        page.get_by_role("button", name="Threshold").click()
        expect(page.locator("#heading")).to_contain_text("Days above 55 ppb")
        count = int(page.locator("#reading").inner_text().rstrip(".").split()[-1])
    grid, xy = (
        state.dataset.maps.grid,
        region_of(of_days).projection.points(state.spot.lon, state.spot.lat),
    )
    raster = state.copy_with(view="threshold", threshold=55).raster[grid.mask]
    assert count == pytest.approx(raster[np.hypot(*(grid.xy - xy).T).argmin()], abs=1)
