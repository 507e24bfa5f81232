"""A stall or a turn is found where there is one, and almost never where there is none."""

import numpy as np
import pytest

from sstqr_core import SSTQRWarning, fit
from sstqr_core.posterior import draws_at, turning_of
from sstqr_core.studies.networks import SimulatedNetwork
from tests.networks import ohio_network

pytestmark = pytest.mark.slow


def turnings(posterior, lons, lats, tau=0.5):
    return [turning_of(draws_at(posterior, *place), tau) for place in zip(lons, lats, strict=True)]


@pytest.mark.parametrize("truth", [{}, {"trend": 0, "narrowing": 0}], ids=["straight", "no trend"])
@pytest.mark.lengthy
def test_a_trend_that_does_not_bend_is_almost_never_said_to(truth):
    found = []
    for seed in range(6):
        network = SimulatedNetwork("ohio", monitors=30, years=(1995, 2024), seed=seed, **truth)
        posterior = fit(network.observations, seed=seed, region="ohio", draws=200)
        for tau in (0.5, 0.9):
            found += turnings(posterior, *network.random_points(10), tau)
    assert np.mean([each is not None for each in found]) <= 0.02


@pytest.mark.parametrize(("later", "has_turned"), [(1, True), (0, False), (-1, None)])
def test_a_made_up_turn_or_stall_is_found_and_dated(later, has_turned):
    rows = ohio_network(years=range(1995, 2025))
    rows["value"] += (1 + later) * np.maximum(rows.year - 2012, 0)
    posterior = fit(rows, seed=1, region="ohio", draws=200)
    for turning in turnings(posterior, [-83, -82], [40, 40.8]):
        assert (turning and turning.has_turned) is has_turned
        if turning:
            assert turning.year == pytest.approx(2012, abs=2)
            assert turning.later.mean == pytest.approx(later, abs=0.2)


def test_a_straight_fit_never_turns():
    rows = ohio_network(years=range(1995, 2025))
    rows["value"] += 2 * np.maximum(rows.year - 2012, 0)
    with pytest.warns(SSTQRWarning, match="The years bend"):
        posterior = fit(rows, seed=1, region="ohio", trend="straight")
    assert turnings(posterior, [-83], [40]) == [None]
