import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from sstqr_core import SSTQRError
from sstqr_core.geography import find_region
from sstqr_core.models.contract import Problem
from sstqr_core.models.paper import estimate, load_surface
from sstqr_core.models.time import TimeBasis

REGION = find_region("colorado")
CORNER, FAR_CORNER = np.reshape(REGION.bounds, (2, 2))


def at(unit):
    return CORNER + np.asarray(unit) * (FAR_CORNER - CORNER)


def true_quantile(tau, unit, year):
    """Higher to the east and falling, in curves that share their two ends as the model's do."""
    bulge = 1.2 * np.asarray(unit)[..., 0] - 0.3 - 0.6 * (year - 2006) / 9
    return 40 + 60 * (tau + bulge * tau * (1 - tau))


def run(problem, **options):
    options = {"intervals": 3, "start": "prior"} | options
    return estimate(problem, seed=1, progress=lambda stage, share: None, **options)


@pytest.fixture(scope="module")
def problem():
    """Sites with gaps, irregular times and repeated readings."""
    rng = np.random.default_rng(0)
    site = rng.integers(120, size=15_000)
    unit = rng.random((120, 2))[site]
    year = rng.choice([2006, 2007, 2009.5, 2013, 2015], len(site))
    value = true_quantile(rng.random(len(site)), unit, year)
    return Problem(at(unit), site, np.arange(120).astype(str), year, value, REGION)


@pytest.fixture(scope="module")
def result(problem):
    return run(problem, sweeps=800, burn_in=300, chains=2)


@pytest.fixture(scope="module")
def surface(result):
    return load_surface(result.posterior, result.constant_data)


@pytest.mark.parametrize(("end", "year"), [(0, 2006), (1, 2015)])
def test_surface_recovers_the_pattern_and_the_trend_in_ppb(surface, end, year):
    unit = np.random.default_rng(1).uniform(0.05, 0.95, (200, 2))
    median = surface.mean_anchors(at(unit))[:, end] @ surface.curve.weights(0.5)
    # The truth spans 16 ppb from west to east and falls by 9; the posterior's own sd is about 1.5.
    assert np.sqrt(np.mean((median - true_quantile(0.5, unit, year)) ** 2)) < 2.5


@pytest.mark.parametrize("time", [0, 0.4, 1])
def test_quantiles_never_cross(surface, time):
    ends = surface.anchors(at(np.random.default_rng(1).uniform(-0.2, 1.2, (40, 2))))
    quantiles = (
        TimeBasis.straight(0, 1).curves(ends, time) @ surface.curve.weights(np.linspace(0, 1, 51)).T
    )
    assert (np.diff(quantiles) > 0).all()


def test_curves_end_just_outside_the_data(surface, problem):
    ends = surface.anchors(at([[0.3, 0.3]]))
    for gap in problem.value.min() - ends[..., 0], ends[..., -1] - problem.value.max():
        np.testing.assert_allclose(gap, 0.01 * np.ptp(problem.value))


def test_mean_short_cut_is_the_mean_of_the_draws(surface):
    xy = at([[0, 0], [0.3, 0.9], [1, 1]])
    np.testing.assert_allclose(surface.mean_anchors(xy), surface.anchors(xy).mean(axis=1))


def test_points_outside_take_the_nearest_edge(surface):
    np.testing.assert_allclose(surface.anchors(at([[-1, 0.5]])), surface.anchors(at([[0, 0.5]])))


def test_points_may_come_column_by_column_as_pandas_gives_them(surface):
    xy = at([[0.1, 0.2], [0.3, 0.9]])
    np.testing.assert_array_equal(surface.anchors(np.asfortranarray(xy)), surface.anchors(xy))


def test_no_points_give_no_curves(surface):
    assert surface.anchors(np.empty((0, 2))).shape == (0, 1000, 2, 5)


def test_lp_is_the_log_density_of_the_data_under_the_stored_curves(result, surface, problem):
    one_draw = load_surface(result.posterior.isel(chain=[1], draw=[7]), result.constant_data)
    curves = TimeBasis.straight(0, 1).curves(one_draw.anchors(problem.xy)[:, 0], problem.time)
    above, below = (surface.curve.cdf(curves, problem.value + step) for step in (1e-5, -1e-5))
    expected = np.log((above - below) / 2e-5).sum()
    assert result.sample_stats["lp"].values[1, 7] == pytest.approx(expected, abs=1e-2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"intervals": 0}, "intervals cannot be 0"),
        ({"intervals": 500}, "from 1 to 20"),
        ({"intervals": 3.5}, "whole number"),
        ({"chains": True}, "chains cannot be True"),
        ({"sweeps": "many"}, "sweeps cannot be 'many'"),
        ({"burn_in": -1}, "at least 0"),
        ({"sweeps": 1000}, "at least 1,004 sweeps, or a shorter burn-in"),
    ],
)
def test_bad_options_are_refused_with_the_cure(problem, options, message):
    with pytest.raises(SSTQRError, match=message):
        run(problem, **options)


def test_constant_values_are_refused(problem):
    with pytest.raises(SSTQRError, match="Every value is 70"):
        run(replace(problem, value=np.full_like(problem.value, 70)))


def test_padding_keeps_positive_data_positive(problem):
    near_zero = replace(problem, value=problem.value - problem.value.min() + 0.1)
    low, _ = run(near_zero, sweeps=4, burn_in=0).constant_data["value_range"]
    assert 0 < low < 0.1


def test_the_model_imports_without_numba():
    check = "import sys, sstqr_core.models.paper; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0
