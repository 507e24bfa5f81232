import numpy as np
import pytest
import xarray as xr
from scipy import special, stats

from sstqr_core import SSTQRError, fit, open_posterior
from sstqr_core.models.problem import problem_from, study_rows
from sstqr_core.models.reich import estimation, load_surface
from sstqr_core.models.reich.basis import CURVE, ends_of
from sstqr_core.models.reich.sampler import site_log_likelihood
from sstqr_core.models.time import TimeBasis
from sstqr_core.posterior.posterior import draws_of, region_of
from tests.networks import ohio_network

TWO_SITES = np.array([[0.0, 0], [1, 0]])


def log_density(latent, time, value):
    data, _ = estimation.arrange(TWO_SITES, np.array([0]), np.array([time]), np.array([value]))
    return site_log_likelihood(data, 0, latent[None]) - np.log(2 * np.pi) / 2


def test_equal_scales_give_the_normal_distribution():
    latent = np.array([[1.0, 2, 2, 2, 2], [0, 0, 0, 0, 0]])
    levels = [0.01, 0.3, 0.5, 0.9]
    np.testing.assert_allclose(
        CURVE.weights(levels) @ ends_of(latent)[0], stats.norm(1, 2).ppf(levels)
    )
    for value in (-4.0, 0.5, 1.5, 3.0):
        assert log_density(latent, 0.3, value) == pytest.approx(stats.norm(1, 2).logpdf(value))


@pytest.mark.parametrize("seed", range(5))
def test_the_density_is_the_derivative_of_the_curves_inverse(seed):
    latent = np.random.default_rng(seed).normal([[1], [0]], 0.8, (2, 5))
    curve = TimeBasis.straight(0, 1).curves(ends_of(latent), 0.4)
    assert (np.diff(ends_of(latent)) > 0).all()
    for value in CURVE.weights([0.1, 0.4, 0.6, 0.9]) @ curve:
        slope = np.diff(CURVE.cdf(curve, [value - 1e-7, value + 1e-7])).item() / 2e-7
        assert log_density(latent, 0.4, value) == pytest.approx(np.log(slope), abs=1e-4)


@pytest.mark.slow
def test_with_no_data_the_chain_returns_the_prior():
    data, _ = estimation.arrange(np.eye(3, 2), np.empty(0, int), np.empty(0), np.empty(0))
    rng, kept = np.random.default_rng(0), range(2000, 42_000, 20)
    _, mean, precision, index, _ = estimation.run_chain(data, kept, 1000, rng, lambda _: None)
    assert mean.std() == pytest.approx(1, rel=0.1)
    assert np.log(precision).mean() == pytest.approx(special.digamma(2) - np.log(0.1), abs=0.05)
    ranges = estimation.LOG_RANGES[index]
    assert (ranges.mean(), ranges.std()) == pytest.approx((0, 1), abs=0.2)


@pytest.mark.filterwarnings("ignore:The sampler has not converged")
@pytest.mark.filterwarnings("ignore:This model treats rows as independent")
def test_a_fit_recovers_the_truth_and_is_least_sure_between_sites(tmp_path):
    rows = ohio_network()
    fit(rows, "reich", seed=1, region="ohio", sweeps=1500, burn_in=500, chains=2).save(
        tmp_path / "a.nc"
    )
    posterior = open_posterior(tmp_path / "a.nc")
    assert abs(posterior.quantile(-83, 40.3, 2010).mean() - 71) < 1.5
    assert abs(posterior.slope(-83, 40.3).mean() + 1) < 0.35
    at_site, far = posterior.quantile([rows.lon[0], -82.5], [rows.lat[0], 38.5], 2010).std(
        ["chain", "draw"]
    )
    assert far > 1.3 * at_site
    xy = region_of(posterior).projection.points(rows.lon[::10], rows.lat[::10])
    exact = draws_of(posterior).surface.anchors(xy).mean(axis=1)
    np.testing.assert_allclose(draws_of(posterior).surface.mean_anchors(xy), exact, atol=0.3)


def test_a_large_network_is_refused_with_the_limit():
    with pytest.raises(SSTQRError, match="to 400 distinct sites, and this network has 401"):
        fit(ohio_network(sites=401), "reich")


def test_each_ranges_weight_is_its_prior_times_the_fields_normalising_constant():
    xy = np.random.default_rng(0).random((6, 2))
    data, ranges = estimation.arrange(xy, np.empty(0, int), np.empty(0), np.empty(0))
    distances = np.linalg.norm(xy[:, None] - xy, axis=-1)
    at_mean = [stats.multivariate_normal(cov=np.exp(-distances / r)).logpdf(0) for r in ranges]
    expected = stats.norm(np.log(distances.max() / 2)).logpdf(np.log(ranges)) + 5 * np.array(
        at_mean
    )
    np.testing.assert_allclose(np.diff(data.range_weight), np.diff(expected), atol=1e-4)


def test_between_sites_the_median_has_the_kriging_mean_and_variance():
    latent = np.zeros((1, 4000, 2, 2, 5))
    latent[..., 0, 0] = [2, -1]
    each = ("chain", "draw")
    posterior = xr.Dataset(
        {
            "latent": ((*each, "station", "term", "field"), latent),
            "field_mean": ((*each, "term", "field"), np.full((1, 4000, 2, 5), 0.5)),
            "field_precision": ((*each, "term", "field"), np.full((1, 4000, 2, 5), 4.0)),
            "range": ((*each, "term"), np.full((1, 4000, 2), 2.0)),
        }
    )
    constants = {"station_xy": (("station", "axis"), TWO_SITES), "value_centre": 0, "value_unit": 1}
    ends = load_surface(posterior, xr.Dataset(constants)).anchors(np.array([[0.3, 0]]))
    median, places = ends[0, :, 0] @ CURVE.weights(0.5), np.array([0.3, 0, 1])
    precision = np.linalg.inv(np.exp(-np.abs(places[:, None] - places) / 2) / 4)[0]
    assert median.mean() == pytest.approx(
        0.5 - precision[1:] @ [1.5, -1.5] / precision[0], abs=0.02
    )
    assert median.var() == pytest.approx(1 / precision[0], rel=0.08)


def test_the_stored_log_likelihood_is_the_density_in_ppb():
    problem = problem_from(*study_rows(ohio_network(sites=5), "ohio")[:2])
    result = estimation.estimate(
        problem, seed=0, progress=lambda *_: None, sweeps=10, burn_in=5, chains=1
    )
    ends = load_surface(result.posterior, result.constant_data).anchors(np.round(problem.xy))
    curves = TimeBasis.straight(0, 1).curves(ends[:, -1], problem.time)
    above, below = (CURVE.cdf(curves, problem.value + step) for step in (1e-5, -1e-5))
    expected = np.log((above - below) / 2e-5).sum()
    assert result.sample_stats.log_likelihood[0, -1] == pytest.approx(expected, abs=0.01)
