"""What the model learns from elevation, people and the coast."""

import numpy as np
import pytest

from sstqr_core import fit, open_posterior
from sstqr_core.geography import find_region
from sstqr_core.models.calibrated.bases import covariates
from sstqr_core.studies.networks import SimulatedNetwork
from tests.networks import ohio_network

COLORADO = find_region("colorado")
# Leadville stands at 3,100 m, and Lamar at 1,100 m.
HIGH_AND_LOW = [-106.29, -102.62], [39.25, 38.09]


def test_covariates_that_cannot_say_anything_are_left_out():
    monitors = COLORADO.projection.points([-106.29, -102.62, -104.99], [39.25, 38.09, 39.74])
    assert covariates.Covariates.over(COLORADO, monitors).names == (
        "elevation",
        "population_5km",
        "population_40km",
    )
    assert not covariates.Covariates.over(COLORADO, monitors[[0, 0, 0]]).names


@pytest.mark.slow
def test_an_effect_of_height_is_found_between_monitors_and_travels_in_the_file(
    tmp_path, monkeypatch
):
    network = SimulatedNetwork("colorado", monitors=120, seed=2)
    rows, (lon, lat) = network.observations, network.random_points(300)
    known = covariates.Covariates.over(COLORADO, COLORADO.projection.points(rows.lon, rows.lat))

    def effect(lon, lat):
        return 20 * known.at(COLORADO.projection.points(lon, lat))[:, 0]

    assert np.diff(effect(*HIGH_AND_LOW)) < -10
    plain, raised = (
        fit(rows.assign(value=rows.value + size * effect(rows.lon, rows.lat)), seed=1, draws=50)
        for size in (0, 1)
    )
    found = (raised.quantile(lon, lat, 2010) - plain.quantile(lon, lat, 2010)).mean("draw")[0]
    assert np.std(found - effect(lon, lat)) < 0.25 * np.std(effect(lon, lat))

    raised.save(tmp_path / "raised.nc")
    monkeypatch.delattr(covariates, "covariate_rasters")
    assert (
        open_posterior(tmp_path / "raised.nc").quantile(lon, lat).equals(raised.quantile(lon, lat))
    )


@pytest.mark.slow
def test_a_network_in_mid_ocean_is_fitted_without_them():
    rows = ohio_network(sites=15)
    slope = fit(rows.assign(lon=rows.lon - 50, lat=-rows.lat), seed=1, draws=50).slope(-133, -40.3)
    assert slope.quantile(0.05) < -1 < slope.quantile(0.95) < 0
