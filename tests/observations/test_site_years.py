import pytest

from sstqr_core import SSTQRError, read_observations
from tests.observations.samples import (
    ANNUAL,
    TRENDS,
    account_of,
    annual_row,
    as_csv,
)


@pytest.fixture
def read(save):
    return lambda *rows, **options: read_observations(save(as_csv(*rows)), **options)


def test_instruments_merge_by_highest_or_average_and_only_when_complete(read):
    rows = [
        annual_row(poc=1, fourth=0.074, mean=0.04),
        annual_row(poc=2, fourth=0.072, mean=0.043),
        annual_row(poc=3, fourth=0.099, mean=0.09, complete="N"),
    ]
    assert read(*rows)["value"].tolist() == [74]
    assert read(*rows, keep_incomplete=True)["value"].tolist() == [74]
    assert read(*rows, rows[0], metric="8h-mean")["value"].tolist() == [41.5]
    each = read(*rows, all_instruments=True)
    assert each[["poc", "value"]].to_numpy().tolist() == [["1", 74], ["2", 72]]


def test_overlapping_files_give_each_site_year_once(save):
    annual, trends = save(ANNUAL, "annual.csv"), save(TRENDS, "trends.csv")
    assert read_observations([annual, annual]).equals(read_observations(annual))
    both = read_observations([annual, trends])
    assert both["value"].tolist() == [71, 66, 57, 57]
    assert "Dropped 2: site-year taken from another file" in account_of(both)


def test_a_complete_year_outranks_an_incomplete_one_in_an_earlier_file(save):
    early = save(as_csv(annual_row(complete="N", fourth=0.05)), "early.csv")
    frame = read_observations([early, save(as_csv(annual_row()))], keep_incomplete=True)
    assert frame["value"].tolist() == [66]


def test_incomplete_years_are_counted_and_can_be_kept(read):
    short = annual_row(site="0002", complete="N")
    assert "Dropped 1: incomplete year" in account_of(read(annual_row(), short))
    kept = read(annual_row(), short, keep_incomplete=True)
    assert "Incomplete years are included (1 of 2 values)" in kept.attrs["cautions"][0]
    with pytest.raises(SSTQRError, match=r"incomplete year \(--keep-incomplete"):
        read(short)


def test_a_site_takes_its_latest_position(read):
    frame = read(annual_row(lat=34.501), annual_row(year=2019))
    assert frame["lat"].tolist() == [34.501, 34.501]
