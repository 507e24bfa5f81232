"""The known truths, and the counting of bands that hold them."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import special

from sstqr_core import SSTQRError
from sstqr_core.studies.coverage import band_coverage, coverage_by_window, last_year_shift
from sstqr_core.studies.networks import COURSES, SimulatedNetwork

PHOENIX, BOSTON = (-112.07, 33.45), (-71.06, 42.36)


def long_network(course="straight", monitors=20, **options):
    return SimulatedNetwork(monitors=monitors, years=(1990, 2024), course=course, **options)


def knowing(network, error=lambda years: 0 * years):
    """A stand-in for a posterior: the truth plus ``error``, with a spread of 1 ppb in the level."""
    normal = special.ndtri((np.arange(100) + 0.5) / 100)

    def quantile(lon, lat, year, tau):
        years = np.atleast_1d(year)
        wobble = normal[:, None] * (1 + 0.001 * (years - 2007)) + error(years)
        draws = network.quantile(lon, lat, years, tau) + wobble[None, :, None, :, None]
        answer = xr.DataArray(draws, dims=["chain", "draw", "point", "year", "tau"])
        return answer if np.ndim(year) else answer.squeeze("year")

    return SimpleNamespace(period=(1990.0, 2024.0), quantile=quantile)


def test_a_seed_keeps_its_straight_network():
    rows = SimulatedNetwork("ohio", monitors=20, seed=3).observations
    assert (len(rows), round(rows.value.sum(), 2)) == (174, 12344.6)


def test_courses_differ_only_from_the_bend_on():
    straight, *others = (long_network(course).observations for course in COURSES)
    for rows in others:
        pd.testing.assert_frame_equal(rows.drop(columns="value"), straight.drop(columns="value"))
        gap = rows.value - straight.value
        assert gap[rows.year < 2005].abs().max() < 0.05
        assert gap.max() > 3


def test_a_stall_falls_as_the_nation_did_and_then_stops_at_every_level():
    network = long_network("stall")
    places = network.random_points(100)
    assert -25 < 25 * network.slope(*places, 0.5, year=2015).mean() < -13
    assert np.abs(network.slope(*places, [0.1, 0.5, 0.9], since=2017)).max() < 0.03


def test_only_the_corner_turns():
    network = long_network("corner")
    corner = network.corner_points(30)
    assert network.slope(*corner, 0.5, year=2008).mean() < -0.3
    assert network.slope(*corner, 0.5, since=2015).mean() > 0.3
    assert network.slope(*PHOENIX, 0.5, since=2015) > 0.3
    assert network.slope(*BOSTON, 0.5, since=2015) == pytest.approx(network.slope(*BOSTON, 0.5))


@pytest.mark.parametrize("course", COURSES)
def test_no_trend_is_flat_on_every_course(course):
    network = long_network(course, trend=0, narrowing=0)
    assert not network.slope(*PHOENIX, [0.1, 0.9], since=2010).any()


@pytest.mark.parametrize("course", ["stall", "corner"])
def test_the_data_follow_the_bent_truth(course):
    network = long_network(course, monitors=60, trend=5)
    errors = [
        rows.value - network.quantile(rows.lon, rows.lat, year, 0.5)[:, 0]
        for year, rows in network.observations.query("year > 2014").groupby("year")
    ]
    assert np.sqrt(np.mean(pd.concat(errors) ** 2)) < 6.5


def test_a_freak_year_lifts_the_last_year_alone():
    network = long_network()
    freak, rows = network.with_freak_year(10), network.observations
    np.testing.assert_allclose(freak.value - rows.value, 10 * (rows.year == 2024))
    assert freak.attrs == rows.attrs


def test_mistakes_are_named():
    with pytest.raises(SSTQRError, match="straight, stall, corner"):
        long_network("bent")
    network = long_network()
    with pytest.raises(SSTQRError, match="two different years"):
        network.slope(*BOSTON, 0.5, since=2024)
    with pytest.raises(SSTQRError, match="too few for a ten-year slope"):
        coverage_by_window(SimpleNamespace(period=(2006, 2015)), network, *BOSTON)


def test_an_error_in_the_last_year_shows_only_in_the_figures_that_use_it():
    network = long_network("stall")
    places = network.random_points(5)
    right, wrong = knowing(network), knowing(network, lambda years: 2.0 * (years == 2024))
    assert (coverage_by_window(right, network, *places) == 1).all(axis=None)
    shares = coverage_by_window(wrong, network, *places).mean(axis=1)
    missed = ["level, last year", "slope, last decade", "slope, whole period"]
    assert shares[shares < 1].to_dict() == dict.fromkeys(missed, 0)
    assert band_coverage(wrong, network, 5)["quantile"] == pytest.approx(2 / 3)
    np.testing.assert_allclose(last_year_shift(right, wrong, *places), 2)
