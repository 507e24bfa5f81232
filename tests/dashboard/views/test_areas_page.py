"""Maps by area, a chosen area and the table of areas, in Chromium."""

import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from sstqr_core.posterior import region_of
from tests.dashboard.servers import SSTQR, serving

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def url(ohio, tmp_path_factory):
    ohio.save(path := tmp_path_factory.mktemp("areas") / "ohio.nc")
    with serving(*SSTQR, "serve", path, "--no-shipped", "--no-browser") as address:
        yield f"{address}/?year=2012&"


def test_a_county_gets_its_colour_outline_verdict_people_and_link(visit, url, ohio):
    franklin = ohio.areas("county", 2012).set_index("area").loc["39049"]
    columbus = region_of(ohio).projection.points(-83.1, 40.05)[0]
    visitor = visit(url)
    page, people = visitor.page, visitor.page.locator("[data-sentence=people]")
    page.get_by_label("Show by").select_option(label="By county")
    expect(page.locator("[data-sentence=map]")).to_contain_text("Each county")
    assert visitor.hover(*columbus) == pytest.approx(franklin.value, abs=0.08)

    visitor.click(*columbus)
    expect(people).to_contain_text("of its 1.3 million people")
    expect(visitor.spot).to_have_text("Franklin County, OH")
    expect(page.get_by_text("no legal finding")).to_have_count(1)
    expect(page).to_have_url(re.compile("area=county-39049&by=county"))
    expected = franklin[["value", "lower", "upper"]].tolist()
    assert visitor.reading("ozone") == pytest.approx(expected, abs=0.051)
    visitor.until(lambda: len(visitor.columns("people chart bands")["year"]), 10)
    chart = pd.DataFrame(visitor.columns("people chart bands")).set_index("year").loc[2012]
    assert chart["upper90"] == pytest.approx(franklin.people_above_upper, rel=1e-4)
    assert page.evaluate("named('chosen').data_source.get_length()") == 1
    assert visitor.columns("selection")["x"] == []

    visitor.button("90").click()
    expect(people).to_contain_text("above 90 ppb")
    page.get_by_label("Show by").select_option(label="Smooth map")
    visitor.button("People above 90 ppb").click()
    expect(visitor.spot).to_have_text("Ohio")
    visitor.click(*columbus)
    expect(people).to_be_hidden()
    at_point = ohio.quantile(-83.1, 40.05, 2012).mean().item()
    assert visitor.hover(*columbus) == pytest.approx(at_point, abs=0.2)


def test_the_table_ranks_sorts_downloads_and_leads_to_the_map(visit, url, ohio):
    expected = ohio.areas("county", 2012)
    visitor = visit(f"{url}tab=tables&by=county", is_map=False)
    page, rows = visitor.page, visitor.page.locator("tbody tr")
    expect(rows).to_have_count(88)
    expect(rows.first).to_contain_text(expected.name[expected.value.idxmax()])
    expect(rows.nth(40)).to_contain_text(re.compile(r"41could be \d+ to \d+"))

    page.locator("thead").get_by_role("button", name="People above").click()
    most = expected.name[expected.people_above.idxmax()]
    expect(rows.first).to_contain_text(most)
    expect(rows.first.locator("td").first).to_contain_text(re.compile(r"^1\D"))
    expect(page.locator("thead")).to_contain_text("Rank by people above")

    with page.expect_download() as download:
        visitor.button("Download CSV").click()
    assert download.value.path().read_bytes().startswith(b"\xef\xbb\xbfarea,name,")
    assert pd.read_csv(download.value.path()).value.tolist() == expected.value.round(4).tolist()
    rows.first.click()
    expect(visitor.spot).to_have_text(most)
    expect(visitor.heading).to_contain_text("by county")
