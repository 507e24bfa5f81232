import pandas as pd
import pytest

from sstqr_core import SSTQRError, read_observations
from tests.observations.samples import (
    HEADER,
    annual_row,
    as_csv,
    round_trip,
)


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
