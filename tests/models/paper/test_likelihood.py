from functools import reduce

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy.integrate import trapezoid
from scipy.interpolate import BSpline

from sstqr_core.models.paper.likelihood import (
    index_rows,
    keep_move,
    log_densities,
    state_at,
    try_move,
)
from sstqr_core.models.paper.splines import curve_basis, curve_coefficients, spatial_weights


def knots(intervals, degree):
    return np.r_[[0] * degree, np.linspace(0, 1, intervals + 1), [1] * degree]


class RandomCurve:
    """One place and time under random parameters, with Q written straight from the paper."""

    def __init__(self, seed, intervals, dimensions):
        rng = np.random.default_rng(seed)
        self.intervals, self.place, self.time = intervals, rng.random(dimensions), rng.random()
        blocks = (intervals + 3) ** dimensions
        self.spacings = rng.dirichlet(np.ones(intervals + 1), (blocks, 2))
        along_axis = BSpline(knots(intervals, 3), np.eye(intervals + 3), 3)
        weights = reduce(np.kron, along_axis(self.place))
        first, last = np.tensordot(weights, self.spacings.cumsum(axis=-1), 1)
        self.quantile = BSpline(
            knots(intervals, 2), np.r_[0, self.time * last + (1 - self.time) * first], 2
        )

    def density(self, value):
        count = len(value)
        location, time = np.tile(self.place, (count, 1)), np.full(count, self.time)
        rows = index_rows(location, time, value, self.intervals)
        return np.exp(log_densities(state_at(rows, self.spacings)))


curves = st.builds(RandomCurve, st.integers(0, 10**6), st.integers(1, 6), st.integers(1, 3))
TAU = np.linspace(0, 1, 61)


@given(curves)
def test_density_integrates_to_one(curve):
    value = np.linspace(0, 1, 4001)
    assert trapezoid(curve.density(value), value) == pytest.approx(1, abs=1e-3)


@given(curves)
def test_density_is_one_over_the_numerical_derivative_of_the_quantile(curve):
    derivative = (curve.quantile(TAU + 1e-7) - curve.quantile(TAU - 1e-7)) / 2e-7
    np.testing.assert_allclose(curve.density(curve.quantile(TAU)), 1 / derivative, rtol=1e-4)


@given(curves, st.floats(0.01, 0.99))
def test_density_up_to_a_quantile_integrates_to_its_tau(curve, tau):
    value = np.linspace(0, curve.quantile(tau), 4001)
    assert trapezoid(curve.density(value), value) == pytest.approx(tau, abs=1e-3)


@given(curves)
def test_closed_form_inverts_the_quantile(curve):
    weights = spatial_weights(curve.place[None], curve.intervals).toarray()[0]
    first, last = np.tensordot(weights, curve_coefficients(curve.spacings), 1)
    coefficients = first + curve.time * (last - first)
    found = curve_basis(curve.intervals).cdf(coefficients, curve.quantile(TAU))
    np.testing.assert_allclose(found, TAU, atol=1e-9)


def test_a_move_changes_the_likelihood_as_a_full_recomputation_does():
    rng = np.random.default_rng(0)
    rows = index_rows(rng.random((9000, 1)), rng.random(9000), rng.random(9000), 3)
    spacings = rng.dirichlet(np.ones(4), (6, 2))
    state = state_at(rows, spacings)
    changes = []
    for block in rng.integers(6, size=20):
        before = log_densities(state).sum()
        try_move(rows, state, block, rng.dirichlet(np.ones(4), 2))  # Rejected: leaves no trace.
        spacings[block] = rng.dirichlet(np.full(4, 0.2), 2)
        changes.append(try_move(rows, state, block, spacings[block]))
        keep_move(rows, state, block, spacings[block])
        fresh = log_densities(state_at(rows, spacings))
        assert changes[-1] == pytest.approx(fresh.sum() - before, abs=1e-6)
        np.testing.assert_allclose(log_densities(state), fresh, atol=1e-8)
    assert np.abs(changes).max() > 400, "no move was large enough to overflow a plain product"


def test_a_row_belongs_only_to_the_blocks_that_reach_it():
    rows = index_rows(np.array([[0.01, 0.01]]), np.zeros(1), np.full(1, 0.5), 6)
    expected = np.zeros((9, 9))
    expected[:4, :4] = 1
    np.testing.assert_array_equal(np.diff(rows.block_start).reshape(9, 9), expected)
