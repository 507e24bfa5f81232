"""Fits to data whose truth is known."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from sstqr_core import SSTQRError, SSTQRWarning, fit
from sstqr_core.studies.coverage import band_coverage
from sstqr_core.studies.networks import SimulatedNetwork
from tests.networks import ohio_network

HERE = {"lon": -83.0, "lat": 40.3}


def quick_fit(rows, seed=1, **options):
    return fit(rows, seed=seed, draws=100, **options)


def test_the_simulators_true_quantiles_are_those_of_its_data():
    network = SimulatedNetwork("ohio", monitors=10, years=(1700, 2300), trend=0.01)
    rows = network.observations.sample(1500, random_state=0)
    below = [
        row.value <= network.quantile(row.lon, row.lat, row.year, [0.1, 0.9])[0]
        for row in rows[:400].itertuples()
    ]
    np.testing.assert_allclose(np.mean(below, axis=0), [0.1, 0.9], atol=0.06)


@pytest.fixture(scope="module")
def replicates():
    networks = [SimulatedNetwork("colorado", monitors=80, seed=seed) for seed in range(6)]
    return [(quick_fit(each.observations), each) for each in networks]


@pytest.mark.slow
def test_bands_hold_the_truth_about_nine_times_in_ten(replicates):
    shares = pd.DataFrame(band_coverage(*each) for each in replicates)
    assert shares[["quantile", "slope"]].mean().between(0.8, 0.98).all()


@pytest.mark.slow
def test_spread_and_bands_are_as_wide_as_the_truth_and_the_errors(replicates):
    # Coverage hardly moves when bands are too wide. The size of standardised errors does.
    lon, lat = SimulatedNetwork("colorado", monitors=10).random_points(200)
    levels, errors, widths = [0.1, 0.5, 0.9], [], []
    for posterior, network in replicates:
        draws = posterior.quantile(lon, lat, 2010.5, levels).values.reshape(-1, len(lon), 3)
        mean, truth = draws.mean(axis=0), network.quantile(lon, lat, 2010.5, levels)
        errors.append((mean - truth) / draws.std(axis=0))
        widths.append(np.ptp(mean, axis=1) / np.ptp(truth, axis=1))
    # These six networks give 1.13. Bands 30% wider or narrower fall outside the range.
    assert 0.95 < np.sqrt(np.mean(np.square(errors))) < 1.3
    assert np.mean(widths) == pytest.approx(1, abs=0.12)


def test_bad_years_improve_fastest_where_the_spread_narrows():
    network = SimulatedNetwork("colorado", monitors=300, narrowing=0.8, seed=1)
    slopes = quick_fit(network.observations).slope(-105.5, 39, [0.1, 0.9])
    truth = np.diff(network.slope(-105.5, 39, [0.1, 0.9])).item()
    assert slopes.diff("tau").mean().item() == pytest.approx(truth, rel=0.35)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Extrapolation")
def test_quantiles_never_cross_even_ten_years_out(calibrated, network):
    levels = np.linspace(0.001, 0.999, 60)
    draws = calibrated.quantile(*network.random_points(30), [1996, 2006, 2015, 2025], levels)
    assert (draws.diff("tau") > 0).all()


@pytest.mark.filterwarnings("ignore:This rests on only 12 monitors")
def test_a_seed_repeats_a_fit_whatever_the_order_of_the_rows():
    rows = ohio_network(sites=12)
    first, again, other = (
        quick_fit(table, seed).quantile(**HERE)
        for table, seed in ((rows, 1), (rows[::-1], 1), (rows, 2))
    )
    xr.testing.assert_identical(first, again)
    assert not first.equals(other)


def test_a_gap_in_the_years_leaves_the_slope():
    rows = ohio_network()
    slope = quick_fit(rows[~rows.year.isin([2010, 2011])]).slope(**HERE)
    assert slope.mean() == pytest.approx(-1, abs=0.15)
    assert (slope < 0).all()


@pytest.mark.slow
def test_a_straight_fit_to_years_that_bend_brings_a_warning():
    rows = ohio_network(years=range(2000, 2020))
    assert not quick_fit(rows, trend="straight").cautions
    with pytest.warns(SSTQRWarning, match="The years bend"):
        quick_fit(rows.assign(value=rows.value + 0.1 * (rows.year - 2010) ** 2), trend="straight")


def test_a_tiny_network_gets_wide_bands_and_a_caution():
    with pytest.warns(SSTQRWarning, match="This rests on only (3 years|4 monitors)"):
        posterior = quick_fit(ohio_network(sites=4, years=[2010, 2011, 2012]))
    slope = posterior.slope(**HERE)
    assert slope.quantile(0.05) < -1 < 0 < slope.quantile(0.95)
    assert "only 3 years" in posterior.cautions[0]
    assert "only 4 monitors" in posterior.cautions[1]


@pytest.mark.parametrize(
    "change",
    [
        lambda rows: rows.assign(lon=rows.lon + 93, lat=rows.lat + 8),
        lambda rows: rows.assign(lon=(rows.lon + 263 + 180) % 360 - 180, lat=-rows.lat),
        lambda rows: rows.assign(lon=-83.0, lat=40.0),
        lambda rows: rows.assign(site=rows.index.astype(str)),
        lambda rows: rows.assign(year=rows.year + np.linspace(0, 0.9, len(rows))),
        lambda rows: pd.concat([rows, rows.assign(value=rows.value + 1)]),
        lambda rows: rows.assign(value=rows.value.where(rows.index != 7, 400)),
    ],
    ids=["europe", "date line", "one spot", "no site twice", "any time", "twins", "outlier"],
)
@pytest.mark.slow
def test_unusual_networks_still_show_the_decline(change):
    rows = change(ohio_network(sites=15))
    table = quick_fit(rows).predict(rows[["lon", "lat", "year"]][-5:], tau=0.5)
    assert np.isfinite(table).all(axis=None)
    assert ((table.slope_lower < -0.8) & (table.slope_upper > -1.2)).all()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda rows: rows.assign(value=70), "no variation"),
        (lambda rows: rows.assign(value=2160 - rows.year + rows.lon), "no variation"),
        (lambda rows: rows[rows.year == 2010], "1 year where 3"),
        (lambda rows: rows[:10], "1 site where 3"),
        (lambda rows: rows[::101], "3 values where 12"),
    ],
)
def test_too_little_to_model_says_what_is_lacking(change, cause):
    with pytest.raises(SSTQRError, match=cause):
        quick_fit(change(ohio_network()))
