import io

import pandas as pd
import pytest
from hypothesis import given, strategies as st
from typer.testing import CliRunner

from sstqr_core import SSTQRError, SSTQRWarning, read_observations
from sstqr_core.cli import app
from sstqr_core.observations import read_points
from sstqr_core.tabular.writing import write_csv
from tests.observations.samples import ANNUAL, TIDY, account_of, annual_row, as_csv

HEADER = "site,lon,lat,year,value"


def round_trip(frame, folder):
    write_csv(frame, folder / "tidy.csv")
    return read_observations(folder / "tidy.csv")


def test_metric_instruments_and_cautions_survive_a_round_trip(save, tmp_path):
    source = save(as_csv(annual_row(), annual_row(poc=2, complete="N")))
    frame = read_observations(source, metric="8h-mean", all_instruments=True, keep_incomplete=True)
    assert len(frame) == len(frame.attrs["cautions"]) == 2
    for again in (round_trip(frame, tmp_path), read_observations(frame)):
        pd.testing.assert_frame_equal(again, frame)
        assert again.attrs["metric"] == "8h-mean"
        assert again.attrs["cautions"] == frame.attrs["cautions"]
    with pytest.raises(SSTQRError, match="does not hold 8h-4th"):
        read_observations(tmp_path / "tidy.csv", metric="8h-4th")


def test_simulated_data_stay_marked_and_may_use_any_scale(tmp_path):
    made_up = pd.DataFrame(
        {"site": 1, "lon": 0.5, "lat": 0.5, "year": [0.25, 1], "value": [-1, 0.2]}
    )
    made_up.attrs["simulated"] = True
    again = round_trip(read_observations(made_up), tmp_path)
    assert again.attrs["simulated"] is True
    assert again[["year", "value"]].to_numpy().tolist() == [[0.25, -1], [1, 0.2]]


def test_a_fractional_year_belongs_to_its_calendar_year(save):
    path = save(f"{HEADER}\na,5,50,2020.75,60\na,5,50,2021,61\n")
    assert read_observations(path, years=2020)["year"].tolist() == [2020.75]


def test_formulas_stay_text():
    stream = io.StringIO()
    write_csv(pd.DataFrame({"=a": ["=1+1", "@x", "-2+3"], "lon": -1.5}), stream)
    assert stream.getvalue() == "'=a,lon\n'=1+1,-1.5\n'@x,-1.5\n'-2+3,-1.5\n"


@given(st.text("='+-@\",;\n ñ1a", min_size=1, max_size=8).map(str.strip).filter(bool))
def test_any_text_is_read_back_unchanged(tmp_path_factory, text):
    frame = pd.DataFrame(
        [[text, 5.0, 50.0, 2020, 60.0, text]], columns=[*HEADER.split(","), "name"]
    )
    again = round_trip(frame, tmp_path_factory.getbasetemp())
    assert again[["site", "name"]].to_numpy().tolist() == [[text, text]]


@pytest.mark.parametrize("code", ["", "NA", "-999", "-9999.0", "9999", "999", "0", "-1"])
def test_missing_value_codes_are_dropped_and_counted(save, code):
    frame = read_observations(save(f"{HEADER}\na,5,50,2020,60\na,5,50,2021,{code}\n"))
    assert frame["value"].tolist() == [60]
    assert "Dropped 1: no value" in account_of(frame)


@pytest.mark.parametrize("table", [",unit\na,5,50,2020,0.057,ppm", " (ppm)\na,5,50,2020,0.057"])
def test_ppm_becomes_exact_ppb(save, table):
    assert read_observations(save(HEADER + table))["value"].tolist() == [57]


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ("\na,5,50,2020,0.07", "line 2: value '0.07' is outside 1-700 ppb"),
        (",unit\na,5,50,2020,120,mg/m3", "not ppb, ppm or µg/m³"),
        ("\na,5,50,2020,120\nValues in µg/m³", "mentions µg/m³"),
        ("\n\na,5,50,2020,7O", "line 3: value '7O' is not a number"),
        ("\na,5,50,2020,inf", "not a number"),
        ("\na,34,-118,2020,70", "swapped"),
        ("\na,242,34,2020,70", "outside -180 to 180"),
        ("\na,0,0,2020,70", "no coordinates"),
        ("\na,5,50,20,70", "not a year"),
        ("\na,5,50,2020,70,5", "6 cells under a header of 5"),
        ("\na,5,50,2020,70\na,5,5", "cut off"),
        (',name\na,5,50,2020,70,"x\nb,5,50,2020,70,y\n', "line 2: a quotation mark"),
        ("\na,5,50,2020,70\na,-5,50,2021,70", "is both at"),
        (",Value\na,5,50,2020,70,71", "two columns"),
        (",month\na,5,50,2020,70,1\na,5,50,2020,71,2", "several rows a year"),
        (",pollutant\na,5,50,2020,70,NO2", "holds NO2"),
        (",metric\na,5,50,2020,70,8h-4th\na,5,50,2020,40,8h-mean", "more than one metric"),
        (",metric\na,5,50,2020,70,median", "not a metric"),
        ("\n", "no rows"),
    ],
)
def test_doubtful_tables_are_refused(save, rest, message):
    with pytest.raises(SSTQRError, match=message):
        read_observations(save(HEADER + rest))


def test_points_keep_their_order(save):
    points = read_points(save("Year;Latitude;LON;site\n2015,5;34;-118,5;69010001\n2010;0;0;\n"))
    assert points.to_numpy().tolist() == [[-118.5, 34, 2015.5, "06-901-0001"], [0, 0, 2010, ""]]


@pytest.mark.parametrize("row", ["1,,2015", "1,95,2015", "1,x,2015", "east,,", "1,2"])
def test_a_bad_point_names_its_line(save, row):
    with pytest.raises(SSTQRError, match="line 3"):
        read_points(save(f"lon,lat,year\n1,2,2015\n{row}\n3,4,2015\n"))


def test_text_below_the_points_is_skipped_aloud(save):
    with pytest.warns(SSTQRWarning, match="line 3"):
        assert len(read_points(save("lon,lat,year\n1,2,2015\nOur schools,,\n"))) == 1


def test_prepare_prints_the_table_and_tells_the_account_apart(save):
    result = CliRunner().invoke(app, ["prepare", str(save(ANNUAL)), "--metric", "1h-4th"])
    assert result.stdout.splitlines() == [
        f"{HEADER},name,metric",
        "06-901-0001,-118.25,34.5,2020,73.0,Cañada Alta,1h-4th",
    ]
    assert "Read 6 rows." in result.stderr


def test_prepare_loses_neither_an_input_nor_an_earlier_output(save):
    table, empty = save(TIDY), save("", "empty.csv")
    for source in (table, empty):
        assert CliRunner().invoke(app, ["prepare", str(source), "-o", str(table)]).exit_code != 0
        assert table.read_text("utf-8") == TIDY
    assert CliRunner().invoke(app, ["prepare", str(table), "-o", str(empty)]).exit_code == 0
    assert len(read_observations(empty)) == 3
