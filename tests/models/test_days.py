"""The model of days, against a known truth and the days themselves."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies
from hypothesis.extra.numpy import arrays
from scipy import stats

from sstqr_core import SSTQRError, fit, open_posterior
from sstqr_core.models.calibrated.shape import CURVE
from sstqr_core.models.days.curves import keep_rising, season_curves
from sstqr_core.posterior import draws_at, draws_of, maps_of
from sstqr_core.studies import in_sample
from tests.networks import ohio_days

TAUS = [0.05, 0.5, 0.95]
COLUMBUS = pd.DataFrame({"lon": [-83.0], "lat": 40.0, "year": 2010})


def test_a_seasons_curve_is_its_distributions_quantile_function():
    truth = stats.gamma(12, scale=4)
    (curve,) = season_curves([truth.ppf((np.arange(153) + 0.5) / 153)[::-1]])
    levels = np.linspace(0.02, 0.98, 25)
    assert CURVE.weights(levels) @ curve == pytest.approx(truth.ppf(levels), abs=0.2)


@given(arrays(float, (3, CURVE.size), elements=strategies.floats(-50, 150)))
def test_any_curve_is_made_to_rise_and_one_that_does_is_left_alone(curves):
    least = np.full(CURVE.size - 1, 0.5)
    mended = keep_rising(curves.copy(), least)
    assert (np.diff(mended) > 0.499).all() and (mended >= 0).all()
    assert keep_rising(mended.copy(), least * 0.99) == pytest.approx(mended)


def test_the_simulations_truth_is_the_mean_of_its_seasons_percentiles():
    network = ohio_days(monitors=150, years=(1960, 2019), narrowing=0, seed=1)
    days = network.observations
    seasons = days.groupby(["lon", "lat", days.date.dt.year]).value.quantile(TAUS).unstack()
    lon, lat, _ = seasons.index.to_frame().to_numpy().T
    truth = network.quantile(lon[::50], lat[::50], 1989.5, TAUS).mean(axis=0)
    assert seasons.mean().to_numpy() == pytest.approx(truth, abs=1.3)


def test_it_finds_that_bad_days_fell_faster_than_clean_ones(of_days):
    network = ohio_days()
    lon, lat = network.random_points(60)
    levels = of_days.quantile(lon, lat, 2010, TAUS).mean(["chain", "draw"])
    assert np.abs(levels - network.quantile(lon, lat, 2010, TAUS)).mean() < 2.5
    gaps = of_days.slope(lon, lat, TAUS).values[0].mean(axis=1) @ [-1, 0, 1]
    truth = network.slope(lon, lat, TAUS).mean(axis=0) @ [-1, 0, 1]
    assert truth < -1 and gaps.max() < 0
    assert abs(gaps.mean() - truth) < 3 * gaps.std()


@pytest.mark.slow
def test_bounds_in_a_years_weather_hold_what_unseen_monitors_measured():
    """One network's share scatters by about 0.04."""
    days = ohio_days(monitors=400, years=(2008, 2013)).observations
    is_held = days.site.str[-1].isin(list("02468"))
    posterior, held = fit(days[~is_held], seed=1, draws=200), days[is_held]
    seasons = held.assign(year=held.date.dt.year).groupby(["lon", "lat", "year"]).value
    measured = seasons.quantile(TAUS)
    points = seasons.size().index.to_frame()
    table = posterior.predict(points, tau=TAUS, threshold=65, weather=True)
    assert 0.8 < pd.Series(measured.to_numpy()).between(table.lower, table.upper).mean() < 0.96
    counts, table = 153 * seasons.agg(lambda each: np.mean(each > 65)).to_numpy(), table[::3]
    assert (
        0.82
        < np.mean((table.days_above_lower <= counts) & (counts <= table.days_above_upper))
        < 0.97
    )
    assert table.days_above.mean() == pytest.approx(counts.mean(), rel=0.12)


@pytest.mark.parametrize("weather", [False, True])
def test_quantiles_never_cross(of_days, weather):
    lon, lat = ohio_days().random_points(20)
    values = of_days.quantile(lon, lat, [2006, 2013], np.linspace(0.01, 0.99, 50), weather=weather)
    assert (values.diff("tau") > 0).all()


def test_a_day_counts_from_the_next_whole_ppb(of_days):
    table = of_days.predict(COLUMBUS, tau=0.5, threshold=60)
    curves = draws_at(of_days, -83, 40, None).quantile(2010, (np.arange(4000) + 0.5) / 4000)
    assert table.days_above[0] == pytest.approx(153 * np.mean(curves.round() > 60), abs=0.05)
    assert table.days_above[0] == pytest.approx(153 * (1 - table.threshold_tau[0]))
    assert of_days.predict(COLUMBUS, tau=0.5, threshold=60.9).equals(table)


def test_days_with_decimals_count_only_from_a_whole_ppb_above():
    days = ohio_days(monitors=16).observations
    posterior = fit(days.assign(value=days.value + 0.25), seed=1, draws=50)
    assert draws_of(posterior).boundary(70) == 71


def test_each_spot_has_a_siting_of_its_own_whatever_else_is_asked(of_days):
    alone = of_days.quantile(-83, 40).values[0]
    street = of_days.quantile(-83 + 0.003 * np.arange(200), 40).values[0]
    assert street[:, 0] == pytest.approx(alone, abs=1e-3)
    # The simulation's offsets have a standard deviation of 2.5 ppb.
    assert 1.5 < np.diff(street).std(axis=0).mean() / np.sqrt(2) < 4
    assert street.mean(axis=1).var() < street.var(axis=0).mean() - 1.5**2


def test_a_monitors_own_days_pin_its_curve_down(of_days):
    days = of_days.observations
    measured = days.groupby(["site", "year"]).value.quantile(0.95).unstack().mean(axis=1)
    sites, where = list(measured.index), days.groupby("site")[["lon", "lat"]].first()
    own = of_days.quantile(year=2009.5, tau=0.95, site=sites).values[0]
    around = of_days.quantile(where.lon, where.lat, 2009.5, 0.95).values[0]
    errors = [np.abs(each.mean(axis=0) - measured).mean() for each in (own, around)]
    assert errors[0] < 0.8 * errors[1]
    assert own.std(axis=0).mean() < 0.8 * around.std(axis=0).mean()


def test_the_pages_map_the_librarys_map_and_predict_agree(of_days):
    mapped = of_days.map("threshold", 2010, threshold=60, weather=True)
    cell = mapped.isel(x=mapped.sizes["x"] // 2, y=mapped.sizes["y"] // 2)
    point = pd.DataFrame({"lon": [cell.lon.item()], "lat": cell.lat.item(), "year": 2010})
    row = of_days.predict(point, tau=0.5, threshold=60, weather=True).iloc[0]
    names = ["days_above", "days_above_lower", "days_above_upper"]
    assert [cell[name].item() for name in names] == pytest.approx(row[names].tolist(), abs=1e-3)
    assert cell["value"].item() == pytest.approx(row.threshold_tau, abs=1e-5)
    assert cell["lower"] < cell["value"] < cell["upper"]
    assert np.nanmax(abs(maps_of(of_days).threshold(2010, 60, True) - mapped["value"])) < 0.01


def test_an_areas_days_are_the_mean_of_its_residents(of_days):
    counties, state = (of_days.areas(by, 2010, threshold=60) for by in ("county", "state"))
    assert list(state)[-3:] == ["days_above", "days_above_lower", "days_above_upper"]
    mean = np.average(counties.days_above, weights=counties.population)
    assert state.days_above[0] == pytest.approx(mean, rel=1e-3)
    at_point = of_days.predict(COLUMBUS, threshold=60).days_above[0]
    assert counties.set_index("area").days_above["39049"] == pytest.approx(at_point, rel=0.25)


def test_a_saved_fit_keeps_its_days_and_its_answers(of_days, tmp_path):
    of_days.save(path := tmp_path / "days.nc")
    again, given = open_posterior(path), ohio_days().observations.sort_values(["site", "date"])
    assert again.title == "Simulated: Ohio, each day’s 8-hour maximum, May–Sep 2006–2013"
    for name in ("site", "date", "value"):
        assert again.observations[name].tolist() == given[name].tolist()
    points = COLUMBUS.assign(site="")
    assert again.predict(points, weather=True).equals(of_days.predict(points, weather=True))
    assert in_sample(again).calibration["rows"] == len(given)
    assert 0.87 < in_sample(again).calibration["coverage"] < 0.94


@pytest.mark.parametrize("model", ["paper", "paper-ml", "reich"])
def test_a_model_that_takes_rows_as_independent_is_refused(model):
    with pytest.raises(SSTQRError, match="independent, which days are not"):
        fit(ohio_days(monitors=5).observations, model)
