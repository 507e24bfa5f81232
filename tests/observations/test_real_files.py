import json
from pathlib import Path

import pandas as pd
import pytest

from sstqr_core import SSTQRError, read_observations
from tests.observations.samples import is_balanced


def agreement(left, right, keys, within):
    both = left.merge(right, on=keys)
    return len(both), ((both["value_x"] - both["value_y"]).abs() <= within).mean()


@pytest.fixture(scope="module")
def trends(real_data):
    return read_observations(real_data / "epa" / "44201MAX4V_masterfile.csv")


@pytest.mark.parametrize(
    "name",
    [
        *(f"annual_conc_by_monitor_{year}.zip" for year in (2020, 2022, 2024)),
        "ozone_8h_monitor_year_2009_2013.csv.gz",
    ],
)
def test_fourth_highest_agrees_with_epas_trends(real_data, trends, name):
    frame = read_observations(real_data / "epa" / name)
    assert not frame.duplicated(["site", "year"]).any()
    shared, share = agreement(frame, trends, ["site", "year"], within=1)
    assert shared > 1000
    assert share >= 0.95


def test_two_sources_of_californian_means_agree(real_data):
    tables = [
        read_observations(real_data / "epa" / name, metric="8h-mean", region="california").round(
            {"lon": 3, "lat": 3}
        )
        for name in ("CA_AQ_processed.csv", "ozone_8h_monitor_year_2009_2013.csv.gz")
    ]
    shared, share = agreement(*tables, ["lon", "lat", "year"], within=1)
    assert shared > 400
    assert share >= 0.95


def test_an_old_part_year_is_refused_unless_asked_for(real_data):
    path = real_data / "epa" / "annual_all_2015.zip"
    with pytest.raises(SSTQRError, match="incomplete year"):
        read_observations(path)
    assert len(read_observations(path, metric="1h-mean", keep_incomplete=True)) > 500


_SHORT = {"metric": "8h-mean", "keep_incomplete": True}
# For each file, the cause of its refusal as it stands, and the options with which it reads.
_EXCEPTIONS = {
    "CA_AQ_processed.csv": ("does not hold 8h-4th", {"metric": "8h-mean"}),
    "O3annual1980_2023.csv.gz": ("aqs_sites.zip", None),
    "O3dvs2000_2023.csv.gz": ("design values", None),
    "annual_all_2015.zip": ("incomplete year", _SHORT),
    "aqs_sites.zip": ("no measurements", None),
    "ozone_8h_site_may_sep_2005_2008.csv.gz": ("May to September only", {"months": "5-9"}),
    "aqs_api_annualData_pm25.json": ("PM2.5.*not ozone", None),
    "aqs_api_dailyData_ozone.json": ("fewer than four", _SHORT),
    "aqs_api_sampleData_ozone.json": ("too few hours", {**_SHORT, "metric": "1h-mean"}),
    "download_daily_pm25_header2.csv": ("PM2.5, not ozone", None),
    "eea_airbase_o3.csv": ("statistic P50", {"metric": "8h-mean", "unit": "ug/m3"}),
    "openaq_location.csv": ("no column year", None),
}


@pytest.mark.slow
def test_every_file_is_read_or_refused_for_its_reason(real_data):
    paths = sorted([*real_data.glob("epa/*.*"), *real_data.glob("formats/*.*")])
    assert {path.name for path in paths} > _EXCEPTIONS.keys()
    for path in paths:
        cause, options = _EXCEPTIONS.get(path.name, (None, {}))
        if cause:
            with pytest.raises(SSTQRError, match=cause):
                read_observations(path)
        if options is not None:
            frame = read_observations(path, **options)
            assert 20 < frame["value"].median() < 110, path.name
            assert is_balanced(frame), path.name


@pytest.mark.parametrize(
    "names",
    [
        ["epa/O3annual1980_2023.csv.gz", "epa/aqs_sites.zip"],
        ["epa/O3dvs2014_2023_20240507.csv"],
        ["formats/O3_DesignValues_2021_2023_FINAL_06_04_24.xlsx"],
        ["formats/download_daily_ozone_header2.csv", "formats/download_daily_ozone_header3.csv"],
    ],
)
def test_other_layouts_agree_with_epas_trends(real_data, trends, names):
    frame = read_observations([real_data / name for name in names])
    shared, share = agreement(frame, trends, ["site", "year"], within=1)
    assert shared > 30
    assert share >= 0.95


@pytest.mark.parametrize("metric", ["1h-mean", "8h-mean"])
def test_maxima_from_hours_equal_epas_own_daily_values(real_data, metric):
    path = str(real_data / "formats" / "aqs_api_{}Data_ozone.json")
    days = pd.DataFrame(json.loads(Path(path.format("daily")).read_bytes())["Data"])
    # The hours end at midnight, so the second day has too few 8-hour windows.
    days = days[days["date_local"] == "2015-05-01"] if metric == "8h-mean" else days
    options = {"metric": metric, "keep_incomplete": True}
    ours = read_observations(path.format("sample"), **options)
    assert agreement(ours, read_observations(days, **options), ["site"], within=0) == (5, 1)
