"""Weather, monitors, areas and design values."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from sstqr_core import SSTQRError, SSTQRWarning, fit, open_posterior
from sstqr_core.geography.grid import Grid
from sstqr_core.posterior import maps_of
from sstqr_core.posterior.posterior import region_of
from sstqr_core.posterior.questions.design_values import design_value
from sstqr_core.posterior.shipped import save_for_shipping
from tests.networks import ohio_network

DRAWS = ["chain", "draw"]
SITE, HOT_YEAR = "39-999-9003", 2012
OFFSETS = np.random.default_rng(5).normal(0, 4, 60)


@pytest.fixture(scope="module")
def rows():
    rows = ohio_network(sites=60)
    return rows.assign(
        value=(rows.value + OFFSETS.repeat(10) + 8 * (rows.year == HOT_YEAR)).round()
    )


@pytest.fixture(scope="module")
def ohio(rows):
    return fit(rows, seed=1, draws=200, region="ohio")


def test_a_hot_year_shows_in_its_weather_and_not_in_the_trend(ohio):
    trend, weather = (
        ohio.quantile(-83, 40.3, [2011, HOT_YEAR], [0.1, 0.5, 0.9], weather=known).mean(DRAWS)
        for known in (False, True)
    )
    assert trend.diff("year").sel(tau=0.5).item() == pytest.approx(-0.85, abs=0.4)
    assert weather.diff("year").sel(tau=0.5).item() == pytest.approx(7, abs=1.5)
    assert np.ptp(weather[0].values) < np.ptp(trend[0].values)


@pytest.mark.filterwarnings("ignore:Extrapolation")
def test_weather_is_only_for_years_with_data(ohio):
    with pytest.raises(SSTQRError, match="weather of 2016 is unknown"):
        ohio.quantile(-83, 40.3, 2016, weather=True)


def test_a_monitor_has_its_own_offset(ohio, rows):
    own = rows[rows.site == SITE]
    at_monitor = ohio.quantile(site=SITE, year=own.year, weather=True)
    assert at_monitor.mean().item() == pytest.approx(own.value.mean(), abs=1)
    # Ten values with noise of 3 ppb pin their mean to a little under 3 / √10.
    assert at_monitor.mean("year").std().item() == pytest.approx(0.93, abs=0.2)
    sites = rows.drop_duplicates("site")
    own_part = ohio.quantile(site=list(sites.site)) - ohio.quantile(sites.lon, sites.lat)
    assert np.corrcoef(own_part.mean(DRAWS), OFFSETS)[0, 1] > 0.75


def test_a_shipped_posterior_finds_offsets_in_the_observations_beside_it(ohio, rows, tmp_path):
    save_for_shipping(ohio, tmp_path / "shipped.nc")
    shipped = open_posterior(tmp_path / "shipped.nc")
    with pytest.raises(SSTQRError, match="--data"):
        shipped.slope(site=SITE)
    found, expected = (each.quantile(site=SITE) for each in (shipped.with_observations(rows), ohio))
    assert found.mean().item() == pytest.approx(expected.mean().item(), abs=0.01)
    assert found.std().item() == pytest.approx(expected.std().item(), rel=0.03)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:No offset is known")
def test_predict_gives_each_row_its_own_reading(ohio, rows):
    own = rows[rows.site == SITE].iloc[0]
    points = pd.DataFrame({"site": [SITE, "", "new"], "lon": own.lon, "lat": own.lat})
    with pytest.warns(SSTQRWarning, match="No offset is known for 1 of the sites"):
        table = ohio.predict(points.assign(year=[2012, 2008, 2008]), tau=0.9, weather=True)
    at_monitor = ohio.quantile(site=SITE, year=2012, tau=0.9, weather=True).mean()
    around = ohio.quantile(own.lon, own.lat, 2008, 0.9, weather=True).mean()
    np.testing.assert_allclose(table.value, [at_monitor, around, around], rtol=1e-6)
    with pytest.raises(SSTQRError, match="km from the point given"):
        ohio.predict(points.assign(year=2012, lon=own.lon + 1))


@pytest.mark.slow
def test_the_area_average_is_that_of_random_points(calibrated, network):
    area = calibrated.area_average("Colorado", 2010, 0.9)
    lon, lat = network.random_points(1500)
    assert abs(area.level.mean() - calibrated.quantile(lon, lat, 2010, 0.9).mean()) < 0.4
    slopes = calibrated.slope(lon, lat, 0.9)
    assert xr.corr(area.slope, slopes.mean("point")) > 0.99
    assert area.slope.std() < slopes.std(DRAWS).mean()
    with pytest.raises(SSTQRError, match="covers 0% of Ohio"):
        calibrated.area_average("ohio")


def test_the_chance_of_a_decline_is_missing_outside(ohio):
    with pytest.warns(SSTQRWarning, match="1 of 2 points lie outside the study region"):
        chance = ohio.decline_probability([-83, 0], [40.3, 0])
    assert chance[0] > 0.95
    assert np.isnan(chance[1])


@pytest.mark.slow
@pytest.mark.parametrize("weather", [False, True])
def test_maps_agree_with_every_draw(calibrated, weather):
    maps = maps_of(calibrated, Grid.over(region_of(calibrated), 20_000))
    lon, lat = region_of(calibrated).projection.inverse(*maps.grid.xy[::40].T)
    points = pd.DataFrame({"lon": lon, "lat": lat, "year": 2009})
    exact = calibrated.predict(points, tau=0.8, threshold=70, weather=weather)
    for raster, column, tolerance in (
        (maps.ozone(2009, 0.8, weather), "value", 0.02),
        (maps.slope(0.8), "slope", 0.002),
        (maps.threshold(2009, 70, weather), "threshold_tau", 0.015),
    ):
        np.testing.assert_allclose(raster[maps.grid.mask][::40], exact[column], atol=tolerance)


def test_the_design_value_is_cut_not_rounded():
    assert design_value([70, 71, 71]) == 70
    assert design_value([70.9, 71.9, 71.9]) == 70
    assert design_value(np.array([0.071, 0.071, 0.071]) * 1000) == 71


@pytest.mark.filterwarnings("ignore:Extrapolation")
def test_design_values_use_measured_years_and_label_the_rest(ohio, rows):
    recent = (rows.site == SITE) & (rows.year >= 2013)
    beside = ohio.with_observations(
        rows.assign(value=rows.value.mask(recent, 71 - (rows.year == 2013)))
    )
    table = beside.design_values(SITE).set_index("year")
    assert table.measured_years.tolist() == [3, 2, 1, 0]
    assert table.extrapolated.tolist() == [False, True, True, True]
    assert table.loc[2015, ["chance", "design_value", "lower", "upper"]].tolist() == [1, 70, 70, 70]
    # After 71 and 71, the standard is met exactly when the next value is 70 or less.
    next_year = beside.threshold_quantile(site=SITE, year=2016, threshold=70.5).mean()
    assert table.chance[2016] == pytest.approx(next_year.item(), abs=0.02)
