import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from sstqr_core import SSTQRError, read_observations
from sstqr_core.cli import app
from tests.observations.samples import account_of, summer

SITES = "State Code,County Code,Site Number,Latitude,Longitude\n06,901,0001,34.5,-118.25\n"


def own_days(title="Ozone (ppb)"):
    days = pd.DataFrame(summer(), columns=["Date", title])
    return days.assign(Station="Hill", Latitude=48.0, Longitude=11.0)


def test_usual_spellings_of_a_daily_table(save):
    days = own_days()
    stamps = pd.to_datetime(days["Date"]).dt
    in_parts = days.drop(columns="Date").assign(year=2020, month=stamps.month, day=stamps.day)
    for table in (days, days.assign(Year=2020), days.set_index("Date"), in_parts):
        assert read_observations(table).iloc[0, :5].tolist() == ["Hill", 11, 48, 2020, 74]


def test_micrograms_are_converted_and_never_guessed():
    for table, unit in ((own_days("O3 [µg/m³]"), None), (own_days("O3"), "ug/m3")):
        assert read_observations(table, unit=unit)["value"][0] == pytest.approx(37.1, abs=0.02)
    with pytest.raises(SSTQRError, match="no unit"):
        read_observations(own_days("O3"))
    with pytest.raises(SSTQRError, match="agree"):
        read_observations(own_days(), unit="ug/m3")


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (own_days("Daily mean O3 ppb"), "daily means"),
        (own_days("O3 1-hour max ppb"), "1-hour values only"),
        (own_days().assign(o3_ppm=0.04), "several columns"),
        (own_days().assign(Date="2020-05-01"), "second value"),
        (own_days("Mean O3 ppb")[:1].assign(Year=2020), "Choose --metric 8h-mean"),
        (own_days("AQI"), "holds AQI"),
    ],
)
def test_doubtful_days_are_refused(table, message):
    with pytest.raises(SSTQRError, match=message):
        read_observations(table)


def test_two_spellings_of_an_accent_are_one_site():
    days = own_days().assign(Station=["C\u00f4te", "Co\u0302te", "C\u00f4te"] * 51)
    assert read_observations(days)["site"].tolist() == ["Côte"]


def test_columns_can_be_named(save):
    path = save("Messnetz\nOrt;X;Y;Jahr;Wert, hoch\nBerg;11,5;48;2020;0,07\n")
    columns = "site=Ort,lon=X,lat=Y,value=Wert, hoch"
    result = CliRunner().invoke(app, ["prepare", str(path), "--columns", columns, "--unit", "ppm"])
    assert result.stdout.splitlines()[1] == "Berg,11.5,48.0,2020,70.0,8h-4th"
    with pytest.raises(SSTQRError, match="No file has a column 'Typo'"):
        read_observations(path, columns=f"{columns},name=Typo")


def test_coordinates_come_from_the_list_of_sites(save):
    table = save("site,year,conc\n69010001,2020,70\n069010002,2020,60\n")
    frame = read_observations([table, save(SITES, "sites.csv")])
    assert frame.iloc[:, :5].to_numpy().tolist() == [["06-901-0001", -118.25, 34.5, 2020, 70]]
    assert "Dropped 1: no coordinates" in account_of(frame)


@pytest.mark.slow
def test_a_european_table_in_micrograms_can_be_fitted(save, tmp_path):
    random = np.random.default_rng(0)
    sites = pd.DataFrame({"Longitude": random.uniform(2, 14, 25), "Station code": range(25)})
    sites["Latitude"] = random.uniform(46, 52, 25)
    table = sites.merge(pd.DataFrame({"Year": range(2012, 2018)}), how="cross")
    path = save(table.assign(**{"O3 (µg/m³)": random.normal(130, 8, 150)}).to_csv(index=False))
    result = CliRunner().invoke(app, ["fit", str(path), "-o", str(tmp_path / "fit.nc")])
    assert result.exit_code == 0, result.output
    assert "Converted at" in result.stderr
    assert (tmp_path / "fit.nc").exists()
