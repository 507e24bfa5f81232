import io

import numpy as np
import pandas as pd
import pypdf
import pyproj
import pytest
import rasterio
import xarray as xr
from matplotlib.image import imread

from dashboard.data.catalogue import open_catalogue
from dashboard.export import numbers
from dashboard.export.documents import briefing
from dashboard.export.documents.slide import map_slide, picture_of
from dashboard.session.state import State
from sstqr_core.geography import Spot
from tests.cli.test_commands import sstqr
from tests.dashboard.conftest import FORMULA, SCRIPT_END


def text_of(pdf):
    pages = pypdf.PdfReader(io.BytesIO(pdf)).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


@pytest.mark.parametrize(
    ("view", "column", "expected", "tolerance"),
    [
        ("ozone", "ozone", "value", 0.02),
        ("slope", "slope", "slope", 0.002),
        ("threshold", "threshold_tau", "threshold_tau", 0.015),
    ],
)
def test_a_maps_csv_agrees_with_predict(state, ohio, view, column, expected, tolerance):
    table = pd.read_csv(io.BytesIO(numbers.map_csv(state.copy_with(view=view))))[::500]
    exact = ohio.predict(table.assign(year=2012), tau=0.9, threshold=70)
    np.testing.assert_allclose(table[column], exact[expected], atol=tolerance)
    assert table.simulated.all()


def test_geotiff_and_netcdf_put_each_value_where_it_belongs(state, ohio):
    lon, lat = -82.3, 39.8
    expected = ohio.quantile(lon, lat, 2012, 0.9).mean().item()
    with rasterio.MemoryFile(numbers.map_geotiff(state)) as memory, memory.open() as tiff:
        xy = pyproj.Transformer.from_crs(4326, tiff.crs, always_xy=True).transform(lon, lat)
        assert next(tiff.sample([xy]))[0] == pytest.approx(expected, abs=0.1)
        assert (tiff.descriptions, tiff.units[0]) == (("ozone", "band_width"), "ppb")
    with xr.open_dataset(io.BytesIO(numbers.map_netcdf(state))) as mapped:
        plane = pyproj.CRS.from_cf(mapped.crs.attrs)
        x, y = pyproj.Transformer.from_crs(4326, plane, always_xy=True).transform(lon, lat)
        cell = mapped.sel(x=x, y=y, method="nearest")
        assert (cell.ozone.item(), cell.lon.item()) == pytest.approx((expected, lon), abs=0.1)
        assert "Simulated" in mapped.attrs["comment"]


def test_a_monitors_curves_are_its_own_and_its_name_stays_text(state, ohio):
    at_monitor = state.copy_with(spot=state.dataset.monitor("39-999-9001"))
    table = pd.read_csv(io.BytesIO(numbers.curves_csv(at_monitor))).set_index(["year", "tau"])
    exact = ohio.predict(table[:1].assign(year=2012), tau=0.9).iloc[0]
    row = table.loc[2012, 0.9]
    assert [row.ozone, row.ozone_lower90, row.slope] == pytest.approx(
        [exact.value, exact.lower, exact.slope], abs=1e-3
    )
    assert row["name"] == f"'{FORMULA}"


def test_a_slide_carries_its_title_units_source_period_and_labels(state):
    text = text_of(picture_of(map_slide(state.copy_with(year=2018, doubt=True)), "pdf"))
    for expected in (
        "Simulated · Ozone in a bad year (1 in 10) around 2018",
        "ppb",
        "2006–2015",
        "Extrapolation",
        SCRIPT_END,
    ):
        assert expected in text


@pytest.mark.slow
def test_a_briefing_says_what_the_posterior_does(state, ohio):
    text = text_of(briefing.render(state))
    level = ohio.area_average(year=2012)["level"].mean().item()
    assert f"across Ohio averaged {level:.0f} ppb" in text
    assert "not a legal finding" in text
    assert "the 14 highest of 30" in text


@pytest.mark.slow
@pytest.mark.lengthy
def test_the_command_writes_a_slide_and_refuses_what_it_cannot_do(ohio, tmp_path):
    ohio.save(tmp_path / "ohio.nc")
    assert sstqr(tmp_path, "export", "ohio.nc", "-o", "a.png", "--view", "slope").returncode == 0
    assert imread(tmp_path / "a.png").shape[:2] == (1080, 1920)
    before = (tmp_path / "a.png").read_bytes()
    for options, cause in (
        (["-o", "a.png", "--tau", "95"], "between 0 and 1"),
        (["-o", "a.png", "--region", "texas"], "not within"),
        (["-o", "a.doc"], "is saved as"),
        (["-o", "ohio.nc"], "also an input"),
    ):
        result = sstqr(tmp_path, "export", "ohio.nc", *options)
        assert (result.returncode, cause in result.stderr) == (2, True)
    assert (tmp_path / "a.png").read_bytes() == before


@pytest.mark.slow
def test_hatching_marks_unsure_slopes_and_leaves_their_colours():
    state = State(open_catalogue(), "us-8h-4th-2006-2015").copy_with(view="slope", region="texas")
    plain, hatched = (
        imread(io.BytesIO(picture_of(map_slide(state.copy_with(doubt=doubt)), "png")))[
            200:950, :1300
        ]
        for doubt in (False, True)
    )
    changed = (plain != hatched).any(axis=-1)
    assert 0.01 < changed.mean() < 0.06  # About half of Texas is unsure, and the lines are thin.
    assert (plain[-1, 350] == 1).all()


def test_files_hold_the_comparison_that_is_on_screen(state, ohio):
    beside = state.copy_with(compare="year", other_year=2007)
    two = pd.read_csv(io.BytesIO(numbers.map_csv(beside)))[::500]
    now, then = (ohio.predict(two.assign(year=year), tau=0.9).value for year in (2012, 2007))
    np.testing.assert_allclose(two[["ozone", "other_ozone"]], np.transpose([now, then]), atol=0.02)
    difference = beside.copy_with(difference=True)
    one = pd.read_csv(io.BytesIO(numbers.map_csv(difference)))[::500]
    np.testing.assert_allclose(one.ozone_difference, now - then, atol=0.02)
    assert (set(one.other_year), one.is_sure.mean() > 0.9) == ({2007}, True)
    text = text_of(picture_of(map_slide(difference), "pdf"))
    for expected in ("2012 (simulated) minus around 2007", "ppb difference", "Hatched: unsure"):
        assert expected in text


def test_other_programs_find_the_letters_the_crs_and_the_islands():
    state = State(open_catalogue(), "us-8h-4th-2006-2015").copy_with(region="texas")
    for name, mark in (("Peñuelas", b"\xef\xbb\xbfname"), ("Austin", b"name")):
        assert numbers.curves_csv(state.copy_with(spot=Spot(-97.7, 30.3, name))).startswith(mark)
    with xr.open_dataset(io.BytesIO(numbers.map_netcdf(state))) as mapped:
        assert "crs" in mapped.ozone.coords  # Which is where rioxarray looks.
    shore = pd.DataFrame({"lon": [-94.797, -94.86, -97.168], "lat": [29.301, 29.254, 26.104]})
    with rasterio.MemoryFile(numbers.map_geotiff(state)) as memory, memory.open() as tiff:
        plane = pyproj.Transformer.from_crs(4326, tiff.crs, always_xy=True)
        found = [
            each[0] for each in tiff.sample(zip(*plane.transform(*shore.T.values), strict=True))
        ]
    exact = state.dataset.posterior.predict(shore.assign(year=2015), tau=0.5).value
    assert found == pytest.approx(list(exact), abs=1.5)
