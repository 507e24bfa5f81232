"""Steps 2 and 3, equation (12): draws of the location.

A draw is the posterior mean, plus the error that the same smoother makes on a simulated network.
Each simulation has its own draw of the variances, which widens the bands where those are uncertain.
"""

from dataclasses import dataclass

import numpy as np

from sstqr_core.models.calibrated.network import Network
from sstqr_core.models.calibrated.regression import centred
from sstqr_core.models.calibrated.smoother import Effects, Smoother, yearly_values
from sstqr_core.models.calibrated.variances import VarianceComponents, standard_effects
from sstqr_core.scheduling.threads import Report, in_parallel

READINGS = ("trend", "weather", "monitor", "monitor and weather")
_TOLERANCE = 0.05
_DRAWS_AT_ONCE = 50


@dataclass
class Location:
    level: np.ndarray
    """(knot, draw), in the middle of the period."""
    change: np.ndarray
    """(yearly knot, draw), over the period."""
    weather: np.ndarray
    """(year, yearly knot, draw)"""
    fitted: Effects
    """The posterior mean."""
    residuals: np.ndarray
    """(reading, year, monitor): what τ ranges over, in units of its expected size."""
    weather_mean_squares: np.ndarray
    """(year, 1 + draw): the fitted weather's mean square, in the data and in each simulation."""


def draw_location(
    network: Network,
    components: VarianceComponents,
    log_scales: np.ndarray,
    rng: np.random.Generator,
    progress: Report,
) -> Location:
    estimated = components.prior_scales()
    smoother = Smoother(network, estimated)

    def smooth(values: np.ndarray, tolerance: float) -> Effects:
        return smoother.solve(values, tolerance).apply(np.multiply, estimated)

    fitted = smooth(network.values.T[..., None].astype(np.float32), _TOLERANCE / 20)
    residuals, in_data = _residuals(network, fitted)
    count, years = log_scales.shape[1], len(network.time)

    def simulate(job: tuple[np.ndarray, np.random.Generator]) -> tuple[np.ndarray, ...]:
        batch, stream = job
        scales = components.prior_scales(log_scales[:, batch], with_weather_trend=False)
        truth = scales.apply(np.multiply, standard_effects(components.groups, len(batch), stream))
        weather_scale = scales.yearly[1]
        # The weather's mean and its trend over the period, which no data can separate from the
        # level and the change.
        confounded = weather_scale * stream.standard_normal((2, *weather_scale.shape), np.float32)
        confounded[0] /= np.sqrt(years)
        truth.yearly[0] += confounded[1]
        # The level's learned variance already holds that of the weather's mean.
        shared = slice(len(weather_scale))
        weather_share = (weather_scale[1:] / scales.level[shared][1:]) ** 2 / years
        truth.level[shared][1:] *= np.sqrt(np.maximum(1 - weather_share, 0))
        truth.level[shared] += confounded[0]
        smoothed = smooth(truth.total(network), _TOLERANCE)
        simulated, mean_squares = _residuals(network, smoothed)
        squares = np.einsum("rymd,rymd->rym", simulated, simulated)
        errors = truth.level - smoothed.level, truth.yearly - smoothed.yearly, confounded
        return *errors, mean_squares, squares

    batches = np.array_split(np.arange(count), -(-count // _DRAWS_AT_ONCE))
    results = []
    for result in in_parallel(simulate, zip(batches, rng.spawn(len(batches)), strict=True)):
        results.append(result)
        progress(len(results) / len(batches))
    *errors, mean_squares, squares = zip(*results, strict=True)
    level_error, yearly_error, confounded = (centred(np.concatenate(each, -1)) for each in errors)
    expected = np.mean(squares, axis=0) * len(batches) / count

    level, yearly = fitted.level + level_error, fitted.yearly + yearly_error
    # So far the level holds the weather's mean, and the line holds the weather's trend. Move
    # both, as they were simulated, over to the weather.
    weather_mean, weather_trend = confounded
    level[: len(weather_mean)] -= weather_mean
    change = (yearly[0] - weather_trend) / (network.contrasts[:, 0] @ network.time)
    level[: len(change)] -= change * network.time.mean()
    yearly[0] = weather_trend
    weather = weather_mean + np.tensordot(network.contrasts.astype(np.float32), yearly, 1)
    standardised = residuals[..., 0] / np.sqrt(np.maximum(expected, 1e-20))
    weather_squares = np.hstack([in_data, *mean_squares])
    return Location(level, change, weather, fitted, standardised, weather_squares)


def _residuals(network: Network, smoothed: Effects) -> tuple[np.ndarray, np.ndarray]:
    """Residuals (reading, year, monitor, ·), and the weather's mean square (year, ·)."""
    without_line = smoothed.yearly.copy()
    without_line[0] = 0
    weather = yearly_values(network, without_line)
    local = smoothed.noise + smoothed.offset + smoothed.drifted(network)
    by_reading = np.stack([local + weather, local, smoothed.noise + weather, smoothed.noise])
    return by_reading, (weather**2).mean(axis=1)
