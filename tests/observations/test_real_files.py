import csv
import json
import re
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from sstqr_core import SSTQRError, read_observations
from sstqr_core.cli import app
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


_FOLDERS = ("epa", "formats", "networks", "daily", "europe")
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
    "openaq_location.csv": ("incomplete year", _SHORT),
    "mda8_2005_2013.parquet": ("file of stations", None),
    "sites.csv": ("no measurements", None),
    "emep_o3_sites.csv": ("no measurements", None),
    "emep_o3_percentile_trends.csv": ("no column year, value", None),
    "ebas_US1200R_2003.nas": ("incomplete year", _SHORT),
    "eea_DataExtract_CZ0ALIB.csv": ("no measurements", None),
    "eea_SPO.CZ_ALIBA_O3_40283.parquet": ("file of stations", None),
    "eea_SPO.DE_DEBB021_O3_dataGroup1.parquet.gz": ("file of stations", None),
    "airnow_daily_data_v2_20240416.dat": ("fewer than four", _SHORT),
    "airnow_HourlyAQObs_2024041620.dat": ("1,33[0-9]: day with too few hours", None),
    "airnow_HourlyData_2019011713.dat.gz": ("file of stations", None),
}


@pytest.mark.slow
def test_every_file_is_read_or_refused_for_its_reason(real_data):
    paths = sorted(path for folder in _FOLDERS for path in real_data.glob(f"{folder}/*.*"))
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


@pytest.mark.parametrize(
    ("names", "fourth_highest"),
    [
        (["ebas_CL0001R_2017.nas"], [60.22]),
        (["ebas_IE0031R_2003.nas"], [66.17]),
        (["ebas_US1200R_2003.nas"], [85.2]),
        (["eea_SPO.CZ_ALIBA_O3_40283.parquet", "eea_DataExtract_CZ0ALIB.csv"], [75.99]),
        (["naps_O3_2019.csv"], [47, 56, 58]),
    ],
)
def test_other_networks_give_their_fourth_highest(real_data, names, fourth_highest):
    paths = [real_data / "networks" / name for name in names]
    frame = read_observations(paths, metric="1h-4th", keep_incomplete=True)
    assert frame["value"].round(2).tolist() == fourth_highest


def test_airnows_day_keeps_the_averaging_time_asked_for(real_data):
    path = real_data / "networks" / "airnow_daily_data_v2_20240416.dat"
    for metric, count, highest in (("1h-mean", 1375, 127), ("8h-mean", 1326, 83)):
        frame = read_observations(path, metric=metric, keep_incomplete=True)
        assert (len(frame), frame["value"].max()) == (count, highest)


@pytest.mark.slow
def test_days_in_parquet_agree_with_pandas(real_data):
    paths = [real_data / "daily" / name for name in ("mda8_2005_2013.parquet", "sites.csv")]
    frame = read_observations(paths, years=2012)
    days = pd.read_parquet(paths[0], filters=[("site", "<", "07")])
    days = days[pd.to_datetime(days["date"]).dt.year == 2012].sort_values("value")
    shared, share = agreement(frame, days.groupby("site").nth(-4), ["site"], within=0)
    assert (shared > 200, share) == (True, 1)


def test_each_case_gives_its_values_or_is_refused_for_its_reason(real_data):
    folder = real_data.parent / "cases"
    if not folder.is_dir():
        pytest.skip("there is no folder of cases beside SSTQR_TEST_DATA")
    for case in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        files = [str(folder / name) for name in case["files"].split()]
        result = CliRunner().invoke(app, ["prepare", *files, *case["options"].split()])
        values = [
            round(float(row["value"]), 2) for row in csv.DictReader(result.stdout.split("\n"))
        ]
        assert values == list(map(float, case["values"].split())), case
        assert values or re.search(case["or_refused_naming"], f"{result.exception}{result.stderr}")
