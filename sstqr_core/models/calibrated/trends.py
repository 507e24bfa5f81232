"""Whether weather and monitors' offsets grow or shrink over the period, and whether it bends."""

import numpy as np

from sstqr_core.models.calibrated.network import Network
from sstqr_core.models.calibrated.regression import over_years
from sstqr_core.models.calibrated.sampling import Location
from sstqr_core.models.calibrated.smoother import Terms

_WEATHER_TREND_SCALE = 0.6
_BEND_SIGNIFICANCE = 0.01


def weather_trend(network: Network, location: Location, rng: np.random.Generator) -> np.ndarray:
    """Draws of the change over the period in the log of the weather's standard deviation."""
    log_size = np.log(location.weather_sizes + 1e-20) / 2
    log_size -= log_size[:, 1:].mean(axis=1, keepdims=True)
    # With the line taken out, each year's weather is mixed with the other years'.
    mixing = (network.contrasts[:, 1:] @ network.contrasts[:, 1:].T) ** 2
    time = mixing @ network.time / mixing.sum(axis=1)
    time -= time.mean()
    precision, mean = _WEATHER_TREND_SCALE**-2, 0.0
    if time @ time > 1e-3:
        slopes = time @ log_size / (time @ time)
        scatter = log_size[:, 0] - log_size[:, 0].mean() - slopes[0] * time
        variance = (slopes[1:].var() + scatter @ scatter / (len(time) - 2) / (time @ time)) / 2
        precision += 1 / variance
        mean = slopes[0] / variance / precision
    noise = rng.standard_normal(log_size.shape[1] - 1)
    return mean + (noise - noise.mean()) / np.sqrt(precision)


def offset_trend(
    network: Network, fitted: Terms, scales: Terms, count: int, rng: np.random.Generator
) -> np.ndarray:
    """Draws of the share by which offsets grow over the period."""
    offset = fitted.offset[:, 0]
    rest = fitted.noise[..., 0] + network.time[:, None] * fitted.drift[:, 0]
    precision = network.seen.T / scales.noise[..., 0] ** 2
    regression = over_years(network)
    regression.update((precision * rest) @ offset, precision @ offset**2, damped=False)
    return regression.draws(count, rng)[1]


def bend_caution(network: Network, location: Location) -> list[str]:
    """Warn when the network's yearly average curves away from a line by more than chance."""
    years = len(network.time)
    if years < 6:
        return []
    average = np.asarray(network.yearly_design.mean(axis=0)).ravel()
    departures = location.weather.mean(axis=-1) @ average
    # A parabola and a cubic catch both a bend and a step.
    powers, _ = np.linalg.qr(np.vander(network.time, 4, increasing=True))
    curve = powers @ (powers.T @ departures)
    rest = (departures - curve) @ (departures - curve)
    # The upper tail of Fisher's F with 2 and years − 4 degrees of freedom.
    chance = (rest / (rest + curve @ curve + 1e-30)) ** ((years - 4) / 2)
    if chance > _BEND_SIGNIFICANCE:
        return []
    return [
        f"The years bend: their average curves away from a straight line by up to "
        f"{np.abs(curve).max() * network.unit:.1f} ppb, so one slope does not describe "
        f"{network.years[0]}-{network.years[-1]}. Fit shorter periods."
    ]
