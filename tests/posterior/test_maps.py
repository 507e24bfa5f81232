import numpy as np
import pandas as pd
import pytest

from sstqr_core.geography.grid import Grid
from sstqr_core.posterior.maps import Maps
from sstqr_core.posterior.posterior import region_of


@pytest.fixture(scope="module")
def maps(posterior):
    return Maps(posterior, Grid.over(region_of(posterior), 10_000))


@pytest.fixture(scope="module")
def cells(posterior, maps):
    lon, lat = region_of(posterior).projection.inverse(*maps.grid.xy[::20].T)
    return pd.DataFrame({"lon": lon, "lat": lat, "year": 2012})


def sampled(maps, raster):
    return raster[maps.grid.mask][::20]


def test_maps_agree_with_every_draw_at_every_cell(posterior, maps, cells):
    exact = posterior.predict(cells, tau=0.75, threshold=70)
    np.testing.assert_allclose(sampled(maps, maps.ozone(2012, 0.75)), exact.value, atol=1e-3)
    np.testing.assert_allclose(sampled(maps, maps.slope(0.75)), exact.slope, atol=1e-4)
    chance = sampled(maps, maps.threshold(2012, 70))
    np.testing.assert_allclose(chance, exact.threshold_tau, atol=0.015)
    width = sampled(maps, maps.band_width(2012, 0.75))
    np.testing.assert_allclose(width, exact.upper - exact.lower, rtol=0.2)


def test_the_chance_of_a_decline_is_the_share_of_falling_draws(posterior, maps, cells):
    share = (posterior.slope(cells.lon, cells.lat, 0.5) < 0).mean(["chain", "draw"])
    np.testing.assert_allclose(sampled(maps, maps.decline_probability(0.5)), share, atol=0.05)


def test_layers_mix_to_the_ozone_map(maps):
    mixed = np.einsum("e,j,ejyx->yx", [2 / 3, 1 / 3], maps.weights(0.2), maps.layers())
    np.testing.assert_allclose(mixed, maps.ozone(2009, 0.2), atol=1e-3)
    assert np.isnan(mixed[~maps.grid.mask]).all()
