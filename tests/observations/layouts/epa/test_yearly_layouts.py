import json

import pandas as pd
import pytest

from sstqr_core import SSTQRError, read_observations
from tests.observations.samples import (
    ANNUAL,
    EIGHT_HOUR,
    MONITOR_YEARS,
    ONE_HOUR,
    TRENDS,
    account_of,
    annual_row,
    as_csv,
)


@pytest.fixture
def read(save):
    return lambda *rows, **options: read_observations(save(as_csv(*rows)), **options)


@pytest.mark.parametrize(
    ("metric", "value"), [("8h-4th", 66), ("1h-4th", 73), ("8h-mean", 41.234), ("1h-mean", 48)]
)
def test_each_metric_comes_from_its_own_row_and_column(save, metric, value):
    frame = read_observations(save(ANNUAL), metric=metric)
    assert frame.iloc[0, :6].tolist() == ["06-901-0001", -118.25, 34.5, 2020, value, "Cañada Alta"]
    assert json.loads(json.dumps(frame.attrs)) == frame.attrs
    assert frame.attrs["source"] == "US EPA AQS (ozone.csv)"
    assert ("seasons differ" in " ".join(frame.attrs["cautions"])) == metric.endswith("mean")


@pytest.mark.parametrize("included", ["Events Included", "Events Inclucded"])
def test_twelve_rows_of_one_monitor_year_become_one(read, included):
    events = {"Events Excluded": 60, "Concurred Events Excluded": 70, included: 80}
    rows = [
        annual_row(standard=standard, event=event, fourth=(ppb + 3 - rank) / 1000)
        for rank, standard in enumerate((ONE_HOUR, *EIGHT_HOUR))
        for event, ppb in events.items()
    ]
    frame = read(*rows)
    assert frame["value"].tolist() == [80]
    assert "Standard: Ozone 8-hour 2015." in account_of(frame)
    assert "all measured air" in account_of(frame)
    untouched = annual_row(site="0002", event=included)
    without = read(*rows, untouched, exclude_events=True)
    assert without["value"].tolist() == [70, 66]
    assert "wildfire" in without.attrs["cautions"][0]


def test_an_old_file_uses_its_newest_standards(read):
    rows = [
        annual_row(standard="Ozone 1-hour Daily 2005", fourth=0.09),
        annual_row(standard=EIGHT_HOUR[0], fourth=0.07),
        annual_row(standard=EIGHT_HOUR[1], fourth=0.069),
    ]
    assert read(*rows)["value"].tolist() == [69]
    assert read(*rows, metric="1h-4th")["value"].tolist() == [90]


def test_state_codes_are_padded_and_foreign_sites_join_no_us_region(read):
    rows = [
        annual_row(),
        annual_row(state=6, county=37, site=2),
        annual_row(state="CC", lon=-83.0, lat=42.3),
        annual_row(state=80, lon=-115.45, lat=32.66),
    ]
    californian = ["06-037-0002", "06-901-0001"]
    assert read(*rows)["site"].tolist() == [*californian, "80-901-0001", "CC-901-0001"]
    assert "region" not in read(*rows).attrs
    for region in ("california", "conus"):
        assert read(*rows, region=region)["site"].tolist() == californian
    with pytest.raises(SSTQRError, match="Dropped 4: outside"):
        read(*rows, region="texas")


def test_survivors_of_a_part_year_carry_a_caution(read):
    frame = read(annual_row(), *(annual_row(site=n, complete="N") for n in range(2, 12)))
    assert "before its year ended" in frame.attrs["cautions"][0]


def test_an_extract_without_codes_or_day_counts_says_so(save):
    titles = ("Latitude", "Longitude", "Pollutant Standard", "Year", "Arithmetic Mean")
    rows = [annual_row(mean=0.04), annual_row(mean=0.042), annual_row(standard="CO 1-hour 1971")]
    path = save(as_csv(*({title: row[title] for title in titles} for row in rows)))
    frame = read_observations(path, metric="8h-mean", all_instruments=True)
    assert frame[["site", "value"]].to_numpy().tolist() == [["34.5000N 118.2500W", 41]]
    assert "no count of days" in frame.attrs["cautions"][1]
    with pytest.raises(SSTQRError, match="Choose --metric 8h-mean"):
        read_observations(path)
    with pytest.raises(SSTQRError, match="counted twice"):
        read_observations([path, save(ANNUAL, "coded.csv")], metric="8h-mean")


def test_trends_file_has_gaps_not_zeros(save):
    frame = read_observations(save(TRENDS))
    assert frame["year"].tolist() == [2018, 2020, 2019, 2020]
    assert frame["value"].tolist() == [71, 69, 57, 58]
    assert frame.attrs["account"][:2] == ["Read 5 rows.", "Dropped 1: no coordinates."]


def test_monitor_years_need_three_quarters_of_the_summer(save):
    frame = read_observations(save(MONITOR_YEARS), metric="8h-mean")
    assert frame[["year", "value"]].to_numpy().tolist() == [[2010, 45]]
    assert "115 valid days" in account_of(frame)


@pytest.mark.parametrize(
    ("years", "expected"),
    [
        ("2018-2019", {2018, 2019}),
        (2020, {2020}),
        ((2019, 2030), {2019, 2020}),
        ("2018, 2020", {2018, 2020}),
    ],
)
def test_years(save, years, expected):
    assert set(read_observations(save(TRENDS), years=years)["year"]) == expected


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (TRENDS, {"metric": "1h-4th"}, "does not hold 1h-4th"),
        (TRENDS, {"exclude_events": True}, "does not mark exceptional events"),
        (TRENDS, {"years": "2020-2018"}, "Cannot read the years"),
        (TRENDS, {"years": 1999}, "other years"),
        (TRENDS.replace("Ozone", "PM2.5"), {}, "holds PM2.5, not ozone"),
        (TRENDS.replace("MAX4V", "MAX2V"), {}, "not the 4th highest"),
        (TRENDS.replace("0.071", "71"), {}, "line 2: val2018 '71' is outside"),
        (MONITOR_YEARS, {"metric": "1h-mean"}, "annual_conc_by_monitor"),
        (as_csv(annual_row(pollutant="Sulfur dioxide")), {}, "holds Sulfur dioxide"),
        (as_csv(annual_row(event="Perhaps")), {}, "Event Type 'Perhaps'"),
        (as_csv(annual_row(lon=118.25)), {}, "impossible for an AQS site"),
        (as_csv(annual_row(lat=0)), {}, "no coordinates"),
        ("Date,Site ID,Daily Mean PM2.5 Concentration\n1/1/2020,1,9\n", {}, "holds PM2.5"),
        ("Date,Site ID,AQI\n1/1/2020,1,100\n", {}, "holds AQI"),
    ],
)
def test_refusals_name_the_cause(save, content, options, message):
    with pytest.raises(SSTQRError, match=message):
        read_observations(save(content), **options)


def test_a_design_value_workbook_gives_its_complete_single_years(tmp_path):
    site = {"AQS Site ID": "069010001", "Site Latitude": 34.5, "Site Longitude": -118.25}
    site["Valid    2018-2020 Design Value (ppm) [1,2]"] = 0.07
    for year, ppm, percent in ((2018, 0.07, 75), (2019, 0.071, 74), (2020, " ", 0)):
        site[f"{year} 4th Highest Daily Maximum Value (ppm)"] = ppm
        site[f"{year} Data Completeness (%)"] = percent
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        pd.DataFrame({"Area": ["Somewhere"]}).to_excel(book, sheet_name="Areas")
        pd.DataFrame([site]).to_excel(book, sheet_name="Sites", startrow=3, index=False)
    frame = read_observations(tmp_path / "book.xlsx")
    assert frame[["year", "value"]].to_numpy().tolist() == [[2018, 70]]
    assert "concurred" in frame.attrs["cautions"][0]
