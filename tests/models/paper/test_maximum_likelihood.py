import numpy as np
import pandas as pd
import pytest
from scipy import optimize

from sstqr_core import SSTQRError, SSTQRWarning, fit, open_posterior
from sstqr_core.models.paper.gcdvsms import Tuning, candidates, minimise, sparsified
from sstqr_core.models.paper.likelihood import index_rows, log_densities, state_at
from sstqr_core.models.paper.maximum_likelihood import FLOOR_SHARE, maximise
from sstqr_core.posterior.posterior import draws_of
from sstqr_core.studies.designs import simulate_paper
from tests.networks import ohio_network

FINE = Tuning(
    later_decay=1.05,
    smallest_step=1e-3,
    sparsity=1e-3,
    iteration_tolerance=1e-10,
    run_tolerance=1e-10,
)


class Separable:
    """The sum of a function over simplexes."""

    def __init__(self, function, point):
        self.function, self.point = function, point

    @property
    def value(self):
        return sum(map(self.function, self.point))

    def best_moves(self, steps):
        moves = [min([*candidates(p, *steps), p], key=self.function) for p in self.point]
        changes = [
            self.function(q) - self.function(p) for p, q in zip(self.point, moves, strict=True)
        ]
        return np.array(changes), np.array(moves)

    def move(self, simplex, entries):
        self.point[simplex] = entries


def test_candidates_and_sparsifying_match_cases_worked_by_hand():
    found = candidates(np.array([0.6, 0.3, 0.1]), 0.5, 2, 0.1, 0.01)
    np.testing.assert_allclose(found, [[0.1, 0.55, 0.35], [0.725, 0.05, 0.225], [0.35, 0.05, 0.6]])
    np.testing.assert_allclose(sparsified(np.array([0.6, 0.394, 0.006]), 0.01), [0.603, 0.397, 0])


@pytest.mark.parametrize(
    ("function", "minimiser"),
    [
        (lambda p: ((p - [0.1, 0.2, 0.3, 0.4]) ** 2).sum(), [0.1, 0.2, 0.3, 0.4]),
        (lambda p: p @ [1, 2, 3, 4], [1, 0, 0, 0]),
        (lambda p: -(p**4) @ [1, 2, 3, 4], [0, 0, 0, 1]),
    ],
)
def test_known_minima_are_found(function, minimiser):
    objective = Separable(function, np.random.default_rng(0).dirichlet(np.full(4, 5), 3))
    minimise(objective, FINE)
    np.testing.assert_allclose(objective.point, [minimiser] * 3, atol=2e-3)


def test_the_likelihood_is_near_that_of_a_gradient_optimiser():
    data = simulate_paper(times=20, seed=1)
    location = data.location[:, :1]
    rows = index_rows(location, data.time, data.value, 3)

    def loss(free):
        shares = np.exp(free).reshape(rows.spacings_shape)
        spacings = (1 - FLOOR_SHARE) * shares / shares.sum(axis=-1, keepdims=True) + FLOOR_SHARE / 4
        return -log_densities(state_at(rows, spacings)).sum()

    peer = -optimize.minimize(loss, np.zeros(48), method="L-BFGS-B", options={"maxiter": 60}).fun
    coarse = maximise(location, data.time, data.value, 3)
    fine = maximise(
        location,
        data.time,
        data.value,
        3,
        tuning=Tuning(smallest_step=0.01, iteration_tolerance=1e-3, run_tolerance=1e-3),
    )
    assert peer > 50
    assert coarse.log_likelihood > 0.9 * peer
    assert fine.log_likelihood > peer - 2


def test_aic_chooses_the_intervals_and_a_point_estimate_has_no_bands(tmp_path):
    with pytest.warns(SSTQRWarning, match="This is a point estimate"):
        fit(ohio_network(), "paper-ml").save(tmp_path / "ml.nc")
    posterior = open_posterior(tmp_path / "ml.nc")
    p = posterior.aic.index.to_numpy()
    assert p.tolist() == [3, 4, 5, 6]
    expected = 2 * (2 * (p + 3) ** 2 * p) - 2 * posterior.aic.maximum_log_likelihood
    np.testing.assert_allclose(posterior.aic.aic, expected)
    assert draws_of(posterior).surface.curve.size - 2 == posterior.aic.aic.idxmin()
    row = posterior.predict(pd.DataFrame({"lon": [-83], "lat": 40.3, "year": 2010}), tau=0.5).iloc[
        0
    ]
    assert row.value == pytest.approx(71, abs=2.5)
    assert row[["lower", "upper", "slope_lower", "slope_upper"]].isna().all()
    assert "no bands" in posterior.cautions[0]
    with pytest.raises(SSTQRError, match="point estimate"):
        posterior.decline_probability(-83, 40.3)


@pytest.mark.filterwarnings("ignore:The sampler has not converged")
@pytest.mark.filterwarnings("ignore:On real monitors the paper's model")
def test_chains_start_near_the_maximum_unless_told_otherwise():
    first = {
        start: fit(ohio_network(), "paper", seed=1, start=start, sweeps=4, burn_in=0)
        ._tree["sample_stats"]
        .lp[:, 0]
        for start in ("ml", "prior")
    }
    assert first["ml"].min() > first["prior"].max() + 20
