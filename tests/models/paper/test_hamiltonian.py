import numpy as np
import pytest
from scipy import optimize, stats

from sstqr_core.models.paper.chains import sample
from sstqr_core.models.paper.gradient import index_sites, log_likelihood
from sstqr_core.models.paper.likelihood import index_rows, log_densities, state_at
from sstqr_core.studies.designs import simulate_paper

DATA = simulate_paper(times=6, seed=3, sites=20)
ARRAYS = DATA.location[:, :1], DATA.time, DATA.value


@pytest.mark.parametrize("intervals", [1, 3, 6])
def test_the_gradient_is_that_of_the_other_samplers_likelihood(intervals):
    sites, rows = index_sites(*ARRAYS, intervals), index_rows(*ARRAYS, intervals)

    def expected(flat):
        return log_densities(state_at(rows, flat.reshape(rows.spacings_shape))).sum()

    flat = (
        np.random.default_rng(0).dirichlet(np.full(intervals + 1, 3), 2 * (intervals + 3)).ravel()
    )
    gradient = np.empty_like(flat)
    assert log_likelihood(sites, flat, gradient) == pytest.approx(expected(flat))
    np.testing.assert_allclose(gradient, optimize.approx_fprime(flat, expected, 1e-8), atol=1e-3)


def run_hamiltonian(seed, sweeps, arrays=ARRAYS):
    rows, sites = index_rows(*arrays, 3), index_sites(*arrays, 3)
    return sample(rows, seed=seed, sweeps=sweeps, burn_in=100, chains=2, sites=sites)


@pytest.mark.slow
def test_with_no_data_it_returns_the_flat_dirichlet_prior():
    draws = run_hamiltonian(0, 2100, [array[:0] for array in ARRAYS])
    assert stats.kstest(draws.spacings[..., 0].ravel(), stats.beta(1, 3).cdf).statistic < 0.02


def test_the_two_samplers_agree():
    ours = run_hamiltonian(1, 2100)
    papers = sample(index_rows(*ARRAYS, 3), seed=1, sweeps=20_000, burn_in=1000, chains=2)
    deviation = papers.spacings.std(axis=(0, 1))
    gap = (ours.spacings.mean(axis=(0, 1)) - papers.spacings.mean(axis=(0, 1))) / deviation
    assert np.abs(gap).max() < 0.2
    np.testing.assert_allclose(ours.spacings.std(axis=(0, 1)), deviation, rtol=0.2)
    assert ours.log_likelihood.mean() == pytest.approx(papers.log_likelihood.mean(), abs=0.5)


def test_a_seed_repeats_it():
    np.testing.assert_array_equal(
        run_hamiltonian(2, 110).spacings, run_hamiltonian(2, 110).spacings
    )
