"""Learning the standard deviation of every term, and how unsure each one is.

This is restricted maximum likelihood with weak priors. Its score compares the squared posterior
means from the real data with their expectation, which comes from smoothing simulated data.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.special import expit

from sstqr_core.models.calibrated.network import Network
from sstqr_core.models.calibrated.regression import Field, over_years
from sstqr_core.models.calibrated.smoother import Smoother, Terms
from sstqr_core.scheduling.threads import in_parallel

_ROUNDS = 7
_ROUNDS_BEFORE_FIELDS = 2
_FRESH_ROUNDS = (0, 3)
_PROBES = 23
_TOLERANCE = 0.03
_FLAT = 15.0
_PRIOR_SHARE = 0.45
_PRIOR_WIDTH = 1.25
_SLOPE_PRIOR_DECAY = 1.1
_LOG_RATIOS = np.linspace(-5, 5, 401)


class Scales:
    """Each entry's scale is that of its group, times a smooth field.

    Group 0 has a flat prior: the overall level and the overall slope.
    """

    def __init__(self, network: Network) -> None:
        self._network = network
        monitors, years = network.seen.shape
        levels, yearly_levels = len(network.lattice.spacing), len(network.yearly_lattice.spacing)
        yearly_level = network.yearly_lattice.level
        line = np.where(yearly_level > 0, yearly_level + levels - 1, 0)
        self._slope_groups = np.arange(1, yearly_levels) + levels - 1
        self.weather_groups = np.arange(yearly_levels) + line.max() + 1
        own_groups = self.weather_groups[-1] + np.arange(1, 4)
        self.offset_group, self.drift_group, self.noise_group = own_groups
        self.groups = Terms(
            level=network.lattice.level,
            yearly=np.stack([line, *[self.weather_groups[yearly_level]] * (years - 2)]),
            offset=np.full(monitors, self.offset_group),
            drift=np.full(monitors, self.drift_group),
            noise=np.full((years, monitors), self.noise_group),
        )
        between, within = network.rough_scales()
        typical = np.full(self.noise_group + 1, within)
        typical[:levels] = typical[self.offset_group] = between
        self._prior_mean = np.log(_PRIOR_SHARE * typical)
        self._prior_mean[self._slope_groups] -= _SLOPE_PRIOR_DECAY * np.arange(yearly_levels - 1)
        self.log_scale = self._prior_mean.copy()
        self.log_scale[self.noise_group] += 0.5
        self.log_scale[0] = np.log(_FLAT)

        at_monitors = network.spread_design.toarray()
        self._at_knots = network.spread_lattice.design(network.lattice.positions)
        self.siting = Field(network, at_monitors)
        self.weather = Field(network, self._at_knots[1 : len(yearly_level)].toarray())
        self.noise = Field(network, at_monitors, changing=True)
        self.noise_by_year = over_years(network)

    def learn(self, rng: np.random.Generator, progress: Callable[[float], None]) -> None:
        network = self._network
        probes = standard_terms(self.groups, 1 + _PROBES, rng)
        halves = np.array_split(np.arange(1 + _PROBES), 2)
        start, smoother = np.zeros_like(probes.yearly), None
        for done in range(_ROUNDS):
            progress(done / _ROUNDS)
            scales = self.of_entries()
            values = scales.apply(np.multiply, probes).total(network)
            values[..., 0] = network.values.T
            smoother = Smoother(network, scales, None if done in _FRESH_ROUNDS else smoother)
            first, second = in_parallel(partial(_solve, smoother, values, start), halves)
            found = first.apply(lambda *both: np.concatenate(both, axis=-1), second)
            start = found.yearly * scales.yearly
            squares = found.apply(np.square)
            self._update_groups(squares)
            if done >= _ROUNDS_BEFORE_FIELDS:
                self._update_fields(squares)

    def of_entries(self, log_scale: np.ndarray | None = None, *, with_tilt: bool = True) -> Terms:
        """Standard deviations, at the estimates or at ``log_scale`` (group, ·).

        The line through a period's years is the true trend plus the tilt of its weather.
        """
        network = self._network
        group_scale = np.exp(self.log_scale[:, None] if log_scale is None else log_scale)
        if with_tilt:
            tilt = group_scale[self.weather_groups[1:]]
            group_scale[self._slope_groups] = np.hypot(group_scale[self._slope_groups], tilt)
        is_fine = network.lattice.level >= len(network.spread_lattice.spacing)
        fine_siting = is_fine * (self._at_knots @ self.siting.mean[0])
        yearly_level = network.yearly_lattice.level
        weather = (yearly_level > 0) * (self._at_knots @ self.weather.mean[0])[: len(yearly_level)]
        siting = network.spread_design @ self.siting.mean[0]
        noise, noise_change = (network.spread_design @ self.noise.mean.T).T
        by_year = self.noise_by_year.design[:, 1:] @ self.noise_by_year.mean[1:]
        noise = noise + network.time[:, None] * noise_change + by_year[:, None]
        fields = Terms(fine_siting, weather, siting, siting, noise)
        group_scale = group_scale.astype(np.float32)
        return self.groups.apply(
            lambda group, field: group_scale[group] * np.exp(field, dtype=np.float32)[..., None],
            fields,
        )

    def draws(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Log scales (group, draw), each from its own posterior given the others."""
        chances = np.exp(self._log_posterior - self._log_posterior.max(axis=1, keepdims=True))
        cumulative = (chances.cumsum(axis=1) - chances / 2) / chances.sum(axis=1, keepdims=True)
        evenly = (np.arange(count) + 0.5) / count
        ratios = [np.interp(rng.permutation(evenly), row, _LOG_RATIOS) for row in cumulative]
        drawn = self._last_log_scale[:, None] + ratios
        drawn[0] = -np.inf  # The smoother's error does not depend on the flat terms.
        return drawn

    def _update_groups(self, squares: Terms) -> None:
        sums = np.zeros((len(self.log_scale), 1 + _PROBES))
        overlap = np.zeros(len(self.log_scale))
        for group, square in zip(vars(self.groups).values(), vars(squares).values(), strict=True):
            for each in np.unique(group):
                members = square[group == each]
                sums[each] = members.sum(axis=0, dtype=float)
                overlap[each] = (members[:, 1:].mean(axis=1) ** 2).sum()
        found, expected = sums[:, :1], np.maximum(sums[:, 1:].mean(axis=1, keepdims=True), 1e-9)
        # The share of a term's apparent variance that is its own rather than the other terms'.
        own = np.maximum(sums[:, 1:].var(axis=1, ddof=1) / 2, overlap)[:, None] / expected
        prior = -0.5 * ((self.log_scale - self._prior_mean)[:, None] + _LOG_RATIOS) ** 2
        prior /= _PRIOR_WIDTH**2

        # Of a line's variance, only what the weather's tilt does not explain is free to move.
        free = np.ones_like(own)
        excess = self.log_scale[self._slope_groups] - self.log_scale[self.weather_groups[1:]]
        free[self._slope_groups, 0] = expit(2 * excess)

        def log_posterior(share: np.ndarray | float) -> np.ndarray:
            apparent = 1 + share * free * np.expm1(2 * _LOG_RATIOS)
            return prior - (expected * np.log(apparent) + found / apparent) / (2 * share)

        self._log_posterior = log_posterior(np.clip(own, 1e-3, 1))
        self._last_log_scale = self.log_scale.copy()
        # Groups compete for the same variance, so full steps in all at once would overshoot.
        cautious = log_posterior(np.clip(2 * own, 0.4, 1))
        self.log_scale[1:] += np.clip(_peaks(cautious)[1:], -1, 1)

    def _update_fields(self, squares: Terms) -> None:
        self.siting.update(*_score(squares.offset))
        self.weather.update(*_score(squares.yearly[1:, 1:].sum(axis=0)))
        score, information = _score(squares.noise)
        self.noise.update(score, information)
        dispersion = max((score**2).sum() / information.sum(), 1)
        self.noise_by_year.mean[0] = 0  # The constant is the group's own scale.
        self.noise_by_year.update(
            score.sum(axis=1) / dispersion, information.sum(axis=1) / dispersion
        )


def standard_terms(like: Terms, count: int, rng: np.random.Generator) -> Terms:
    return like.apply(lambda group: rng.standard_normal((*group.shape, count), np.float32))


def _solve(smoother: Smoother, values: np.ndarray, start: np.ndarray, sets: np.ndarray) -> Terms:
    return smoother.solve(values[..., sets], _TOLERANCE, start[..., sets])


def _score(squares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The score and information for each entry's log scale, apart from their common level."""
    found, expected = squares[..., 0].astype(float), squares[..., 1:].mean(axis=-1, dtype=float)
    return found * expected.sum() / max(found.sum(), 1e-30) - expected, 2 * expected


def _peaks(rows: np.ndarray) -> np.ndarray:
    """Where each row peaks, refined between grid points by a parabola."""
    best = np.clip(rows.argmax(axis=1), 1, len(_LOG_RATIOS) - 2)
    before, at, after = (rows[np.arange(len(rows)), best + shift] for shift in (-1, 0, 1))
    shift = np.clip((after - before) / np.maximum(2 * (2 * at - before - after), 1e-12), -1, 1)
    return _LOG_RATIOS[best] + shift * (_LOG_RATIOS[1] - _LOG_RATIOS[0])
