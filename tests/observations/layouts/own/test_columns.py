"""Every column is accounted for: it says what a row is, is asked about, or is harmless."""

import numpy as np
import pandas as pd
import pytest

from sstqr_core import SSTQRError, read_observations
from sstqr_core.tabular import blocks
from tests.observations import made_up
from tests.observations.made_up import by_site, titled
from tests.observations.samples import account_of, is_balanced


def values_of(source, **options):
    frame = read_observations(source, **options)
    assert is_balanced(frame)
    return pytest.approx(frame["value"].tolist(), abs=1e-3)


def with_rivals(rows, title, right, *wrong):
    """The rows marked ``right``, shuffled among copies with other values and marks."""
    copies = [rows.assign(value=rows["value"] + 60 + n, **{title: w}) for n, w in enumerate(wrong)]
    return pd.concat([rows.assign(**{title: right}), *copies]).sample(frac=1, random_state=1)


TELLING = [
    ("Validity", 1, -1, -99),
    ("is_valid", True, False),
    ("Gültig", "ja", "nein"),
    ("QC flag", "ok", "bad", "suspect"),
    ("o3_status", "Valid", "Invalid"),
    ("invalid", 0, 1),
    ("use", "Y", "N"),
    ("Anything", "", "invalid"),
    ("variable", "o3", "no2", "temp"),
    ("Schadstoff", "Ozon", "Stickstoffdioxid"),
    ("gas", "O₃", "NO2", "CO"),
    ("ParameterName", "OZONE-8HR", "OZONE-1HR", "PM2.5-24hr"),
    ("Averaging time", "8 hours", "1 hour"),
    ("avg_hours", 8, 1, 24),
    ("kind", "daily max 8h", "daily max 1h", "AOT40"),
]


@pytest.mark.parametrize(("seed", "column"), list(enumerate(TELLING)))
def test_a_column_that_says_what_a_row_is_counts(seed, column):
    days, years = made_up.days(seed), made_up.years(seed)
    assert by_site(with_rivals(days, *column)) == made_up.fourth_highest(days)
    assert years["value"].tolist() == values_of(with_rivals(years, *column))


@pytest.mark.parametrize(
    "column",
    [
        ("flag", 0, 1),
        ("QA code", "A", "X"),
        ("status", 1, 9),
        ("note", "", "calibration"),
        ("Remarks", "", "analyser fault all day"),
        ("Null Code", "", "BA"),
        ("V", "V", "N"),
    ],
)
def test_an_unclear_flag_is_asked_about(column):
    title, good, bad = column
    rows = made_up.days(0)
    flagged = rows.assign(**{title: np.where(rows["value"] > 80, bad, good)})
    with pytest.raises(SSTQRError, match=f"'{title}'.*'{bad}'.*--where"):
        read_observations(flagged)
    settled = made_up.fourth_highest(rows[rows["value"] <= 80])
    assert by_site(flagged, where={title: good}) == settled
    assert by_site(flagged, where=f"{title}!={bad}") == settled
    assert by_site(flagged, columns={"ignore": title}) == made_up.fourth_highest(rows)


def test_a_column_that_splits_a_day_is_asked_about_however_far_down(save, monkeypatch):
    monkeypatch.setattr(blocks, "CHUNK_ROWS", 100)
    rows = made_up.days(1).assign(row=lambda r: r.index, inlet="low")
    higher = rows.assign(value=rows["value"] + 9, row=rows["row"] + 999, inlet="high")
    path = save(pd.concat([rows, higher]).to_csv(index=False))
    with pytest.raises(SSTQRError, match=r"'inlet' \('low', 'high'\).*--where.*poc=inlet"):
        read_observations(path)
    assert by_site(path, where="inlet=low") == made_up.fourth_highest(rows)
    assert by_site(path, columns="poc=inlet") == made_up.fourth_highest(higher)


def test_repeated_years_are_instruments_unless_a_column_says_otherwise():
    rows = made_up.years(2)
    frame = read_observations(with_rivals(rows, "analyser", "old", "new"))
    assert len(frame) == 12
    assert "told apart by 'analyser'" in account_of(frame)
    for column in (("checked", "yes", "no"), ("unit", "ppb", "ug/m3"), ("part", "Q1", "Q2")):
        with pytest.raises(SSTQRError, match=f"{column[0]}.*{column[2]}"):
            read_observations(with_rivals(rows, *column))


HARMLESS = {
    "elevation": [12, 340.5],
    "state": ["CO", "NO"],
    "city": ["Ozone Park", "Media"],
    "land use": ["urban", "rural"],
    "status": ["active", "closed"],
    "quality": ["Good", "Moderate", "Unhealthy"],
    "notes": ["", "moved in 2019", "ok"],
    "species": ["oak", "pine"],
    "NO2": [12, 31],
    "NO2_unit": ["ug/m3"],
    "no2_flag": [0, 1],
    "Altitude Unit": ["m"],
    "temp_units": ["C"],
    "o3_aqi": [44, 101],
    "ozone_background": [30, 33],
    "o3_sd": [3.5, 4.1],
    "primary_pollutant": ["PM2.5", "O3"],
    "weekend_flag": [0, 1],
    "flag": [0],
    "valid_hours": [24, 23, 22],
    "start_date": ["1999-04-01", "2003-01-01"],
    "end_date": ["2030-01-01"],
    "timestamp": ["2024-02-03 10:11:12"],
    "time": ["day"],
    "day": ["Mon", "Tue"],
    "zone": ["north", "south"],
    "resolution": ["1h"],
    "duration": [5, 17],
    "coverage": ["regional", "urban"],
    "pop_2010": [1200, 90000],
    "pop_2020": [1300, 91000],
    "method": ["UV absorption"],
    "id": range(1000),
    "min": [3, 9],
    "basis": ["contract", "grant"],
    "empty": [""],
}


@pytest.mark.parametrize("seed", range(6))
def test_harmless_columns_change_nothing(seed, save):
    random = np.random.default_rng(seed)
    titles = random.permutation(list(HARMLESS)) if seed > 1 else list(HARMLESS)
    for rows in (made_up.years(seed), made_up.days(seed), made_up.hours(seed, ["Ohio"])[:100]):
        options = {"metric": "8h-mean", "keep_incomplete": True}
        chosen = titles[: 12 if seed > 1 else None]
        table = rows.assign(**{t: np.resize(HARMLESS[t], len(rows)) for t in chosen})
        table = titled(table[random.permutation(list(table))], value=["value", "O3"][seed % 2])
        frame = read_observations(save(table.to_csv(index=False)), **options)
        assert frame["value"].tolist() == values_of(rows, **options)


@pytest.mark.parametrize(
    ("title", "spelling", "per_ppb"),
    [
        ("Unit Of Air Pollution Level", "ug/m3", 1.995),
        ("Einheit", "µg m⁻³", 1.995),
        ("uom", "ug.m-3", 1.995),
        ("measured in", "micrograms per cubic metre", 1.995),
        ("O3_units", "ppmv", 0.001),
        ("units", "nmol mol-1", 1),
        ("unit", "ug/m3 (25 °C)", 1.9615),
    ],
)
def test_a_unit_under_any_title(title, spelling, per_ppb):
    rows = made_up.years(4, ["Mancha"])
    table = rows.assign(value=rows["value"] * per_ppb, **{title: spelling})
    assert rows["value"].tolist() == values_of(table)


@pytest.mark.parametrize("celsius", [0, 20, 25])
def test_the_reference_temperature_follows_the_gas_law(celsius):
    rows = made_up.years(5)
    grams_per_litre = 47.997 * 101.325 / (8.31446 * (273.15 + celsius))
    table = rows.assign(value=rows["value"] * grams_per_litre)
    frame = read_observations(table, unit="ug/m3", reference_temperature=celsius)
    assert frame["value"].tolist() == pytest.approx(rows["value"].tolist(), rel=3e-4)
    assert f"({celsius} °C)" in account_of(frame)


def test_each_pollutant_keeps_the_status_and_unit_that_follow_it(save):
    rows = made_up.days(6)
    lines = [
        f"{r.site},{r.lon},{r.lat},{r.date},9,invalid,ppm,{r.value * 1.995},V,ugm-3,2,invalid,mgm-3"
        for r in rows.itertuples()
    ]
    header = "site,lon,lat,date,Nitric oxide,status,unit,Ozone,status,unit,CO,status,unit"
    path = save("\n".join([header, *lines]))
    for source in (path, pd.read_csv(path)):
        assert by_site(source) == made_up.fourth_highest(rows)


def test_the_metric_chooses_among_columns_of_ozone():
    rows = made_up.days(7)
    table = titled(rows, value="O3 max 8h").assign(o3_1h_max=rows["value"] + 9, o3_daily_mean=20)
    assert by_site(table) == made_up.fourth_highest(rows)
    assert by_site(table, metric="1h-4th") == made_up.fourth_highest(rows.eval("value = value + 9"))


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda r: titled(r, value="NO2"), {}, "holds NO2, not ozone"),
        (lambda r: titled(r, value="pm25"), {"columns": "value=pm25"}, "holds pm25, not ozone"),
        (lambda r: r.assign(component="SO2"), {}, "holds SO2, not ozone"),
        (lambda r: titled(r, value="O3 98th percentile"), {}, "statistic O3 98th"),
        (lambda r: r.assign(stat="AOT40"), {"metric": "8h-mean"}, "not counts, sums"),
        (lambda r: titled(r, value="O3 (mg/m3)"), {}, "mg/m3"),
        (lambda r: with_rivals(r, "stat", "median", "p95"), {}, "several statistics.*--where"),
        (lambda r: r, {"where": "nothing=1"}, "No file has a column 'nothing'"),
        (lambda r: r, {"clock": "Mars/Olympus"}, "Unknown clock"),
        (lambda r: r, {"reference_temperature": 293}, "°C"),
    ],
)
def test_refusals_name_the_cause(change, options, message):
    with pytest.raises(SSTQRError, match=message):
        read_observations(change(made_up.years(8)), **options)


@pytest.mark.parametrize(
    "column",
    [
        ("Data Coverage", 98, 12),
        ("o3_capture", 0.9, 0.5),
        ("complete", "Y", "N"),
        ("n_days", 300, 60),
    ],
)
def test_a_year_with_low_coverage_is_incomplete(column):
    title, enough, short = column
    rows = made_up.years(9)
    table = rows.assign(**{title: np.where(rows["year"] == 2020, short, enough)})
    assert rows.query("year != 2020")["value"].tolist() == values_of(table)
    kept = read_observations(table, keep_incomplete=True)
    assert kept["caveat"].eq("incomplete year").tolist() == (rows["year"] == 2020).tolist()


@pytest.mark.parametrize("title", ["{}", "X{}", "val{}", "o3_{}", "{} (ppb)", "Y{}", "{}.0"])
def test_a_column_for_each_year(title):
    rows = made_up.years(10)
    table = rows.pivot(index=["site", "lon", "lat"], columns="year", values="value")
    table = table.rename(columns=title.format).reset_index()
    table = table.assign(pop_2020=5000, no2_2019=9, no2_2020=8, opened="1990-01-01", Mean=70)
    assert rows["value"].tolist() == values_of(table)


def test_flags_beside_wide_values_count():
    table = pd.DataFrame({"site": ["a"], "lon": -83, "lat": 40, "o3_2019": 70, "o3_2020": 150})
    assert values_of(table.assign(valid_2019="Y", valid_2020="N")) == [70]


def test_stations_are_found_by_code_or_name_in_any_order(save):
    rows = made_up.years(11)
    stations = save(
        "Station code;Station name;Breite;Länge;start_date\n"
        "007;Ohio;40,0;-83,0;2001-01-01\n012;Mojave;35,0;-117,0;1999-05-01\n",
        "stations.csv",
    )
    named = rows.drop(columns=["lon", "lat"])
    coded = named.assign(site=named["site"].map({"Mojave": 12, "Ohio": 7}))
    for files in ([named, stations], [stations, coded]):
        frame = read_observations(files).sort_values(["lon", "year"])
        assert frame.iloc[:, 1:5].to_numpy().tolist() == rows.iloc[:, 1:].to_numpy().tolist()
    with pytest.raises(SSTQRError, match="file of stations that has these codes"):
        read_observations([named.assign(site="elsewhere"), stations])


def test_one_name_in_two_places_is_never_one_site():
    for rows in (made_up.years(12), made_up.days(12)):
        near = rows.assign(lon=np.where(rows["site"] == "Ohio", -83, -83.2), lat=40)
        table = near.assign(station_code=near["site"], site="High Street")
        assert read_observations(table)["value"].tolist() == values_of(rows)
        with pytest.raises(SSTQRError, match="two places"):
            read_observations(table.drop(columns="station_code"))


def test_a_countrys_number_before_a_code_is_the_same_site():
    rows = made_up.years(13, ["Ohio"]).assign(site=["840399010001", "399010001", "39-901-0001"])
    assert set(read_observations(rows)["site"]) == {"39-901-0001"}


def test_a_lost_minus_is_pointed_out():
    rows = pd.DataFrame({"site": list("abcdef"), "lon": np.linspace(-84, -81, 6), "lat": 40})
    rows = rows.assign(year=2020, value=70)
    assert read_observations(rows).attrs["cautions"] == []
    rows.loc[2, "lon"] *= -1
    assert (
        "longitude of 'c' may have the wrong sign" in read_observations(rows).attrs["cautions"][0]
    )


@pytest.mark.parametrize(
    "last",
    [
        "Total,-600,225,,400",
        "Average,-100,37.5,2020,70",
        "Gesamt,,,,400",
        ",-600,225,,400",
        "Ohio,-83,40,Mean,70",
    ],
)
def test_a_total_is_not_a_site(save, last):
    rows = made_up.years(14).replace({"Mojave": "Media"})
    assert rows["value"].tolist() == values_of(save(rows.to_csv(index=False) + last))
