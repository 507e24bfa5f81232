"""That the quick sampler draws from the paper's own posterior, and knows when to stop."""

import json

import numpy as np
import pytest
from arviz_stats.base import array_stats
from scipy import optimize, stats

from sstqr_core import SSTQRWarning, fit
from sstqr_core.models.paper.chains import prior_draws, sample
from sstqr_core.models.paper.hamiltonian import stopping
from sstqr_core.models.paper.hamiltonian.chains import HamiltonianChains
from sstqr_core.models.paper.hamiltonian.gradient import fill_gradient, index_strips
from sstqr_core.models.paper.hamiltonian.likelihood import index_sites
from sstqr_core.models.paper.hamiltonian.metric import DenseMetric, fill_velocity
from sstqr_core.models.paper.likelihood import index_rows, log_densities, state_at
from sstqr_core.models.paper.splines import curve_basis, curve_coefficients, spatial_weights
from sstqr_core.posterior import convergence_of, tree_of
from sstqr_core.scheduling.threads import MOST_THREADS
from sstqr_core.studies.designs import simulate_paper
from tests.networks import ohio_network, short_paper_fit

DATA = simulate_paper(times=6, seed=3, sites=20)
ARRAYS = DATA.location[:, :1], DATA.time, DATA.value


def ragged(dimensions):
    """Sites with 1 to 40 rows, and more of them under the same blocks than one run holds."""
    rng = np.random.default_rng(0)
    counts = np.append(40, rng.integers(1, 4, 500))
    location = np.repeat(rng.random((len(counts), dimensions)) ** 8, counts, axis=0)
    return rng.permutation(location), rng.random(len(location)), rng.beta(4, 4, len(location))


@pytest.mark.parametrize(("dimensions", "intervals"), [(1, 1), (1, 6), (2, 3)])
def test_the_likelihood_and_its_gradient_are_those_of_the_other_sampler(dimensions, intervals):
    data = ragged(dimensions)
    rows = index_rows(*data, intervals)

    def expected(flat):
        return log_densities(state_at(rows, flat.reshape(rows.spacings_shape))).sum()

    spacings = np.random.default_rng(0).dirichlet(
        np.full(intervals + 1, 3), rows.spacings_shape[:2]
    )
    flat, gradient = spacings.ravel(), np.empty(spacings.size)
    assert index_sites(*data, intervals).log_likelihood(spacings) == pytest.approx(expected(flat))
    fill_gradient(index_strips(*data, intervals), flat, gradient)
    numerical = optimize.approx_fprime(flat, expected, 1e-8)
    np.testing.assert_allclose(gradient, numerical, atol=2e-3, rtol=1e-4)


def test_the_velocity_is_the_kinetic_energys_gradient_and_momenta_follow_it():
    metric = DenseMetric.around(ARRAYS, prior_draws(index_rows(*ARRAYS, 3), 4, 0))
    rng = np.random.default_rng(0)
    momenta = [metric.draw_momentum(rng) for _ in range(500)]
    fill_velocity(metric.triangle, 4, momenta[0], velocity := np.empty(48))
    numerical = optimize.approx_fprime(momenta[0], metric.kinetic_energy, 1e-6)
    assert velocity == pytest.approx(numerical, abs=1e-5)
    assert metric.full @ momenta[0] == pytest.approx(numerical, abs=1e-5)
    energies = [2 * metric.kinetic_energy(each) for each in momenta]
    assert stats.kstest(energies, stats.chi2(36).cdf).pvalue > 0.01


def run_hamiltonian(seed, kept, arrays=ARRAYS, intervals=3, count=2, burn_in=100):
    starts = prior_draws(index_rows(*arrays, intervals), count, seed)
    chains = HamiltonianChains(arrays, starts, seed)
    chains.warm_up(burn_in)
    return chains.sample(kept)


def test_with_no_data_it_returns_the_flat_dirichlet_prior():
    draws = run_hamiltonian(0, range(2, 2001, 2), tuple(array[:0] for array in ARRAYS))
    for spacing in (0, 3):
        found = draws.spacings[..., spacing].ravel()
        assert stats.kstest(found, stats.beta(1, 3).cdf).statistic < 0.015


def test_means_and_spreads_are_those_of_a_long_metropolis_run_within_their_error():
    ours = run_hamiltonian(1, range(3, 3001, 3))
    papers = sample(index_rows(*ARRAYS, 3), seed=1, sweeps=60_000, burn_in=1000, chains=2)
    centre = papers.spacings.mean(axis=(0, 1))
    for power in (1, 2):
        both = [
            np.moveaxis((each.spacings - centre) ** power, (0, 1), (-2, -1))
            for each in (ours, papers)
        ]
        error = np.hypot(*(array_stats.mcse(each) for each in both))
        scores = (both[0].mean(axis=(-2, -1)) - both[1].mean(axis=(-2, -1))) / error
        assert np.abs(scores).max() < 4 and np.sqrt(np.mean(scores**2)) < 1.4
    assert ours.log_likelihood.mean() == pytest.approx(papers.log_likelihood.mean(), abs=0.7)


def ranks_of_truths(repeats, first_seed=0):
    """Among 19 draws: of a few spacings, and of the likelihood, which any bias in the fit moves."""
    ranks = []
    for seed in range(first_seed, first_seed + repeats):
        rng = np.random.default_rng([seed, 1])
        truth = rng.dirichlet(np.ones(3), (5, 2))
        location, time, tau = rng.random((40, 1)), rng.random(40), rng.random(40)
        ends = np.tensordot(spatial_weights(location, 2).toarray(), curve_coefficients(truth), 1)
        curves = (1 - time[:, None]) * ends[:, 0] + time[:, None] * ends[:, 1]
        data = location, time, (curves * curve_basis(2).weights(tau)).sum(axis=1)
        draws = run_hamiltonian(seed, range(4, 77, 4), data, 2, count=1, burn_in=25)
        below = (draws.spacings[0] < truth).sum(axis=0)
        is_less_likely = draws.log_likelihood[0] < index_sites(*data, 2).log_likelihood(truth)
        ranks.append([below[2, 0, 1], below[1, 1, 0], below[4, 0, 2], is_less_likely.sum()])
    return np.transpose(ranks)


@pytest.mark.slow
def test_truths_drawn_from_the_prior_have_uniform_ranks():
    for ranks in ranks_of_truths(150):
        assert stats.chisquare(np.bincount(ranks // 4, minlength=5)).pvalue > 0.002


def paper_fit(**options):
    with short_paper_fit():
        return fit(ohio_network(sites=12), "paper", seed=2, region="ohio", intervals=2, **options)


def spacings_of(posterior):
    return tree_of(posterior)["posterior/spacings"].values


@pytest.mark.slow
def test_it_stops_once_converged_with_the_draws_of_a_fixed_run_on_any_cores():
    told = []
    posterior = paper_fit(progress=lambda *step: told.append(step))
    table, settings = posterior.diagnostics, json.loads(tree_of(posterior).attrs["settings"])
    assert table.worst_rhat.max() <= 1.05 and table.worst_ess.min() >= 100
    assert convergence_of(posterior).startswith(f"Converged after {settings['sweeps']:,} sweeps")
    shares = [share for _, share in told]
    assert shares == sorted(shares) and shares[-1] == 1

    token = MOST_THREADS.set(1)
    fixed = paper_fit(**{name: settings[name] for name in ("sampler", "sweeps", "burn_in")})
    MOST_THREADS.reset(token)
    np.testing.assert_array_equal(spacings_of(fixed), spacings_of(posterior))


@pytest.mark.slow
def test_at_its_limit_it_says_so_and_has_told_how_near_it_was(monkeypatch):
    monkeypatch.setattr(stopping, "KEPT_DRAWS", 40)
    monkeypatch.setattr(stopping, "MOST_ROUNDS", 3)
    stages = set()
    with pytest.warns(SSTQRWarning) as caught:
        posterior = fit(
            ohio_network(sites=12),
            "paper",
            intervals=2,
            progress=lambda stage, _: stages.add(stage),
        )
    assert "stopped at its limit of 115 sweeps" in str(caught[0].message)
    assert convergence_of(posterior).startswith("Stopped at the limit of 115 sweeps")
    assert any("R-hat" in stage and "effective draws" in stage for stage in stages)


@pytest.mark.parametrize("lengths", [{"sweeps": 1010}, {"burn_in": 9990}])
def test_a_length_alone_still_means_the_papers_own_sampler(lengths):
    posterior = paper_fit(**lengths, chains=1, start="prior")
    settings = json.loads(tree_of(posterior).attrs["settings"])
    assert {"sampler": "metropolis", "sweeps": 10_000, "burn_in": 1000} | lengths == {
        name: settings[name] for name in ("sampler", "sweeps", "burn_in")
    }
    assert "Without --sampler, --sweeps or --burn-in it runs until it has" in posterior.cautions[0]
