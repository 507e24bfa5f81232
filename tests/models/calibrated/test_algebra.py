"""The fast linear algebra, against dense formulas and SciPy."""

import numpy as np
import pytest
from scipy import optimize, sparse, stats
from scipy.interpolate import BSpline

from sstqr_core.models.calibrated import covariance, shape, smoother
from sstqr_core.models.calibrated.regression import RidgeRegression
from sstqr_core.models.calibrated.variances import VarianceComponents
from sstqr_core.studies.networks import SimulatedNetwork
from tests.models.calibrated.dense import network_of
from tests.networks import ohio_network


@pytest.fixture(scope="module")
def small():
    rows = SimulatedNetwork("ohio", monitors=25, years=(2007, 2015)).observations
    return network_of(rows, bending=True)


def test_the_design_is_scipys_cubic_splines_at_unit_length(small):
    lattice, point = small.lattice, small.xy[0]
    spline = BSpline.basis_element(np.arange(-2, 3), extrapolate=False)
    row = lattice.design(small.xy)[[0]].toarray()[0]
    for level in range(1, len(lattice.spacing)):
        here = lattice.level == level
        expected = np.nan_to_num(spline(point / lattice.spacing[level] - lattice.steps[here])).prod(
            1
        )
        np.testing.assert_allclose(row[here], expected / np.linalg.norm(expected), atol=1e-6)


def test_the_smoother_is_the_dense_posterior_mean(small):
    rng = np.random.default_rng(0)
    scales = VarianceComponents(small).prior_scales()
    scales.noise *= rng.uniform(0.5, 2, scales.noise.shape).astype("f4")
    scales.offset *= rng.uniform(0.5, 2, scales.offset.shape).astype("f4")
    year, monitor = np.nonzero(small.observed.T)
    own, yearly = np.eye(len(small.xy))[monitor], small.yearly_design.toarray()[monitor]
    designs = {
        "level": small.design.toarray()[monitor],
        "yearly": np.hstack([contrast[year, None] * yearly for contrast in small.contrasts.T]),
        "offset": own,
        "drift": np.hstack([course[year, None] * own for course in small.courses.T]),
    }
    scaled = {
        name: part * getattr(scales, name).ravel().astype(float) for name, part in designs.items()
    }
    marginal = sum(part @ part.T for part in scaled.values())
    marginal += np.diag(scales.noise[year, monitor, 0] ** 2)
    weighed = np.linalg.solve(marginal, small.values[monitor, year])

    found = smoother.Smoother(small, scales).solve(small.values.T[..., None].astype("f4"), 1e-4)
    for name, part in scaled.items():
        np.testing.assert_allclose(getattr(found, name).ravel(), part.T @ weighed, atol=3e-3)


@pytest.mark.parametrize("size", [(8, 30), (30, 8)])
def test_either_side_inverts_the_same_covariance(size):
    rng = np.random.default_rng(1)
    design, variance = rng.normal(size=size), rng.uniform(1, 2, size[0])
    values = rng.normal(size=(size[0], 2))
    expected = np.linalg.solve(design @ design.T + np.diag(variance), values)
    found = covariance.inverse_covariance(sparse.csr_array(design), variance, 3)(values)
    np.testing.assert_allclose(found, expected, atol=1e-10)


def test_the_shape_of_a_skewed_sample_is_recovered():
    network, rng = network_of(ohio_network(sites=600)), np.random.default_rng(2)
    truth = stats.gamma(6, loc=-np.sqrt(6), scale=1 / np.sqrt(6))
    drawn = shape.shape_draws(network, truth.rvs(network.observed.T.shape, rng), 100, rng)
    levels = [0.05, 0.25, 0.5, 0.75, 0.95]
    found = shape.CURVE.weights(levels) @ drawn.mean(axis=0)
    np.testing.assert_allclose(found, truth.ppf(levels), atol=0.05)


def test_a_skew_field_finds_where_residuals_lean_which_way():
    network, rng = network_of(ohio_network(sites=600)), np.random.default_rng(3)
    true_skew = 0.3 * np.tanh((network.xy[:, 0] - network.xy[:, 0].mean()) / 50_000)
    score = rng.normal(size=network.observed.T.shape)
    drawn = shape.skew_draws(network, score + true_skew * (score**2 - 1) / 2, 50, rng)
    found = network.spread_design @ drawn[0].mean(axis=1)
    assert np.polyfit(true_skew, found, 1)[0] == pytest.approx(1, abs=0.25)


def test_a_ridge_penalty_maximises_the_evidence():
    rng = np.random.default_rng(4)
    design = rng.normal(size=(30, 40))
    response = design @ rng.normal(0, 0.2, 40) + rng.normal(size=30)
    regression = RidgeRegression(design, np.ones(40, int))
    for _ in range(20):
        regression.update(response - design @ regression.mean, np.ones(30), damped=False)

    def loss(scale):
        evidence = stats.multivariate_normal(cov=scale**2 * design @ design.T + np.eye(30))
        return -evidence.logpdf(response) - stats.norm(0, scale).logpdf(0.03)

    scale = optimize.minimize_scalar(loss, bounds=(0.06, 2), options={"xatol": 1e-8}).x
    posterior = np.linalg.inv(design.T @ design + np.eye(40) / scale**2)
    np.testing.assert_allclose(regression.mean, posterior @ design.T @ response, atol=1e-5)
    deviations = regression.draws(20_000, rng).std(axis=1)
    np.testing.assert_allclose(deviations, np.sqrt(np.diag(posterior)), rtol=0.03)
