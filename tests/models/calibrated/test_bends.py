"""Trends that bend, on data whose course is known."""

import numpy as np
import pytest
from hypothesis import given, strategies as st

from sstqr_core import SSTQRError, SSTQRWarning, fit
from sstqr_core.models.calibrated.bases.bends import Course
from sstqr_core.models.calibrated.bases.fading import fading_rate
from sstqr_core.models.calibrated.smoother import Smoother
from sstqr_core.models.calibrated.trend_filter import TrendFilter
from tests.networks import ohio_network

DRAWS = ["chain", "draw"]
YEARS = range(1995, 2025)
WEST, EAST, LATITUDE = -84.2, -81.3, 40.4


def quick_fit(rows, **options):
    return fit(rows, seed=1, draws=100, region="ohio", **options)


@pytest.fixture(scope="module")
def turning_rows():
    """Ozone falls by 1 ppb a year. In the west it rises by as much from 2012 on."""
    rows = ohio_network(sites=40, years=YEARS)
    weather = np.random.default_rng(1).normal(0, 1, len(YEARS))[rows.year - YEARS[0]]
    turn = 2 * np.maximum(rows.year - 2012, 0) / (1 + np.exp(5 * (rows.lon + 82.75)))
    return rows.assign(value=rows.value + turn + weather)


@pytest.fixture(scope="module")
def turning(turning_rows):
    return quick_fit(turning_rows)


@given(first=st.integers(1950, 2020), span=st.integers(2, 99))
def test_weights_sum_to_one_and_within_the_period_are_never_negative(first, span):
    years = np.arange(first, first + span + 1.0)
    course = Course.bending(first, first + span, years)
    anywhere = np.linspace(first - 10, first + span + 10, 200)
    weights = course.basis.weights(anywhere)
    np.testing.assert_allclose(weights.sum(axis=1), 1)
    assert (weights[~course.basis.extrapolates(anywhere)] >= 0).all()
    # A line is among the courses, and no bend holds any of it.
    at_years = course.basis.weights(years)
    np.testing.assert_allclose(
        at_years @ course.anchor_time, (years - first) / span - 0.5, atol=2e-3
    )
    np.testing.assert_allclose(np.polyfit(years, at_years @ course.bends, 1)[0], 0, atol=1e-4)


def test_the_trend_filter_is_each_terms_own_ridge_regression(dense_bending):
    network, components = dense_bending.network, dense_bending.components
    scales = components.prior_scales()
    calm = Smoother(network, scales).solve(np.zeros((20, 20, 1), "f4"), 1)
    trends, log_scale = TrendFilter(network, components, calm), components.log_scale[:, None]
    fields = np.random.default_rng(0).normal(size=calm.yearly.shape).astype("f4")
    found = trends.trend(trends.shrinkage(log_scale), fields)[..., 0]
    _, bend, weather = np.squeeze(components.yearly_scales(log_scale))
    regressors = np.column_stack([np.ones(20), network.courses])
    for term in range(0, len(bend), 37):
        penalty = np.diag(np.arange(regressors.shape[1]) >= 2) * (weather[term] / bend[term]) ** 2
        path = network.contrasts @ fields[:, term, 0]
        expected = np.linalg.solve(regressors.T @ regressors + penalty, regressors.T @ path)
        np.testing.assert_allclose(found[:, term], expected, atol=1e-4)


@pytest.mark.parametrize("rate", [-0.8, 0, 0.5])
def test_the_fading_of_differences_between_places_is_recovered(rate):
    rng, time = np.random.default_rng(0), np.linspace(-0.5, 0.5, 25)
    values = (rng.normal(size=(400, 1)) + rng.normal(size=(400, 25))) * np.exp(rate * time)
    observed = rng.random(values.shape) > 0.3
    found = fading_rate(rng.random((400, 2)), values * observed, observed, time)
    assert found == pytest.approx(rate, abs=0.12)


def test_a_turn_shows_where_it_happened_and_nowhere_else(turning):
    def slopes(since, year):
        return turning.slope([WEST, EAST], [LATITUDE] * 2, since=since, year=year).mean(DRAWS)

    np.testing.assert_allclose(slopes(1998, 2008), [-1, -1], atol=0.3)
    np.testing.assert_allclose(slopes(2015, 2024), [1, -1], atol=0.35)
    west, east = turning.decline_probability([WEST, EAST], [LATITUDE] * 2, year=2024)
    assert west < 0.05 < 0.95 < east


def test_a_slope_is_the_mean_change_over_its_window(turning):
    here = {"lon": WEST, "lat": LATITUDE, "tau": 0.9}
    for asked, (since, year) in [
        ({}, (1995, 2024)),
        ({"year": 2020}, (2011, 2020)),
        ({"year": 1997}, (1995, 2004)),
        ({"since": 2001}, (2001, 2024)),
        ({"since": 2003, "year": 2005.5}, (2003, 2005.5)),
    ]:
        change = turning.quantile(**here, year=year) - turning.quantile(**here, year=since)
        np.testing.assert_allclose(
            turning.slope(**here, **asked), change / (year - since), atol=1e-4
        )


@pytest.mark.parametrize("window", [{"since": 1990}, {"since": 2010, "year": 2010}])
def test_a_window_must_start_in_the_period_and_before_its_end(turning, window):
    with pytest.raises(SSTQRError, match="since"):
        turning.slope(WEST, LATITUDE, **window)


def test_extrapolation_is_damped_widens_and_is_labelled(turning):
    with pytest.warns(SSTQRWarning, match="Extrapolation"):
        ahead = turning.quantile(EAST, LATITUDE, range(2024, 2035))
    steps = ahead.mean(DRAWS).diff("year").values
    assert -1 < steps[0] < -0.5
    assert (np.diff(steps) > 0).all() and steps[-1] < 0
    assert (ahead.std(DRAWS).diff("year") > 0).all()


@pytest.mark.slow
def test_a_straight_trend_keeps_one_slope(turning_rows):
    with pytest.warns(SSTQRWarning, match="The years bend"):
        posterior = quick_fit(turning_rows, trend="straight")
    early, late = (posterior.slope(WEST, LATITUDE, year=year) for year in (2004, 2024))
    np.testing.assert_allclose(early, late, atol=1e-5)


@pytest.mark.slow
def test_a_line_stays_a_line_and_a_freak_last_year_stays_weather():
    rows = ohio_network(sites=20, years=YEARS)
    weather = np.random.default_rng(2).normal(0, 2, len(YEARS))
    rows["value"] += weather[rows.year - YEARS[0]]
    calm, freak = (
        quick_fit(rows.assign(value=rows.value + size * (rows.year == 2024))) for size in (0, 15)
    )
    trend = calm.quantile(-83, LATITUDE, YEARS).mean(DRAWS)
    assert np.abs(trend - (75 - (trend.year - 2006))).mean() < 1
    assert 0 < freak.quantile(-83, LATITUDE).mean() - trend[-1] < 5
    that_year = freak.quantile(-83, LATITUDE, weather=True).mean().item()
    assert that_year == pytest.approx(57 + weather[-1] + 15, abs=3)


@pytest.mark.filterwarnings("ignore:This rests on only")
def test_three_sites_need_no_tuning():
    slope = fit(ohio_network(sites=3, years=range(2010, 2014)), draws=50, seed=1).slope(-83, 40.3)
    assert slope.quantile(0.05) < -1 < slope.quantile(0.95)


def test_the_papers_models_refuse_to_bend():
    with pytest.raises(SSTQRError, match="straight"):
        fit(ohio_network(), "paper", trend="bending")
