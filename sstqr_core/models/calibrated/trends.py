"""Step 5: the growth of weather and offsets in equation (7), and the test for a bend."""

import numpy as np

from sstqr_core.models.calibrated.network import Network
from sstqr_core.models.calibrated.regression import centred, year_regression
from sstqr_core.models.calibrated.simulation_smoother import Location
from sstqr_core.models.calibrated.smoother import Effects

_WEATHER_GROWTH_SCALE = 0.6
_BEND_SIGNIFICANCE = 0.01


def weather_growth(network: Network, location: Location, rng: np.random.Generator) -> np.ndarray:
    """Draws of the change over the period in the log of the weather's standard deviation."""
    log_scale = np.log(location.weather_mean_squares + 1e-20) / 2
    log_scale -= log_scale[:, 1:].mean(axis=1, keepdims=True)
    # With the line taken out, each year's weather is mixed with the other years'.
    mixing = (network.contrasts[:, 1:] @ network.contrasts[:, 1:].T) ** 2
    time = mixing @ network.time / mixing.sum(axis=1)
    time -= time.mean()
    precision, mean = _WEATHER_GROWTH_SCALE**-2, 0.0
    if time @ time > 1e-3:
        slopes = time @ log_scale / (time @ time)
        scatter = log_scale[:, 0] - log_scale[:, 0].mean() - slopes[0] * time
        # Two estimates of the slope's sampling variance are averaged: that over the simulations,
        # and that from the real years' scatter around their line.
        variance = (slopes[1:].var() + scatter @ scatter / (len(time) - 2) / (time @ time)) / 2
        precision += 1 / variance
        mean = slopes[0] / variance / precision
    return mean + centred(rng.standard_normal(log_scale.shape[1] - 1)) / np.sqrt(precision)


def offset_growth(
    network: Network, fitted: Effects, scales: Effects, count: int, rng: np.random.Generator
) -> np.ndarray:
    """Draws of the share by which offsets grow over the period."""
    offset = fitted.offset[:, 0]
    residual = (fitted.noise + fitted.drifted(network))[..., 0]
    precision = network.observed.T / scales.noise[..., 0] ** 2
    regression = year_regression(network)
    regression.update((precision * residual) @ offset, precision @ offset**2, damped=False)
    return regression.draws(count, rng)[1]


def bend_caution(network: Network, location: Location) -> list[str]:
    """Warn when the network's yearly average curves away from a line by more than chance."""
    years = len(network.time)
    if years < 6 or network.course.basis.bends:
        return []
    average = np.asarray(network.yearly_design.mean(axis=0)).ravel()
    departures = location.weather.mean(axis=-1) @ average
    # A parabola and a cubic catch both a bend and a step.
    powers, _ = np.linalg.qr(np.vander(network.time, 4, increasing=True))
    curve = powers @ (powers.T @ departures)
    unexplained = (departures - curve) @ (departures - curve)
    # The upper tail of Fisher's F with 2 and years − 4 degrees of freedom.
    p_value = (unexplained / (unexplained + curve @ curve + 1e-30)) ** ((years - 4) / 2)
    if p_value > _BEND_SIGNIFICANCE:
        return []
    return [
        f"The years bend: their average curves away from a straight line by up to "
        f"{np.abs(curve).max() * network.unit:.1f} ppb, so one slope does not describe "
        f"{network.years[0]}-{network.years[-1]}. Let the trend bend, or fit shorter periods."
    ]
