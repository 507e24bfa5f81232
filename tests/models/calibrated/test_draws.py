"""The simulation smoother, against the dense Gaussian posterior at fixed variances."""

import numpy as np
import pytest

from sstqr_core.models.calibrated.simulation_smoother import draw_location
from sstqr_core.models.calibrated.smoother import Smoother


@pytest.mark.slow
def test_draws_of_level_and_change_have_the_dense_posteriors_centre_and_width(dense):
    network, log_scale = dense.network, dense.components.log_scale
    fixed = np.tile(np.r_[-np.inf, log_scale[1:]][:, None], 1000)
    drawn = draw_location(
        network, dense.components, fixed, np.random.default_rng(0), lambda _: None
    )
    # At the monitors, and at as many places 20 km from them.
    design = network.basis.design(np.vstack([network.xy, network.xy + 14_000])).toarray()
    level, change, _, weather = dense.covariances(log_scale, design.astype(float))
    marginal = dense.marginal_covariance(log_scale)
    # The change is centred on the whole fitted line. So its centre adds the posterior mean of the
    # weather's own trend, and its variance adds the variance of that mean.
    time = network.time - network.time.mean()
    weather_trend = weather[:, dense.monitor] * time[dense.year] / (time @ time)
    cases = (drawn.level, level, 1, 0), (drawn.course[0], change, dense.time, weather_trend)
    for draws, prior, loading, credited in cases:
        with_data = prior[:, dense.monitor] * loading
        credited = np.broadcast_to(credited, with_data.shape)
        gain, extra_gain = (np.linalg.solve(marginal, each.T).T for each in (with_data, credited))
        deviation = np.sqrt(np.diag(prior - gain @ with_data.T + extra_gain @ credited.T))
        centre = (gain + extra_gain) @ dense.values
        values = design[:, : len(draws)] @ draws
        np.testing.assert_array_less(np.abs(values.mean(axis=1) - centre), 0.3 * deviation)
        np.testing.assert_allclose(values.std(axis=1), deviation, rtol=0.1)
        assert np.mean(values.std(axis=1) / deviation) == pytest.approx(1, abs=0.07)


@pytest.mark.slow
def test_a_bent_trend_has_the_dense_posteriors_centre_and_width(dense_bending):
    dense, rng = dense_bending, np.random.default_rng(0)
    network, log_scale = dense.network, dense.components.log_scale
    fixed = np.tile(np.r_[-np.inf, log_scale[1:]][:, None], 1000)
    drawn = draw_location(network, dense.components, fixed, rng, lambda _: None)
    design = network.design.toarray().astype(float)
    bend = dense.covariances(log_scale, design)[2]
    # How far the middle year lies above the chord from the first to the last.
    sag = network.bends[10] - (network.bends[0] * 9 + network.bends[-1] * 10) / 19
    with_data = bend[:, dense.monitor] * (dense.bends @ sag)
    gain = np.linalg.solve(dense.marginal_covariance(log_scale), with_data.T).T
    deviation = np.sqrt(np.diag(bend * (sag @ sag) - gain @ with_data.T))
    values = network.yearly_design @ np.tensordot(sag, drawn.course[1:], 1)
    np.testing.assert_array_less(np.abs(values.mean(axis=1) - gain @ dense.values), deviation / 2)
    np.testing.assert_allclose(values.std(axis=1), deviation, rtol=0.15)


@pytest.mark.parametrize("fixture", ["dense", "dense_bending"])
def test_smoothing_by_contrasts_equals_smoothing_with_fresh_weather_each_year(fixture, request):
    dense = request.getfixturevalue(fixture)
    network, scales = dense.network, dense.components.prior_scales()
    means = Smoother(network, scales).solve(network.values.T[..., None].astype("f4"), 1e-4)
    weighted = np.linalg.solve(dense.marginal_covariance(dense.components.log_scale), dense.values)
    observed = dense.year, dense.monitor, 0
    np.testing.assert_allclose(means.noise[observed], scales.noise[observed] * weighted, atol=4e-3)
