"""The metrics of days: which days count, and a table that reads back."""

import numpy as np
import pandas as pd
import pytest

from sstqr_core import SSTQRError, SSTQRWarning, read_observations
from sstqr_core.observations import Season, checked_rows
from sstqr_core.tabular import write_csv
from tests.observations import made_up
from tests.observations.samples import TIDY, TRENDS, annual_row, as_csv


def days(first="2019-01-01", last="2021-12-31", lat=40.0, site="A"):
    dates = pd.date_range(first, last)
    values = np.random.default_rng(0).integers(1, 90, len(dates))
    return pd.DataFrame({"site": site, "lon": -70.0, "lat": lat, "date": dates, "value": values})


def counts(table):
    return table.groupby("year").size().to_dict()


@pytest.mark.parametrize(
    ("months", "lat", "expected"),
    [
        (None, 40, {2019: 153, 2020: 153, 2021: 153}),
        (None, -33, {2020: 152, 2021: 151}),
        ("11-3", 40, {2020: 152, 2021: 151}),
        ((12, 2), 40, {2020: 91, 2021: 90}),
        ("1-3,11-12", 40, {2019: 151, 2020: 152, 2021: 151}),
        (7, -33, {2019: 31, 2020: 31, 2021: 31}),
    ],
)
def test_a_season_has_its_days_and_reads_back_from_its_csv(months, lat, expected, tmp_path):
    table = read_observations(days(lat=lat), metric="8h-day", months=months)
    assert counts(table) == expected
    assert list(table)[:6] == ["site", "lon", "lat", "date", "value", "metric"]
    assert ("months" in table) == (months is not None)
    write_csv(table.drop(columns="year"), path := tmp_path / "days.csv")
    again = read_observations(path)
    pd.testing.assert_frame_equal(again, table)
    assert again.attrs["months"] == table.attrs["months"]


def test_a_season_over_the_new_year_is_chosen_by_the_year_it_ends_in():
    table = read_observations(days(), metric="8h-day", months="11-3", years=2021)
    assert (str(table.date.min().date()), str(table.date.max().date())) == (
        "2020-11-01",
        "2021-03-31",
    )
    assert Season.parse("11-3").calendar_years([2021]) == {2020, 2021}


@pytest.mark.parametrize("months", ["13", "0-3", "11-3,5", "summer", ""])
def test_months_that_name_no_season_are_refused(months):
    with pytest.raises(SSTQRError, match="Cannot read the months"):
        read_observations(days(), metric="8h-day", months=months)


def test_a_season_needs_115_of_153_days_and_every_row_is_accounted_for(tmp_path):
    rows = pd.concat([days("2020-05-01", "2020-08-23"), days("2020-05-01", "2020-08-22", 41, "B")])
    table = read_observations(rows, metric="8h-day")
    assert table.groupby("site").size().to_dict() == {"A": 115}
    account = " ".join(table.attrs["account"])
    assert "Dropped 114: in a season with under 75%" in account
    assert "left out: 1 monitor-season." in account

    kept = read_observations(rows, metric="8h-day", keep_incomplete=True)
    write_csv(kept, path := tmp_path / "kept.csv")
    for each in (kept, read_observations(path)):
        assert len(each) == 229
        assert "Incomplete seasons are included (1 of 2 seasons)" in each.attrs["cautions"][0]


@pytest.mark.parametrize("hours", [1, 8])
def test_hours_give_the_days_whose_mean_is_the_yearly_metric(hours):
    rows = made_up.hours(0).drop(columns="zone", errors="ignore")
    table = read_observations(rows, metric=f"{hours}h-day")
    yearly = read_observations(rows, metric=f"{hours}h-mean", months="5-9")
    assert table.groupby("site").value.mean().tolist() == pytest.approx(yearly.value.tolist())


@pytest.mark.parametrize("text", [TIDY, TRENDS, as_csv(annual_row())], ids=len)
@pytest.mark.parametrize(("metric", "needed"), [("8h-day", "daily"), ("1h-day", "hourly")])
def test_a_yearly_file_is_refused_with_the_name_of_the_right_one(text, metric, needed, tmp_path):
    (path := tmp_path / "years.csv").write_text(text, "utf-8")
    with pytest.raises(SSTQRError, match=f"years.csv holds yearly.*{needed}_44201_YYYY.zip"):
        read_observations(path, metric=metric)


def test_a_table_that_was_thinned_or_never_read_is_judged_again():
    table = read_observations(days(), metric="8h-day")
    thinned = table[(table.year != 2020) | (table.date.dt.day < 10)]
    with pytest.warns(SSTQRWarning, match="Dropped 45: in a season with under 75%"):
        assert checked_rows(thinned, "8h-4th")[0].year.tolist() == [2019, 2021]
    with pytest.warns(SSTQRWarning, match="Dropped 637: other months"):
        seasons, _ = checked_rows(days().assign(metric="8h-day"), "8h-4th")
    assert seasons.value.tolist() == table.groupby("year").value.median().tolist()
