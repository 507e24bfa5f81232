"""`Posterior.map`."""

import pickle

import numpy as np
import pytest
import xarray as xr
from scipy.stats import mstats

from sstqr_core import SSTQRError, SSTQRWarning, open_posterior
from sstqr_core.posterior import maps_of
from tests.bad_posteriors import FORMATS

BAY = {"region": "bay area"}


@pytest.fixture(scope="module")
def california():
    return open_posterior("california-8h-4th-2006-2015")


def some_cells(mapped, year):
    cells = mapped.drop_vars("crs").to_dataframe().dropna(subset="value")
    return cells[:: len(cells) // 60].assign(year=year)


@pytest.mark.parametrize("weather", [False, True])
@pytest.mark.parametrize(
    ("view", "columns"),
    [
        ("ozone", ["value", "lower", "upper"]),
        ("slope", ["slope", "slope_lower", "slope_upper"]),
        ("threshold", ["threshold_tau"]),
    ],
)
def test_a_map_is_predict_at_each_cell(california, view, columns, weather):
    options = {"tau": 0.9, "threshold": 65, "weather": weather}
    cells = some_cells(california.map(view, year=2008, **options, **BAY), 2008)
    exact = california.predict(cells, **options)[columns]
    np.testing.assert_allclose(cells[["value", "lower", "upper"][: len(columns)]], exact, atol=1e-4)


def test_the_bounds_of_a_chance_are_quantiles_of_its_draws(california):
    cells = some_cells(california.map("threshold", **BAY), 2015)
    draws = california.threshold_quantile(cells.lon, cells.lat).to_numpy()[0]
    expected = mstats.mquantiles(draws, [0.05, 0.95], alphap=0.5, betap=0.5, axis=0)
    np.testing.assert_allclose([cells.lower, cells.upper], expected, atol=1e-5)


def test_a_region_has_the_pages_own_cells_and_values_and_no_others(california):
    mapped, maps = california.map(year=2010, **BAY), maps_of(california)
    assert mapped.value.dims == mapped.lon.dims == ("y", "x")
    page = xr.DataArray(maps.ozone(2010, 0.5), {"y": maps.grid.y, "x": maps.grid.x}, ("y", "x"))
    assert abs(page.sel(x=mapped.x, y=mapped.y) - mapped.value).max() < 0.03

    def at(lon, lat):
        return mapped.value.values.flat[
            np.hypot(mapped.lon - lon, mapped.lat - lat).values.argmin()
        ]

    oakland, stockton = at(-122.27, 37.8), at(-121.29, 37.96)
    assert np.isfinite(oakland) and np.isnan(stockton)


def test_a_point_estimate_has_no_bounds_and_simulated_data_says_so():
    mapped = open_posterior(FORMATS / "v1-paper-ml.nc").map("slope")
    assert mapped.value.notnull().any()
    assert mapped.lower.isnull().all() and mapped.upper.isnull().all()
    assert mapped.simulated and "Simulated" in mapped.title


def test_extrapolation_is_labelled_and_the_map_can_be_saved(california, tmp_path):
    with pytest.warns(SSTQRWarning, match="Extrapolation"):
        california.map(year=2018, **BAY).to_netcdf(tmp_path / "map.nc", engine="h5netcdf")
    assert xr.load_dataset(tmp_path / "map.nc").extrapolated
    assert not california.map("slope", year=2018, **BAY).extrapolated


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"view": "ozon"}, "Choose one of ozone, slope, threshold"),
        ({"tau": [0.1, 0.9]}, "one τ, not 2"),
        ({"tau": 90}, "between 0 and 1"),
        ({"year": 2050}, "too far"),
        ({"view": "threshold", "threshold": -1}, "positive"),
        ({"region": "texas"}, "covers 0% of Texas"),
        ({"region": "bay aera"}, "Did you mean bay-area"),
    ],
)
def test_a_bad_option_is_named(california, options, cause):
    with pytest.raises(SSTQRError, match=cause):
        california.map(**options)


def test_a_misspelt_id_lists_the_shipped_ones_and_a_file_of_that_name_comes_first(
    posterior, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SSTQRError, match=r"no shipped posterior.*us-8h-4th-2015-2024"):
        open_posterior("us-8h-4th-2015-2025")
    posterior.save("us-8h-4th-2015-2024")
    assert open_posterior("us-8h-4th-2015-2024").title == posterior.title


def test_a_posterior_that_has_answered_can_still_be_pickled(posterior):
    level = posterior.area_average().level
    xr.testing.assert_equal(pickle.loads(pickle.dumps(posterior)).area_average().level, level)
