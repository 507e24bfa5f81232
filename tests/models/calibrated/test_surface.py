"""Curves from coefficients set in the test, against simulation and dense conditioning."""

import numpy as np
import pytest
import xarray as xr
from scipy import stats

from sstqr_core.geography import find_region
from sstqr_core.models.calibrated import load_surface
from sstqr_core.models.calibrated.bases.lattice import Lattice
from sstqr_core.models.calibrated.shape import NORMAL
from sstqr_core.models.surface import History, Reading

OHIO = find_region("ohio")
XY = OHIO.projection.points([-83, -82], [40, 41])
YEARS, TIME = np.arange(2010, 2016), np.linspace(-0.5, 0.5, 6)
OFFSET, DRIFT, GROWTH, NOISE, REGIONAL, COMMON = 3.0, 1.5, 0.3, 4.0, 2.5, 1.5
LEVELS = [0.05, 0.5, 0.95]


def even_surface(skew=0.0, draws=2):
    """The same everywhere and in every draw: 70 ppb in mid-period, falling by 8 over it."""
    lattice = Lattice.over(OHIO, XY)
    even = np.eye(1, len(lattice))[0]
    variables = {
        "level": 70 * even,
        "change": -8 * even,
        "weather": np.zeros((len(YEARS), len(lattice))),
        "log_offset_scale": np.log(OFFSET) * even,
        "offset_growth": GROWTH,
        "log_drift_ratio": np.log(DRIFT / OFFSET),
        "log_noise_scale": np.outer([np.log(NOISE), 0], even),
        "log_noise_scale_by_year": np.zeros(len(YEARS)),
        "log_regional_weather_scale": np.log(REGIONAL) * even,
        "log_common_weather_scale": np.log(COMMON),
        "log_weather_growth": 0.0,
        "shape": np.tile(NORMAL, (4, 1)),
        "skew": np.outer([skew, 0], even),
    }
    posterior = xr.Dataset()
    for name, value in variables.items():
        dims = ["chain", "draw", *(f"{name}_{axis}" for axis in range(np.ndim(value)))]
        posterior[name] = dims, np.broadcast_to(value, (1, draws, *np.shape(value)))
    times = {"time": ("year", TIME + 0.5), "anchor_time": ("anchor", [0, 1])}
    constants = xr.Dataset(lattice.to_arrays() | times, {"year": YEARS})
    return load_surface(posterior, constants)


def monitor_covariance(time):
    """Of offset + time·drift, where the drift's regression on the offset is the growth."""
    design = np.column_stack([np.ones_like(time), time])
    shared = GROWTH * OFFSET**2
    return design @ [[OFFSET**2, shared], [shared, DRIFT**2]] @ design.T


@pytest.mark.parametrize("skew", [0, 0.25])
@pytest.mark.parametrize("year", [None, 2012])
def test_quantiles_are_those_of_values_simulated_from_the_model(year, skew):
    rng, count, ends = np.random.default_rng(0), 400_000, np.array([-0.5, 0.5])
    weather = rng.normal(0, np.hypot(REGIONAL, COMMON), (count, 1)) * (year is None)
    monitor = rng.multivariate_normal([0, 0], monitor_covariance(ends), count)
    # The skew γ of γ(u² − 1)/2 is a third of the usual skewness.
    noise = stats.pearson3(3 * skew, scale=NOISE).rvs((count, 1), rng)
    expected = np.quantile(70 - 8 * ends + weather + monitor + noise, LEVELS, axis=0).T
    surface = even_surface(skew)
    quantiles = surface.anchors(XY, Reading(year))[0, 0] @ surface.curve.weights(LEVELS).T
    np.testing.assert_allclose(quantiles, expected, atol=0.2)


def test_a_monitors_offset_and_drift_follow_their_exact_conditional():
    departures = np.array([-6.0, -1, 2, 3, 9, 12])
    history = History(np.zeros(6, int), YEARS, 70 - 8 * TIME + departures, np.array([1]))
    surface = even_surface(draws=2000)
    curves = surface.anchors(XY[:1], Reading(2012, history))[0]
    effect = curves @ surface.curve.weights(0.5) - [74, 66]
    prior = monitor_covariance(TIME)
    gain = prior @ np.linalg.inv(prior + NOISE**2 * np.eye(6))
    np.testing.assert_allclose(effect.mean(axis=0), (gain @ departures)[[0, -1]], atol=0.01)
    np.testing.assert_allclose(np.cov(effect.T), (prior - gain @ prior)[::5, ::5], rtol=0.06)
    # With weather and the monitor both known, only the noise is left.
    width = curves @ np.diff(surface.curve.weights(stats.norm.cdf([0, 1])), axis=0)[0]
    np.testing.assert_allclose(width, NOISE, rtol=1e-3)
