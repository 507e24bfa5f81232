import pytest

from sstqr_core import SSTQRError, read_observations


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


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("epa/O3dvs2000_2023.csv.gz", "design values"),
        ("epa/aqs_sites.zip", "no measurements"),
        ("epa/ozone_8h_site_may_sep_2005_2008.csv.gz", "May to September only"),
        ("formats/download_daily_pm25_header2.csv", "PM2.5, not ozone"),
    ],
)
def test_lookalikes_are_refused(real_data, name, cause):
    with pytest.raises(SSTQRError, match=cause):
        read_observations(real_data / name)
