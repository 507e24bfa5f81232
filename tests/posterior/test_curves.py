import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import optimize, stats

from sstqr_core.models.curves import CurveBasis
from sstqr_core.models.time import TimeBasis
from sstqr_core.posterior.maps.threshold_integral import chance_at_or_below
from sstqr_core.posterior.questions.prediction import predictive_quantiles

BASES = [
    CurveBasis(np.linspace(0, 1, 4)),
    CurveBasis(np.linspace(-2, 2, 5), normal_score=True),
    CurveBasis(np.linspace(-2, 2, 5), degree=1, normal_score=True),
]
LEVELS = np.array([0.001, 0.05, 0.3, 0.5, 0.8, 0.999])
bases, seeds = st.sampled_from(BASES), st.integers(0, 2**32 - 1)


def increasing(seed, *shape):
    return 50 + np.random.default_rng(seed).uniform(0.05, 8, shape).cumsum(axis=-1)


@given(bases, seeds)
def test_the_cdf_inverts_the_curve(basis, seed):
    coefficients = increasing(seed, basis.size)
    values = basis.weights(LEVELS) @ coefficients
    np.testing.assert_allclose(basis.cdf(coefficients, values), LEVELS, atol=1e-9)


def test_a_straight_line_in_the_normal_score_is_the_normal_distribution():
    values = BASES[2].weights(LEVELS) @ (60 + 4 * BASES[2].breaks)
    np.testing.assert_allclose(values, stats.norm(60, 4).ppf(LEVELS))


@given(bases, seeds, st.floats(-3, 4))
def test_curves_never_cross_even_beyond_the_period(basis, seed, time):
    curve = TimeBasis.straight(0, 1).curves(increasing(seed, 2, basis.size), time)
    assert (np.diff(basis.weights(np.linspace(0.001, 0.999, 200)) @ curve) > 0).all()


@given(bases, seeds)
def test_predictive_quantiles_match_a_root_finder(basis, seed):
    curves = increasing(seed, 1, 30, basis.size)
    expected = [
        optimize.brentq(lambda y, t=tau: basis.cdf(curves[0], y).mean() - t, -100, 300)
        for tau in LEVELS
    ]
    np.testing.assert_allclose(predictive_quantiles(basis, curves, LEVELS)[0], expected, atol=1e-4)


@pytest.mark.parametrize("deviation", [0.0, 0.1, 3.0, 10.0])
def test_the_chance_of_a_threshold_matches_a_sum_of_normals(deviation):
    levels = stats.norm.cdf(np.linspace(-3.3, 3.3, 60))
    mean = stats.norm(66, 5).ppf(levels)[None]
    chance = chance_at_or_below(mean, np.full_like(mean, deviation), levels, 70.0)
    assert chance[0] == pytest.approx(stats.norm(66, np.hypot(5, deviation)).cdf(70), abs=0.002)
