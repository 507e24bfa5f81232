import signal
import threading

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import stats

from sstqr_core.models.paper.chains import sample
from sstqr_core.models.paper.likelihood import index_rows, log_densities, state_at
from sstqr_core.models.paper.metropolis import TARGET_ACCEPTANCE, MetropolisChain, propose
from sstqr_core.models.paper.splines import curve_basis, curve_coefficients, spatial_weights
from sstqr_core.studies.designs import paper_quantile, simulate_paper


def rows_of(data):
    return index_rows(data.location, data.time, data.value, 3)


@pytest.fixture(scope="module")
def rows():
    return rows_of(simulate_paper(times=10, seed=0))


def printed_proposal_density(new, old, r):
    n = len(old)
    spread = np.min(r * old / new) ** n - np.max(old / (r * new)) ** n
    return (r / (r**2 - 1)) ** n / old.prod() * spread / n


@given(st.integers(0, 10**6), st.integers(2, 8), st.floats(1.01, 10))
def test_hastings_ratio_is_the_ratio_of_the_papers_proposal_densities(seed, size, r):
    rng = np.random.default_rng(seed)
    old, new = rng.dirichlet(np.ones(size)), np.empty(size)
    log_ratio = propose(old, r, rng.random(size), new)
    expected = printed_proposal_density(old, new, r) / printed_proposal_density(new, old, r)
    assert np.exp(log_ratio) == pytest.approx(expected)
    assert new.sum() == pytest.approx(1)


def test_with_no_data_the_chain_returns_the_flat_dirichlet_prior():
    nothing = index_rows(np.empty((0, 2)), np.empty(0), np.empty(0), 3)
    draws = sample(nothing, seed=1, sweeps=8000, burn_in=500, chains=4)
    for spacing in draws.spacings.reshape(-1, 4).T:
        assert stats.kstest(spacing, stats.beta(1, 3).cdf).statistic < 0.01


def test_posterior_mean_matches_quadrature():
    # At a corner and x = 0 with p = 1, one number g decides the curve: Q = 2gτ + (1 − 2g)τ².
    value = np.array([0.05, 0.1, 0.15, 0.2, 0.3, 0.35, 0.6])
    g = np.linspace(0.0005, 0.9995, 1000)[:, None]
    likelihood = np.prod((4 * g**2 + 4 * (1 - 2 * g) * value) ** -0.5, axis=1)
    corner = index_rows(np.zeros((7, 1)), np.zeros(7), value, 1)
    draws = sample(corner, seed=2, sweeps=20_000, burn_in=500, chains=4)
    expected = np.average(g[:, 0], weights=likelihood)
    assert draws.spacings[:, :, 0, 0, 0].mean() == pytest.approx(expected, abs=0.02)


@pytest.mark.slow
def test_error_of_the_papers_simulation_at_ten_times_per_site():
    tau = np.arange(1, 20) / 20
    errors = []
    for seed in range(8):
        data = simulate_paper(times=10, seed=seed)
        draws = sample(rows_of(data), seed=seed, sweeps=2500, burn_in=500, chains=2)
        midway = curve_coefficients(draws.spacings.mean(axis=(0, 1, 3)))
        fitted = spatial_weights(data.site_location, 3) @ midway @ curve_basis(3).weights(tau).T
        errors.append(
            np.mean((fitted - paper_quantile(tau, 0.5, data.site_location[:, None])) ** 2)
        )
    assert np.mean(errors) <= 0.003


def test_simulated_values_fall_below_each_true_quantile_at_its_rate():
    data = simulate_paper(times=20, seed=1, sites=1000)
    tau = np.array([0, 0.1, 0.5, 0.9, 1])
    truth = paper_quantile(tau[:, None], data.time, data.location)
    np.testing.assert_allclose((data.value <= truth).mean(axis=1), tau, atol=0.01)
    np.testing.assert_allclose(truth[0], 0)
    np.testing.assert_allclose(truth[-1], 1)


def test_steps_are_tuned_in_burn_in_and_fixed_afterwards(rows):
    start = state_at(rows, np.full(rows.spacings_shape, 0.25))
    chain = MetropolisChain(rows, start, burn_in=500, rng=np.random.default_rng(0))
    chain.advance(500)
    tuned = chain.steps.copy()
    assert chain.advance(500) / (500 * len(tuned)) == pytest.approx(TARGET_ACCEPTANCE, abs=0.04)
    np.testing.assert_array_equal(chain.steps, tuned)


def test_cached_likelihood_does_not_drift(rows):
    draws = sample(rows, seed=0, sweeps=3000, burn_in=100, chains=1)
    fresh = log_densities(state_at(rows, draws.spacings[0, -1])).sum()
    assert draws.log_likelihood[0, -1] == pytest.approx(fresh, abs=1e-8)


def test_draws_depend_on_the_seed_and_not_on_the_cores(rows, monkeypatch):
    def run(seed, cores):
        monkeypatch.setattr("os.cpu_count", lambda: cores)
        return sample(rows, seed=seed, sweeps=60, burn_in=20, chains=3).spacings

    first = run(seed=5, cores=3)
    np.testing.assert_array_equal(first, run(seed=5, cores=1))
    assert not np.allclose(first, run(seed=6, cores=3))
    assert not np.allclose(first[0], first[1])


def test_progress_rises_to_one_on_the_calling_thread(rows):
    shares, threads = [], set()

    def progress(share):
        shares.append(share)
        threads.add(threading.current_thread())

    sample(rows, seed=0, sweeps=2000, burn_in=100, chains=2, progress=progress)
    assert threads == {threading.current_thread()}
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_ctrl_c_stops_every_chain(rows):
    def press_ctrl_c(share):
        if share > 0:
            signal.raise_signal(signal.SIGINT)

    # Background jobs inherit an ignored SIGINT.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            sample(rows, seed=0, sweeps=10**9, burn_in=10**8, chains=4, progress=press_ctrl_c)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert not [thread for thread in threading.enumerate() if "sstqr-chain" in thread.name]
