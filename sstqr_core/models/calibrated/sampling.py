"""Draws of the location: the posterior mean, plus the smoother's errors on simulated networks.

Each simulation has its own draw of the scales, which widens the bands where those are unsure.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sstqr_core.models.calibrated.network import Network
from sstqr_core.models.calibrated.scales import Scales, standard_terms
from sstqr_core.models.calibrated.smoother import Smoother, Terms, yearly_values
from sstqr_core.scheduling.threads import in_parallel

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
    fitted: Terms
    """The posterior mean."""
    residuals: np.ndarray
    """(reading, year, monitor): what τ ranges over, in units of its expected size."""
    weather_sizes: np.ndarray
    """(year, 1 + draw): the fitted weather's mean square, in the data and in each simulation."""


def draw_location(
    network: Network,
    scales: Scales,
    log_scales: np.ndarray,
    rng: np.random.Generator,
    progress: Callable[[float], None],
) -> Location:
    estimated = scales.of_entries()
    smoother = Smoother(network, estimated)

    def smooth(values: np.ndarray, tolerance: float) -> Terms:
        return smoother.solve(values, tolerance).apply(np.multiply, estimated)

    fitted = smooth(network.values.T[..., None].astype(np.float32), _TOLERANCE / 20)
    residuals, size = _residuals(network, fitted)
    count = log_scales.shape[1]

    def simulate(job: tuple[np.ndarray, np.random.Generator]) -> tuple[np.ndarray, ...]:
        batch, own_rng = job
        drawn_scales = scales.of_entries(log_scales[:, batch], with_tilt=False)
        truth = drawn_scales.apply(np.multiply, standard_terms(scales.groups, len(batch), own_rng))
        weather_scale = drawn_scales.yearly[1]
        unseen = weather_scale * own_rng.standard_normal((2, *weather_scale.shape), np.float32)
        unseen[0] /= np.sqrt(len(network.time))
        truth.yearly[0] += unseen[1]
        # The level's learned variance already holds that of the weather's mean.
        shared = slice(len(weather_scale))
        weather_share = (weather_scale[1:] / drawn_scales.level[shared][1:]) ** 2 / len(
            network.time
        )
        truth.level[shared][1:] *= np.sqrt(np.maximum(1 - weather_share, 0))
        truth.level[shared] += unseen[0]
        found = smooth(truth.total(network), _TOLERANCE)
        simulated, sizes = _residuals(network, found)
        squares = np.einsum("rymd,rymd->rym", simulated, simulated)
        return truth.level - found.level, truth.yearly - found.yearly, unseen, sizes, squares

    batches = np.array_split(np.arange(count), -(-count // _DRAWS_AT_ONCE))
    results = []
    for result in in_parallel(simulate, zip(batches, rng.spawn(len(batches)), strict=True)):
        results.append(result)
        progress(len(results) / len(batches))
    level_errors, yearly_errors, unseen, sizes, squares = zip(*results, strict=True)
    expected = np.mean(squares, axis=0) * len(batches) / count

    level = fitted.level + _centred(level_errors)
    yearly = fitted.yearly + _centred(yearly_errors)
    # A period's weather has a mean and a tilt of its own. Nothing can tell them from the level
    # and the trend, so they are drawn at the size that the other contrasts show, and moved over.
    weather_mean, weather_tilt = _centred(unseen)
    level[: len(weather_mean)] -= weather_mean
    change = (yearly[0] - weather_tilt) / (network.contrasts[:, 0] @ network.time)
    level[: len(change)] -= change * network.time.mean()
    yearly[0] = weather_tilt
    weather = weather_mean + np.tensordot(network.contrasts.astype(np.float32), yearly, 1)
    standardised = residuals[..., 0] / np.sqrt(np.maximum(expected, 1e-20))
    return Location(level, change, weather, fitted, standardised, np.hstack([size, *sizes]))


def _centred(batches: tuple[np.ndarray, ...]) -> np.ndarray:
    """Draws whose mean is exactly zero, so that maps carry no Monte Carlo error."""
    drawn = np.concatenate(batches, axis=-1)
    return drawn - drawn.mean(axis=-1, keepdims=True)


def _residuals(network: Network, found: Terms) -> tuple[np.ndarray, np.ndarray]:
    without_line = found.yearly.copy()
    without_line[0] = 0
    weather = yearly_values(network, without_line)
    local = (
        found.noise + found.offset + network.time.astype(np.float32)[:, None, None] * found.drift
    )
    by_reading = np.stack([local + weather, local, found.noise + weather, found.noise])
    return by_reading, (weather**2).mean(axis=1)
