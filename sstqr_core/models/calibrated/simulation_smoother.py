"""Steps 2 and 3, equations (16) and (17): draws of the location.

A draw is an estimate from the data, plus the error that the same estimate makes on a simulated
network. Each simulation has its own draw of the variances, which widens the bands where those are
uncertain.
"""

from dataclasses import dataclass, replace

import numpy as np

from sstqr_core.models.calibrated.network import Network
from sstqr_core.models.calibrated.smoother import Effects, Smoother
from sstqr_core.models.calibrated.trend_filter import TrendFilter
from sstqr_core.models.calibrated.variances import VarianceComponents, standard_effects
from sstqr_core.scheduling.threads import Report, in_parallel

READINGS = ("trend", "weather", "monitor", "monitor and weather")
_FIT_TOLERANCE = 0.0025
# The tolerance bounds the mean error over all terms, not the slope's. At 0.1, a state's slope bands
# can be 13% too narrow.
_SIMULATION_TOLERANCE = 0.01
_LONGEVITY_TOLERANCE = 0.1
_DRAWS_AT_ONCE = 50
_LONGEVITY_SCALE = 0.2


@dataclass
class Location:
    level: np.ndarray
    """(term, draw), in the middle of the period."""
    course: np.ndarray
    """(1 + bend, yearly term, draw): the change over the period, and the multiple of each bend."""
    weather: np.ndarray
    """(year, yearly term, draw)"""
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
    estimated, smoother = components.prior_scales(), components.smoother
    contrasts, yearly = network.contrasts.astype(np.float32), slice(network.basis.yearly_terms)

    def smooth(values: np.ndarray, tolerance: float) -> Effects:
        return smoother.solve(values, tolerance).apply(np.multiply, estimated)

    fitted = smooth(network.values.T[..., None].astype(np.float32), _FIT_TOLERANCE)
    trends = TrendFilter(network, components, fitted)
    # These draws of the variances are fixed, so that the seed never moves the maps' location.
    typical = trends.shrinkage(components.draws(200, np.random.default_rng(0)))
    typical = typical.mean(axis=-1, keepdims=True)

    def residuals_of(smoothed: Effects) -> tuple[np.ndarray, ...]:
        """What is left of a value by the weather alone, and by the monitor alone."""
        weather = np.stack(
            [network.yearly_design @ year for year in trends.weather(typical, smoothed.yearly)]
        )
        local = smoothed.noise + smoothed.offset + smoothed.drifted(network)
        return local + weather, local, smoothed.noise + weather, smoothed.noise, weather

    def simulate(job: tuple[np.ndarray, np.random.Generator]) -> tuple[np.ndarray, ...]:
        batch, stream = job
        truth, trend, weather = _simulated_network(
            network, components, log_scales[:, batch], stream
        )
        level = truth.level.copy()
        path = trends.path(trend) + weather
        truth.level[yearly] += path.mean(axis=0)
        truth.yearly = np.tensordot(contrasts.T, path, 1)
        smoothed = smooth(truth.total(network), _SIMULATION_TOLERANCE)
        difference = fitted.yearly - smoothed.yearly
        found = trends.trend(trends.shrinkage(log_scales[:, batch]), difference)
        level -= smoothed.level
        level[yearly] += found[0]
        weather += np.tensordot(contrasts, difference, 1) - trends.path(found)
        *residuals, fitted_weather = residuals_of(smoothed)
        squares = np.stack([np.einsum("ymd,ymd->ym", each, each) for each in residuals])
        return level, trend[1:] + found[1:], weather, (fitted_weather**2).mean(axis=1), squares

    count = log_scales.shape[1]
    batches = np.array_split(np.arange(count), -(-count // _DRAWS_AT_ONCE))
    results = []
    for result in in_parallel(simulate, zip(batches, rng.spawn(len(batches)), strict=True)):
        results.append(result)
        progress(len(results) / len(batches))
    *drawn, mean_squares, squares = zip(*results, strict=True)

    mean_trend, mean_level = trends.trend(typical, fitted.yearly), fitted.level.copy()
    mean_level[yearly] += mean_trend[0]
    mean_level[0] += _longevity_shift(network, smoother, fitted, estimated)
    means = mean_level, mean_trend[1:], trends.weather(typical, fitted.yearly)
    level, course, weather = (np.concatenate(each, axis=-1) for each in drawn)
    for draws, mean in zip((level, course, weather), means, strict=True):
        draws += mean - draws.mean(axis=-1, keepdims=True)
    *residuals, fitted_weather = residuals_of(fitted)
    expected = np.sum(squares, axis=0) / count
    standardised = np.stack(residuals)[..., 0] / np.sqrt(np.maximum(expected, 1e-20))
    weather_squares = np.hstack([(fitted_weather**2).mean(axis=1), *mean_squares])
    return Location(level, course, weather, fitted, standardised, weather_squares)


def _longevity_shift(
    network: Network, smoother: Smoother, fitted: Effects, scales: Effects
) -> float:
    """Equation (16): how far the average measurement's monitor reads above the average monitor.

    Monitors that read low tend to be closed sooner, and the smoother counts each about equally.
    """
    share = network.observed.mean(axis=1)
    centred = (share - share.mean()).astype(np.float32)
    values = np.tile(centred[:, None], (len(network.time), 1, 1))
    # An offset over its variance is the monitor's residual, weighted by generalised least squares.
    score = centred @ (fitted.offset / scales.offset**2)[:, 0]
    smoothed = smoother.solve(values, _LONGEVITY_TOLERANCE)
    information = centred @ (smoothed.offset / scales.offset)[:, 0]
    return score / (information + _LONGEVITY_SCALE**-2) * (share @ centred) / share.sum()


def _simulated_network(
    network: Network,
    components: VarianceComponents,
    log_scales: np.ndarray,
    rng: np.random.Generator,
) -> tuple[Effects, np.ndarray, np.ndarray]:
    """Effects without their yearly fields; and in their place a trend, and each year's weather."""
    scales, count = components.prior_scales(log_scales), log_scales.shape[1]
    scales.yearly, groups = scales.yearly[:0], components.groups
    normals = standard_effects(replace(groups, yearly=groups.yearly[:0]), count, rng)
    truth = scales.apply(np.multiply, normals)
    change_scale, bend_scale, weather_scale = components.yearly_scales(log_scales)
    years, courses = network.courses.shape
    trend = rng.standard_normal((1 + courses, *weather_scale.shape), np.float32)
    trend[0] = 0
    trend[1] *= change_scale / np.linalg.norm(network.time - network.time.mean())
    trend[2:] *= bend_scale
    weather = weather_scale * rng.standard_normal((years, *weather_scale.shape), np.float32)
    # The level's learned variance already holds that of the weather's mean.
    shared = slice(1, len(weather_scale))
    weather_share = (weather_scale[1:] / scales.level[shared]) ** 2 / years
    truth.level[shared] *= np.sqrt(np.maximum(1 - weather_share, 0))
    return truth, trend, weather
