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
from dashboard.export import briefing, numbers, slide
from dashboard.session.state import State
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
    text = text_of(slide.render(state.copy_with(year=2018, doubt=True), "pdf"))
    for expected in ("Simulated · Ozone in 2018", "ppb", "2006–2015", "Extrapolation", SCRIPT_END):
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
        imread(io.BytesIO(slide.render(state.copy_with(doubt=doubt), "png")))[200:950, :1300]
        for doubt in (False, True)
    )
    changed = (plain != hatched).any(axis=-1)
    assert 0.01 < changed.mean() < 0.06  # About half of Texas is unsure, and the lines are thin.
    assert (plain[-1, 350] == 1).all()
