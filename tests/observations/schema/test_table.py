import datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st

from sstqr_core import SSTQRError, SSTQRWarning, read_observations
from sstqr_core.observations import checked_observations
from tests.networks import ohio_network

ROWS = ohio_network(sites=4, years=range(2015, 2018))
DIGITS = ROWS.site.str.replace("-", "")
DATES = pd.to_datetime(ROWS.year.astype(str) + "-12-31")
SITES = [
    ROWS.site,
    ROWS.site.astype("category"),
    ROWS.site.astype("string[pyarrow]"),
    " " + DIGITS,
    "840" + DIGITS,
    DIGITS + ".0",
    DIGITS.astype(int),
    DIGITS.astype(float),
    DIGITS.astype(int).astype("Int64"),
    ROWS.site.astype(object).where(ROWS.year == 2016, DIGITS.astype(int)),
]
YEARS = [
    ROWS.year.astype(float),
    ROWS.year.astype("Int16"),
    ROWS.year.astype("category"),
    ROWS.year.astype(str),
    DATES,
    DATES.astype(str),
    DATES.dt.tz_localize("America/New_York"),
    DATES.dt.to_period("Y"),
    ROWS.year.map(lambda year: datetime.date(year, 7, 1)),
]
VALUES = [
    {"value": ROWS.value.astype("Float64")},
    {"value": ROWS.value.astype(str), "unit": "ppbv"},
    {"value": ROWS.value / 1000, "unit": pd.Categorical(["ppm"] * len(ROWS))},
    {"value": ROWS.value / 1000, "Units of Measure": "Parts per million"},
    {"value": ROWS.value / ([1, 1000] * 6), "unit": ["ppb", "ppm"] * 6},
]
INDEXES = [
    lambda rows: rows,
    lambda rows: rows.set_index(["site", "year"]),
    lambda rows: rows.set_index("site", drop=False),
    lambda rows: rows.rename_axis("year"),
    lambda rows: rows.set_axis([7] * len(rows)),
]


@given(*map(st.sampled_from, (SITES, YEARS, VALUES, INDEXES)))
def test_the_same_measurements_in_any_dtypes_give_the_same_table(site, year, value, indexed):
    table = indexed(ROWS.assign(site=site, year=year, **value))
    before = table.copy()
    rows = checked_observations(table)
    pd.testing.assert_frame_equal(rows[list(ROWS)], ROWS, check_dtype=False)
    pd.testing.assert_frame_equal(checked_observations(rows), rows)
    pd.testing.assert_frame_equal(table, before)


@pytest.mark.parametrize(
    ("column", "dtype"),
    [("site", "category"), ("year", "Int64"), ("value", "Float64"), ("lon", object)],
)
def test_a_row_with_a_blank_is_left_out_and_counted(column, dtype):
    table = ROWS.assign(name=pd.Categorical(["Hill", None] * 6))
    table[column] = table[column].astype(dtype).mask(table.index == 2)
    with pytest.warns(SSTQRWarning, match=f"Left out 1 row with a missing {column}.* row 3"):
        rows = checked_observations(table)
    assert rows.value.tolist() == ROWS.value.drop(2).tolist()
    assert set(rows.name) == {"Hill", ""}


def test_a_missing_value_code_is_no_value():
    with pytest.warns(SSTQRWarning, match="Left out 2 rows"):
        rows = checked_observations(ROWS.assign(value=[-999, 9999, *ROWS.value[2:]]))
    assert rows.value.tolist() == ROWS.value[2:].tolist()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"value": ROWS.value / 1000}, "column named unit"),
        ({"unit": "mg/m3"}, "not ppb, ppm"),
        ({"value": "high"}, "row 1, value 'high' is not a number"),
        ({"lat": 95}, "not swapped"),
        ({"metric": ["8h-4th", "1h-4th"] * 6}, "more than one metric"),
        ({"metric_x": "8h-4th", "metric_y": "8h-mean"}, "more than one metric"),
        ({"metric": "8h-mean", "basis": ["all days", "monitoring season"] * 6}, "one basis"),
        ({"Pollutant": "NO2"}, "Every row is not ozone: the column 'Pollutant' says NO2"),
        ({"value": np.nan}, "Every observation has a missing value"),
        ({"site": "A", "lon": -83, "lat": 40, "year": 2015, "month": range(1, 13)}, "by month"),
        (
            {"site": "A", "lon": -83, "lat": 40, "year": pd.date_range("2015-05-01", periods=12)},
            "one value a year",
        ),
    ],
)
def test_what_would_give_a_wrong_number_is_refused(change, message):
    with pytest.raises(SSTQRError, match=message):
        checked_observations(ROWS.assign(**change))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"unit": "ppm"}, "taken as ppb"),
        ({"metric": "ozone"}, "taken as 8h-4th"),
        ({"year": ROWS.year - 2015}, "not all calendar years"),
        ({"value": ROWS.value - 80}, "below zero"),
    ],
)
def test_an_odd_table_that_can_be_used_is_used_with_a_warning(change, message):
    table = ROWS.assign(**change)
    with pytest.warns(SSTQRWarning, match=message):
        rows = checked_observations(table)
    assert rows[["year", "value"]].values.tolist() == table[["year", "value"]].values.tolist()


def test_ids_stay_apart_and_as_written_unless_they_are_surely_one_aqs_code():
    # State 10 is Delaware, and these monitors stand in Ohio.
    ids = np.repeat(["01", "1", "100000001", "1.5"], 3)
    assert checked_observations(ROWS.assign(site=ids)).site.tolist() == list(ids)


def test_labels_survive_a_merge_and_no_caution_is_said_twice():
    table = ROWS.assign(metric="1h-mean", simulated=True, caveat=["preliminary data", ""] * 6)
    read = read_observations(table)
    merged = read.merge(pd.DataFrame({"year": [2015, 2016, 2017], "simulated": False}), on="year")
    assert merged.attrs == {}
    attrs = checked_observations(merged).attrs
    assert (attrs["metric"], attrs["simulated"]) == ("1h-mean", True)
    assert attrs["cautions"] == read.attrs["cautions"] != []
    assert checked_observations(read[:5]).attrs["cautions"] == read.attrs["cautions"]


def test_one_wild_value_among_many_is_used_with_a_warning():
    table = ohio_network()
    table.loc[4, "value"] = 800
    with pytest.warns(SSTQRWarning, match="1 value would be outside .* 800 in row 5"):
        assert checked_observations(table).value.max() == 800


@pytest.mark.parametrize(
    "column",
    [
        {"parameter": ["O3", "NO2", "Ozone"] * 4},
        {"is_valid": pd.array([True, False, None] * 4, "boolean")},
        {"QC flag": pd.Categorical(["ok", "invalid", "ok"] * 4)},
    ],
)
def test_rows_that_a_column_disowns_are_left_out_as_the_reader_leaves_them(column):
    table = ROWS.assign(**column)
    with pytest.warns(SSTQRWarning, match="Left out 4 rows as (not ozone|invalid): the column"):
        rows = checked_observations(table)
    expected = ROWS.value[ROWS.year != 2016].tolist()
    assert rows.value.tolist() == read_observations(table).value.tolist() == expected


@pytest.mark.parametrize(
    "column", [{"data_capture": [0.12, 0.9, None] * 4}, {"completeness": ["12%", "75%", ""] * 4}]
)
def test_a_year_with_little_coverage_is_marked_incomplete(column):
    rows = checked_observations(ROWS.assign(**column))
    assert rows.caveat.tolist() == ["incomplete year", "", ""] * 4
    pd.testing.assert_frame_equal(checked_observations(rows), rows)
