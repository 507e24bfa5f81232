import pandas as pd
import pytest

from dashboard.cli import app
from sstqr_core import SSTQRError, SSTQRWarning, plots

SCHOOLS = pd.DataFrame(
    {"id": pd.array([7, None, 3], "Int64"), "lon": [-82, -84, -83.0], "lat": 40.5, "year": 2012},
    index=pd.Index(["c", "a", "b"], name="school"),
)


@pytest.mark.parametrize(
    "site", [399999003, 399999003.0, "399999003", " 39-999-9003", "840399999003", "399999003.0"]
)
def test_an_id_means_the_same_monitor_in_every_spelling(calibrated_ohio, site):
    expected = calibrated_ohio.quantile(site="39-999-9003", year=2012)
    assert calibrated_ohio.quantile(site=site, year=2012).equals(expected)
    table = calibrated_ohio.predict(pd.DataFrame({"site": [site], "year": 2012}), tau=0.5)
    assert table.value.item() == pytest.approx(expected.mean().item())
    assert (table.lon.item(), table.lat.item()) == (expected.lon, expected.lat)


@pytest.mark.parametrize("dtype", [float, "Int64", "category", object])
def test_a_blank_among_numeric_ids_costs_no_other_point_its_monitor(calibrated_ohio, dtype):
    rows = calibrated_ohio.observations
    numbered = calibrated_ohio.with_observations(rows.assign(site=rows.site.str[-3:].astype(int)))
    points = rows[rows.year == 2012][2:4].assign(site=pd.Series([None, 3], dtype=dtype).values)
    expected = [
        numbered.quantile(points.lon.iloc[0], points.lat.iloc[0], 2012).mean().item(),
        numbered.quantile(site="003", year=2012).mean().item(),
    ]
    assert numbered.predict(points, tau=0.5).value.tolist() == pytest.approx(expected)


def test_kept_columns_follow_the_released_ones_and_stay_with_their_points(posterior):
    plain = posterior.predict(SCHOOLS, tau=[0.1, 0.9])
    table = posterior.predict(SCHOOLS, tau=[0.1, 0.9], keep=["school", "id", "lon"])
    assert list(table) == [*plain, "school", "id"]
    pd.testing.assert_frame_equal(table[list(plain)], plain, check_index_type=True)
    assert plain.index.equals(pd.RangeIndex(6))
    assert table.id.dtype == "Int64"
    assert table.lon.tolist() == SCHOOLS.lon[table.school].tolist()


def test_longitudes_to_360_and_dates_for_years_are_read(posterior):
    other = SCHOOLS.assign(lon=SCHOOLS.lon + 360, year=pd.Period("2012", "Y"))
    table, expected = posterior.predict(other), posterior.predict(SCHOOLS)
    pd.testing.assert_frame_equal(table, expected.assign(lon=expected.lon + 360))


@pytest.mark.parametrize(
    ("points", "keep", "message"),
    [
        (SCHOOLS, "district", "no column 'district'"),
        (SCHOOLS.assign(value=1), ["value"], "Rename it"),
        (SCHOOLS.assign(year=pd.array([2012, None, 2012], "Int64")), (), "row 2 .* year is blank"),
        (pd.DataFrame({"site": ["Z"], "year": 2012}), (), "No monitor 'Z'.*no lon and lat"),
        (SCHOOLS[:0], (), "no points"),
    ],
)
def test_bad_points_are_refused_by_name(posterior, points, keep, message):
    with pytest.raises(SSTQRError, match=message):
        posterior.predict(points, keep=keep)


def test_an_unknown_site_with_a_position_is_an_unmonitored_spot(calibrated_ohio):
    with pytest.warns(SSTQRWarning, match=r"1 of the sites \(102 is"):
        table = calibrated_ohio.predict(SCHOOLS.assign(site=[102, None, None]))
    pd.testing.assert_frame_equal(table, calibrated_ohio.predict(SCHOOLS))


@pytest.mark.parametrize(
    "ask",
    [
        lambda fit: fit.threshold_quantile(-83, 40, threshold=0.07),
        lambda fit: fit.predict(SCHOOLS, threshold=0.07),
        lambda fit: fit.map("threshold", threshold=0.07),
        lambda fit: fit.design_values(standard=0.07),
        lambda fit: plots.history(fit, -83, 40, threshold=0.07),
    ],
)
def test_a_threshold_in_ppm_is_refused(calibrated_ohio, ask):
    with pytest.raises(SSTQRError, match=r"looks like ppm\. Give 70 for 70 ppb"):
        ask(calibrated_ohio)


def test_the_command_keeps_columns_as_they_were_written(calibrated_ohio, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    calibrated_ohio.save(tmp_path / "ozone.nc")
    (tmp_path / "points.csv").write_text(
        "School ID,site,lon,lat,year,note\n007,399999003,,,2012,=1+1\n1.123456,,277,40,2012,\n"
    )
    arguments = ("ozone.nc", "points.csv", "--tau", "0.5", "--keep", "School ID,site,note")
    app(["predict", *arguments, "-o", "answers.csv"], standalone_mode=False)
    table = pd.read_csv("answers.csv", dtype=str)
    assert table.iloc[:, -3:].fillna("").to_dict("list") == {
        "School ID": ["007", "1.123456"],
        "site": ["399999003", ""],
        "note": ["'=1+1", ""],
    }
    at_monitor = calibrated_ohio.quantile(site="39-999-9003", year=2012).mean().item()
    assert float(table.value[0]) == pytest.approx(at_monitor, abs=1e-3)
