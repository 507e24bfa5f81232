"""What the page shows of an upload before the fit, in Chromium."""

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.dashboard.conftest import MARKUP
from tests.dashboard.servers import SSTQR, serving

pytestmark = pytest.mark.browser
SLOW = {"timeout": 180_000}


@pytest.fixture(scope="module")
def url():
    with serving(*SSTQR, "serve", "california-1h-4th-2020-2024", "--no-browser") as address:
        yield address


def czech_hours():
    """Hours of 80 µg/m³, with two peaks around one midnight in UTC and three on other days."""
    hours = pd.date_range("2021-01-01", "2021-12-31 23:00", freq="h")
    values = pd.Series(80.0, hours)
    peaks = ["05-01 12:00", "06-01 12:00", "07-01 23:00", "07-02 01:00", "08-01 12:00"]
    values[pd.to_datetime([f"2021-{peak}" for peak in peaks])] = [199.5, 190, 180, 159.6, 139.65]
    values.iloc[100] = -999
    station = {"Stanice": "Přerov", "lon": 17.45, "lat": 49.45, "Datum": hours}
    table = pd.DataFrame(station | {"Kanál 3": values, MARKUP: MARKUP})
    return table.to_csv(index=False).encode("cp1250")


def test_a_role_the_unit_the_clock_and_the_encoding_are_corrected(visit, url):
    visitor = visit(url)
    page = visitor.page
    account, understood = page.get_by_label("What was read"), page.get_by_label("What was under")
    visitor.button("Fit your data").click()
    page.get_by_label("Metric").select_option("1h-4th")
    visitor.upload("Choose files", "hodiny.csv", czech_hours())
    expect(page.get_by_role("alert")).to_contain_text("hodiny.csv has no column value", **SLOW)
    expect(page.get_by_label("Role of Stanice")).to_have_value("site")
    expect(understood.get_by_role("cell", name=MARKUP)).to_have_count(5)
    expect(understood).not_to_contain_text("Přerov")

    page.get_by_label("Role of Kanál 3").select_option(label="Ozone")
    page.get_by_label("Encoding").select_option("cp1250")
    page.get_by_label("Unit", exact=True).select_option(label="µg/m³")
    expect(account).to_contain_text("Every yearly value is 80.0 ppb", **SLOW)
    expect(account).to_contain_text("Dropped 1: no value")
    expect(understood.get_by_role("cell", name="Přerov")).to_have_count(5)
    expect(page.locator("#sites circle")).to_have_text(["Přerov: 49.45° N, 17.45° E"])

    # An hour later by the station's clock, both peaks fall on one day.
    page.get_by_label("Clock", exact=True).select_option("utc")
    expect(account).to_contain_text("Every yearly value is 70.0 ppb", **SLOW)
    expect(visitor.button("Fit")).to_be_disabled()

    visitor.button("Remove hodiny.csv").click()
    expect(understood).to_be_empty()
    assert [page.locator(f"#{name}").input_value() for name in ("unit", "columns")] == ["", ""]


def test_a_real_european_file_goes_from_upload_to_map(visit, url, real_data):
    path = real_data / "europe/emep_o3_daily_max_2000_2019.parquet"
    visitor = visit(url)
    page = visitor.page
    visitor.button("Fit your data").click()
    page.get_by_label("Metric").select_option("1h-4th")
    page.locator("#years").fill("2012-2017")
    visitor.choose("Choose files", path)
    expect(page.get_by_label("What was read")).to_contain_text("Read 938,003 rows", **SLOW)
    expect(page.get_by_label("Role of value")).to_have_value("value")
    expect(page.get_by_label("Role of altitude")).to_have_value("")
    assert page.locator("#sites circle").count() > 100
    visitor.button("Fit").click()
    expect(page.get_by_role("img", name="Residual map")).to_be_visible(**SLOW)

    visitor.button("Map").click()
    expect(visitor.heading).to_contain_text("2017")
    page.get_by_role("combobox", name="Search").fill("AT0002R")
    page.get_by_role("option", name="AT0002R").click()
    days = pd.read_parquet(path, filters=[("site", "==", "AT0002R")])
    by_year = days.value.groupby(pd.to_datetime(days.date).dt.year)
    fourth = by_year.apply(lambda values: values.nlargest(4).min()).loc[2012:2017]
    expect(visitor.spot).to_contain_text("AT0002R")
    visitor.until(
        lambda: visitor.columns("years chart dots")["value"], pytest.approx(list(fourth), abs=0.01)
    )
    assert fourth.min() < visitor.reading("ozone")[0] < fourth.max()
    assert visitor.raster_sum() > 0
