import pytest

from sstqr_core import SSTQRError, read_observations
from tests.observations.samples import (
    ANNUAL,
    account_of,
    as_csv,
    daily_rows,
    is_balanced,
    summer,
)


@pytest.fixture
def read(save):
    return lambda rows, **options: read_observations(save(as_csv(*rows)), **options)


def test_two_instruments_merge_by_the_days_highest(read):
    rows = daily_rows(summer()) + daily_rows(summer(), POC=2)
    assert read(rows)["value"].tolist() == [74]
    assert read(rows, all_instruments=True)["value"].tolist() == [74, 74]
    frame = read(daily_rows(summer()) + daily_rows(summer([40] * 5 + [90]), POC=2))
    assert frame["value"].tolist() == [76]
    assert is_balanced(frame)


def test_a_year_needs_115_summer_days_from_any_files(save, read):
    rows = daily_rows(summer(days=115))
    with pytest.raises(SSTQRError, match="incomplete year"):
        read(rows[:114])
    halves = [save(as_csv(*rows[:70]), "a.csv"), save(as_csv(*rows[50:]), "b.csv")]
    frame = read_observations(halves, metric="8h-mean")
    assert frame["value"].tolist() == [pytest.approx((380 + 110 * 40) / 115)]
    assert "75% of May to September" in account_of(frame)
    assert "before its year ended" in frame.attrs["cautions"][1]


def test_months_cut_the_year_and_say_so_ever_after(read, save):
    rows = daily_rows([*summer([]), ("2020-01-20", 10)])
    frame = read(rows, metric="8h-mean", months="5-9")
    assert frame["value"].tolist() == [40]
    (caution,) = read_observations(save(frame.to_csv())).attrs["cautions"]
    assert "Only months 5-9" in caution
    with pytest.raises(SSTQRError, match="yearly values"):
        read_observations(save(ANNUAL), months=(5, 9))
