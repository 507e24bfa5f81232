"""The learning of the variances, against the exact marginal posterior and a known truth."""

import numpy as np
import pytest
from scipy import linalg, special, stats

from sstqr_core.models.calibrated import trends
from sstqr_core.models.calibrated.simulation_smoother import draw_location
from tests.models.calibrated.dense import learned, network_of
from tests.networks import ohio_network


def prior_medians(network):
    """Equation (10), for every group but the flat one."""
    between, within = network.between_and_within_scales()
    levels, yearly = network.basis.group.max(), network.yearly_group.max()
    level, weather = np.full(levels, between), np.full(1 + yearly, within)
    change = within * np.exp(-1.1 * np.arange(yearly))
    # The covariates' group comes after the splines that vary by year, and their fields after it.
    level[[yearly - 1, yearly]] /= np.e
    weather[-1] /= np.e
    return 0.45 * np.r_[level, change, weather, between, within, within]


@pytest.fixture(scope="module")
def exact(dense):
    """The mode, mean and standard deviation of each log scale, given the others' estimates."""
    estimate, summaries = dense.components.log_scale, []
    marginal, steps = dense.marginal_covariance(estimate), np.linspace(-5, 4, 1801)
    for group, median in enumerate(prior_medians(dense.network), 1):
        # The covariance is linear in each variance, so one eigenproblem serves the whole grid.
        doubled = estimate + np.log(2) / 2 * (np.arange(len(estimate)) == group)
        shares, vectors = linalg.eigh(dense.marginal_covariance(doubled) - marginal, marginal)
        variances = 1 + np.outer(np.expm1(2 * steps), shares.clip(0, 1))
        grid = estimate[group] + steps
        log_posterior = stats.norm(0, np.sqrt(variances)).logpdf(dense.values @ vectors).sum(axis=1)
        log_posterior += stats.norm(np.log(median), 1.25).logpdf(grid)
        mass = special.softmax(log_posterior)
        mean = mass @ grid
        summaries.append((grid[log_posterior.argmax()], mean, np.sqrt(mass @ (grid - mean) ** 2)))
    return np.transpose(summaries)


def assert_small(errors):
    """In posterior standard deviations. The score has Monte Carlo error."""
    assert np.abs(errors).max() < 1
    assert np.abs(errors).mean() < 0.25


def test_each_estimate_is_at_the_mode_of_the_exact_posterior(dense, exact):
    mode, _, deviation = exact
    assert_small((dense.components.log_scale[1:] - mode) / deviation)


def test_the_draws_have_the_exact_posteriors_centre_and_width(dense, exact):
    _, mean, deviation = exact
    drawn = dense.components.draws(1000, np.random.default_rng(0))[1:]
    assert_small((drawn.mean(axis=1) - mean) / deviation)
    np.testing.assert_allclose(drawn.std(axis=1), deviation, rtol=0.3)


@pytest.fixture(scope="module")
def known():
    """Offsets of 4 ppb and weather of 3 that grow, and noise of 2 ppb that rises to the east."""
    rows, rng = ohio_network(sites=120, years=range(2000, 2016)), np.random.default_rng(1)
    time = (rows.year - 2007.5) / 15
    offset = rng.normal(0, 4, 120).repeat(16) * (1 + 0.6 * time)
    weather = 3 * (-1) ** rows.year * np.exp(1.5 * time)
    noise = rng.normal(0, 2, len(rows)) * np.exp(0.3 * (rows.lon - rows.lon.mean()))
    network = network_of(rows.assign(value=70 + offset + weather + noise))
    return network, learned(network), (rows.lon - rows.lon.mean()).to_numpy()[::16]


def test_known_variances_are_recovered(known):
    network, components, east = known
    in_ppb = network.unit * np.exp(components.log_scale)
    assert in_ppb[components.noise_group] == pytest.approx(2, rel=0.06)
    # The level's spacings take a part of the offsets, so it is their sum that is known.
    spatial = in_ppb[[*components.level_groups[1:], components.offset_group]]
    assert np.linalg.norm(spatial) == pytest.approx(4, rel=0.15)
    # The change likewise takes a part of the drifts.
    assert in_ppb[components.drift_group] == pytest.approx(0.6 * 4, rel=0.3)
    assert in_ppb[components.weather_groups[0]] == pytest.approx(3.7, rel=0.2)
    log_noise = np.log(components.prior_scales().noise[..., 0]).mean(axis=0)
    assert np.polyfit(east, log_noise, 1)[0] == pytest.approx(0.3, abs=0.05)


def test_known_growth_of_offsets_and_weather_is_recovered(known):
    (network, components, _), rng = known, np.random.default_rng(2)
    location = draw_location(network, components, components.draws(50, rng), rng, lambda _: None)
    offsets = trends.offset_growth(network, location.fitted, components.prior_scales(), 50, rng)
    weather = trends.weather_growth(network, location, rng)
    offset_scale = network.unit * np.exp(components.log_scale[components.offset_group])
    assert offsets.mean() * offset_scale == pytest.approx(0.6 * 4, rel=0.2)
    # The prior, with a standard deviation of 0.6, shrinks the true 1.5 a good deal.
    assert 0.3 < weather.mean() < 1.5
