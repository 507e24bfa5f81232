"""The shipped covariates, against facts of geography."""

import numpy as np
import pytest

from sstqr_core.files import shipped
from sstqr_core.geography import Projection, covariate_rasters
from sstqr_core.geography.projection import US_ALBERS

NAMES = ["elevation", "population_5km", "population_40km", "coast"]
NATIONAL = np.arange(-2.5e6, 2.5e6, 5000), np.arange(1e5, 3.35e6, 5000)


def around(lon, lat, step=5000, cells=20):
    axis = step * np.arange(-cells, cells + 1)
    return covariate_rasters(Projection.centred_on(lon, lat), axis, axis)


def at(lon, lat, step=5000):
    return {name: raster[20, 20] for name, raster in around(lon, lat, step).items()}


def people(raster, step=5000):
    return np.expm1(raster.astype(float)).sum() * (step / 1000) ** 2


@pytest.mark.parametrize(
    ("lon", "lat", "low", "high"),
    [
        pytest.param(-104.99, 39.74, 1550, 1700, id="Denver"),
        pytest.param(-116.8, 36.25, 0, 150, id="Death Valley"),
        pytest.param(-87.63, 41.88, 150, 210, id="Chicago"),
        pytest.param(7.75, 45.98, 2400, 3800, id="the Alps"),
        pytest.param(178.0, -17.75, 400, 1200, id="Fiji"),
        pytest.param(35.5, 31.5, 0, 0, id="the Dead Sea"),
    ],
)
def test_elevation(lon, lat, low, high):
    assert low <= at(lon, lat)["elevation"] ** 2 <= high


@pytest.mark.parametrize(
    ("lon", "lat", "low", "high"),
    [
        pytest.param(-87.62, 41.88, 0.8, 1, id="Chicago"),
        pytest.param(-79.38, 43.65, 0.8, 1, id="Toronto"),
        pytest.param(-87.5, 47.7, 1, 1, id="Lake Superior"),
        pytest.param(-118.49, 34.01, 0.8, 1, id="Santa Monica"),
        pytest.param(-117.4, 33.95, 0.03, 0.2, id="Riverside, 60 km inland"),
        pytest.param(-104.99, 39.74, 0, 0, id="Denver"),
        pytest.param(-116.8, 36.25, 0, 0, id="Death Valley, below the sea but far from it"),
    ],
)
def test_coast(lon, lat, low, high):
    assert low <= at(lon, lat)["coast"] <= high


@pytest.mark.parametrize("step", [2000, 5000, 10_000])
@pytest.mark.parametrize(
    ("lon", "lat", "low", "high"),
    [
        pytest.param(-73.97, 40.78, 9000, 30_000, id="Manhattan"),
        pytest.param(-104.99, 39.74, 1500, 5000, id="Denver"),
        pytest.param(-0.13, 51.51, 5000, 25_000, id="London, one point in its source"),
        pytest.param(-116.8, 36.25, 0, 1, id="Death Valley"),
    ],
)
def test_density(lon, lat, low, high, step):
    assert low <= np.expm1(at(lon, lat, step)["population_5km"]) <= high


def test_the_open_sea_is_low_empty_and_all_coast():
    rasters = around(-150, 0)
    assert [np.unique(rasters[name]).tolist() for name in NAMES] == [[0], [0], [0], [1]]


@pytest.mark.parametrize("step", [2000, 5000, 10_000])
@pytest.mark.parametrize("name", NAMES[1:3])
def test_smoothing_keeps_the_people_of_hawaii(name, step):
    raster = around(-157.5, 20.5, step, 450_000 // step)[name]
    assert people(raster, step) == pytest.approx(1.41e6, rel=0.01)


def test_the_national_grid_holds_the_nation_and_its_neighbours():
    rasters = covariate_rasters(US_ALBERS, *NATIONAL)
    assert 360e6 < people(rasters["population_5km"]) < 410e6


def test_fiji_is_whole_from_across_the_date_line():
    rasters = around(-179.9, -17, cells=70)
    for half in (np.s_[:, :70], np.s_[:, 71:]):
        assert rasters["elevation"][half].max() > 10
    assert 3e5 < people(rasters["population_40km"]) < 1.2e6


@pytest.mark.parametrize(
    ("lon", "lat", "step"), [(0, 90, 5000), (0, -90, 5000), (180, 66, 2000), (20, 0, 700_000)]
)
def test_rasters_are_finite_at_the_poles_and_off_the_globe(lon, lat, step):
    rasters = around(lon, lat, step)
    assert list(rasters) == NAMES
    for raster in rasters.values():
        assert (raster.dtype, raster.shape) == (np.float32, (41, 41))
        assert np.isfinite(raster).all()
        assert raster.min() >= 0


def test_a_small_grid_agrees_with_a_large_one_up_to_its_edges():
    x, y = 1.6e6 + 5000 * np.arange(90), 1.9e6 + 5000 * np.arange(80)
    whole = covariate_rasters(US_ALBERS, x, y)
    part = covariate_rasters(US_ALBERS, x[40:45], y[48:58][::-1])
    for name in NAMES:
        np.testing.assert_allclose(part[name][::-1], whole[name][48:58, 40:45], atol=0.05)


def test_the_tables_are_compact():
    assert sum(path.stat().st_size for path in shipped("covariates").iterdir()) < 3.5e6
