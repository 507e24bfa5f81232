"""The quick maps, against every draw at the same cells."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from sstqr_core import fit
from sstqr_core.geography import Grid
from sstqr_core.posterior import LEVELS, MAP_KINDS, MapSetting, maps_of, region_of
from tests.networks import ohio_network


def maps_and_cells(posterior):
    maps = maps_of(posterior, Grid.over(region_of(posterior), 10_000))
    lon, lat = region_of(posterior).projection.inverse(*maps.grid.xy[::20].T)
    return maps, pd.DataFrame({"lon": lon, "lat": lat, "year": 2012})


def sampled(maps, raster):
    return raster[maps.grid.mask][::20]


@pytest.fixture(scope="module")
def mixed():
    """Ozone that falls in the west and rises in the east, so that chances span 0 to 1."""
    rows = ohio_network()
    rows["value"] += (rows.year - 2010) * (1 + 0.5 * (rows.lon + 82.7))
    return fit(rows, seed=1, region="ohio", draws=1000)


def test_maps_agree_with_every_draw_at_every_cell(posterior):
    maps, cells = maps_and_cells(posterior)
    exact = posterior.predict(cells, tau=0.75, threshold=70)
    np.testing.assert_allclose(sampled(maps, maps.ozone(2012, 0.75)), exact.value, atol=1e-3)
    np.testing.assert_allclose(sampled(maps, maps.slope(0.75)), exact.slope, atol=1e-4)
    chance = sampled(maps, maps.threshold(2012, 70))
    np.testing.assert_allclose(chance, exact.threshold_tau, atol=0.015)
    width = sampled(maps, maps.band_width(2012, 0.75))
    np.testing.assert_allclose(width, exact.upper - exact.lower, rtol=0.2)


@pytest.mark.parametrize(("year", "weather"), [(2006, False), (2011, False), (2014, True)])
def test_a_band_is_as_wide_as_the_draws_vary(mixed, year, weather):
    maps, cells = maps_and_cells(mixed)
    draws = mixed.quantile(cells.lon, cells.lat, year, 0.9, weather=weather)
    expected = np.ptp(stats.norm.interval(0.9)) * draws.std(["chain", "draw"])
    found = sampled(maps, maps.band_width(year, 0.9, weather))
    # Between the mesh's nodes it is interpolated, and covariates vary over shorter distances.
    is_node = maps.mesh[1].max(axis=1).toarray().ravel()[::20] > 0.999
    assert is_node.sum() > 50
    np.testing.assert_allclose(found[is_node], expected[is_node], 0.04)
    np.testing.assert_allclose(found, expected, 0.15)


def test_the_chance_of_a_decline_is_the_share_of_falling_draws(mixed):
    maps, cells = maps_and_cells(mixed)
    share = mixed.decline_probability(cells.lon, cells.lat, 0.5).to_numpy()
    assert np.histogram(share, [0, 0.03, 0.3, 0.7, 0.97, 1])[0].min() >= 5
    chance = sampled(maps, maps.decline_probability(0.5))
    # A share of 1,000 draws has binomial noise, which is largest near a half.
    noise = np.sqrt(chance * (1 - chance) / 1000)
    np.testing.assert_array_less(abs(chance - share), 3 * noise + 0.005)
    assert abs(chance - share).mean() < 0.008
    hatched = sampled(maps, MAP_KINDS["slope"].mask(maps, MapSetting(tau=0.5)))
    assert hatched[abs(share - 0.5) < 0.42].all() and not hatched[abs(share - 0.5) > 0.48].any()


def test_the_widened_curve_is_the_predictive_one(mixed):
    maps, _ = maps_and_cells(mixed)
    lon, lat = region_of(mixed).projection.inverse(*maps.mesh[0][::40].T)
    exact = mixed.predict(pd.DataFrame({"lon": lon, "lat": lat, "year": 2015}), tau=LEVELS[4:-4])
    widening = maps.predictive_widening(2015)[::40, 4:-4].ravel()
    assert abs(widening).max() > 0.5
    np.testing.assert_allclose(widening, exact.predictive - exact.value, atol=0.25)
