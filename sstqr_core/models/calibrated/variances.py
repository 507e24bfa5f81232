"""Step 1, equations (9) and (10): the variance components, and how uncertain each one is.

This is restricted maximum likelihood (REML) under the weak priors of equation (7). Its score
compares the squared posterior means from the real data with their expectation, which comes from
smoothing simulated data. In every array of data sets, the real one is first.
"""

from functools import partial

import numpy as np
from scipy.special import expit

from sstqr_core.models.calibrated.network import Network
from sstqr_core.models.calibrated.regression import SmoothField, year_regression
from sstqr_core.models.calibrated.smoother import Effects, Smoother
from sstqr_core.scheduling.threads import Report, in_parallel

_ROUNDS = 7
_ROUNDS_BEFORE_FIELDS = 2
_ROUNDS_WITH_NEW_PRECONDITIONER = (0, 3)
_SIMULATIONS = 23
_TOLERANCE = 0.03
# The values are standardised, so a normal prior this wide stands in for a flat one.
_FLAT_SCALE = 15.0
# Equation (7): the median as a share of the data's scatter, the standard deviation of the log,
# and the fall in the log from one spacing of the change to the next.
_PRIOR_SHARE = 0.45
_PRIOR_WIDTH = 1.25
_SLOPE_PRIOR_DECAY = 1.1
# The grid of log(scale / current scale) on which each posterior is worked out.
_LOG_RATIOS = np.linspace(-5, 5, 401)


class VarianceComponents:
    """Each effect's standard deviation is that of its group, times a smooth field: equation (3).

    Group 0 has a flat prior: the overall level and the overall slope. Then come the level, the
    change and the weather, each spacing by spacing, and last the offsets, drifts and noise.
    """

    def __init__(self, network: Network) -> None:
        self._network = network
        monitors, years = network.observed.shape
        levels, yearly_levels = len(network.lattice.spacing), len(network.yearly_lattice.spacing)
        yearly_level = network.yearly_lattice.level
        line_groups = np.where(yearly_level > 0, yearly_level + levels - 1, 0)
        self._slope_groups = np.arange(1, yearly_levels) + levels - 1
        self.weather_groups = np.arange(yearly_levels) + line_groups.max() + 1
        monitor_groups = self.weather_groups[-1] + np.arange(1, 4)
        self.offset_group, self.drift_group, self.noise_group = monitor_groups
        self.groups = Effects(
            level=network.lattice.level,
            yearly=np.stack([line_groups, *[self.weather_groups[yearly_level]] * (years - 2)]),
            offset=np.full(monitors, self.offset_group),
            drift=np.full(monitors, self.drift_group),
            noise=np.full((years, monitors), self.noise_group),
        )
        between_scale, within_scale = network.between_and_within_scales()
        typical = np.full(self.noise_group + 1, within_scale)
        typical[:levels] = typical[self.offset_group] = between_scale
        self._prior_mean = np.log(_PRIOR_SHARE * typical)
        self._prior_mean[self._slope_groups] -= _SLOPE_PRIOR_DECAY * np.arange(yearly_levels - 1)
        self.log_scale = self._prior_mean.copy()
        self.log_scale[self.noise_group] += 0.5
        self.log_scale[0] = np.log(_FLAT_SCALE)

        at_monitors = network.spread_design.toarray()
        self._at_knots = network.spread_lattice.design(network.lattice.positions)
        self.offset_field = SmoothField(network, at_monitors)
        self.weather_field = SmoothField(network, self._at_knots[1 : len(yearly_level)].toarray())
        self.noise_field = SmoothField(network, at_monitors, changing=True)
        self.noise_by_year = year_regression(network)

    def learn(self, rng: np.random.Generator, progress: Report) -> None:
        """Fisher scoring. Every round rescales the same normal draws, so the rounds settle."""
        network = self._network
        normals = standard_effects(self.groups, 1 + _SIMULATIONS, rng)
        halves = np.array_split(np.arange(1 + _SIMULATIONS), 2)
        start, smoother = np.zeros_like(normals.yearly), None
        for done in range(_ROUNDS):
            progress(done / _ROUNDS)
            scales = self.prior_scales()
            values = scales.apply(np.multiply, normals).total(network)
            values[..., 0] = network.values.T
            similar = None if done in _ROUNDS_WITH_NEW_PRECONDITIONER else smoother
            smoother = Smoother(network, scales, similar)
            first, second = in_parallel(partial(_solve, smoother, values, start), halves)
            means = first.apply(lambda *both: np.concatenate(both, axis=-1), second)
            start = means.yearly * scales.yearly
            squares = means.apply(np.square)
            self._update_groups(squares)
            if done >= _ROUNDS_BEFORE_FIELDS:
                self._update_fields(squares)

    def prior_scales(
        self, log_scale: np.ndarray | None = None, *, with_weather_trend: bool = True
    ) -> Effects:
        """Standard deviations, at the estimates or at ``log_scale`` (group, ·).

        The line through a period's years is the true change plus a chance trend in its weather.
        ``with_weather_trend`` gives the line the variance of both, as the smoother needs.
        """
        network = self._network
        group_scale = np.exp(self.log_scale[:, None] if log_scale is None else log_scale)
        if with_weather_trend:
            slopes, regional = self._slope_groups, self.weather_groups[1:]
            group_scale[slopes] = np.hypot(group_scale[slopes], group_scale[regional])
        # The level's finest spacings are much like offsets, so they share the offsets' field.
        is_fine = network.lattice.level >= len(network.spread_lattice.spacing)
        fine_level = is_fine * (self._at_knots @ self.offset_field.mean[0])
        yearly_level = network.yearly_lattice.level
        weather = (self._at_knots @ self.weather_field.mean[0])[: len(yearly_level)]
        offset = network.spread_design @ self.offset_field.mean[0]
        noise, noise_change = (network.spread_design @ self.noise_field.mean.T).T
        by_year = self.noise_by_year.design[:, 1:] @ self.noise_by_year.mean[1:]
        noise = noise + network.time[:, None] * noise_change + by_year[:, None]
        fields = Effects(fine_level, (yearly_level > 0) * weather, offset, offset, noise)
        group_scale = group_scale.astype(np.float32)
        return self.groups.apply(
            lambda group, field: group_scale[group] * np.exp(field, dtype=np.float32)[..., None],
            fields,
        )

    def draws(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Log scales (group, draw), each from its posterior given the others' estimates.

        They are evenly spaced quantiles in a random order.
        """
        density = np.exp(self._log_posterior - self._log_posterior.max(axis=1, keepdims=True))
        cumulative = (density.cumsum(axis=1) - density / 2) / density.sum(axis=1, keepdims=True)
        levels = (np.arange(count) + 0.5) / count
        ratios = [np.interp(rng.permutation(levels), row, _LOG_RATIOS) for row in cumulative]
        drawn = self._last_log_scale[:, None] + ratios
        drawn[0] = -np.inf  # The smoother's error does not depend on the flat terms.
        return drawn

    def _update_groups(self, squares: Effects) -> None:
        """Move each group's scale toward the mode of equation (10)."""
        sums = np.zeros((len(self.log_scale), 1 + _SIMULATIONS))
        diagonal = np.zeros(len(self.log_scale))
        for group, square in zip(vars(self.groups).values(), vars(squares).values(), strict=True):
            for each in np.unique(group):
                members = square[group == each]
                sums[each] = members.sum(axis=0, dtype=float)
                diagonal[each] = (members[:, 1:].mean(axis=1) ** 2).sum()
        observed, expected = sums[:, :1], np.maximum(sums[:, 1:].mean(axis=1, keepdims=True), 1e-9)
        # The reliability is the share of a group's apparent variance that is its own, not the
        # other effects'. It is the information over the expected sum of squares. The information
        # is half the variance of the simulated sums, and at least its own diagonal part.
        reliability = np.maximum(sums[:, 1:].var(axis=1, ddof=1) / 2, diagonal)[:, None] / expected
        prior = -0.5 * ((self.log_scale - self._prior_mean)[:, None] + _LOG_RATIOS) ** 2
        prior /= _PRIOR_WIDTH**2

        # A slope group's scale moves only the change's share of the line's variance. The rest
        # is the weather's chance trend.
        change_share = np.ones_like(reliability)
        log_ratio = self.log_scale[self._slope_groups] - self.log_scale[self.weather_groups[1:]]
        change_share[self._slope_groups, 0] = expit(2 * log_ratio)

        def log_posterior(share: np.ndarray) -> np.ndarray:
            ratio = 1 + share * change_share * np.expm1(2 * _LOG_RATIOS)
            return prior - (expected * np.log(ratio) + observed / ratio) / (2 * share)

        self._log_posterior = log_posterior(np.clip(reliability, 1e-3, 1))
        self._last_log_scale = self.log_scale.copy()
        # Groups compete for the same variance, so full steps in all at once would overshoot.
        damped = log_posterior(np.clip(2 * reliability, 0.4, 1))
        self.log_scale[1:] += np.clip(_modes(damped)[1:], -1, 1)

    def _update_fields(self, squares: Effects) -> None:
        """One scoring step for each field of equation (3)."""
        self.offset_field.update(*_score_and_information(squares.offset))
        self.weather_field.update(*_score_and_information(squares.yearly[1:, 1:].sum(axis=0)))
        score, information = _score_and_information(squares.noise)
        self.noise_field.update(score, information)
        # Heavy tails make the score vary more than its information claims.
        dispersion = max((score**2).sum() / information.sum(), 1)
        self.noise_by_year.mean[0] = 0  # The constant is the group's own scale.
        self.noise_by_year.update(score.sum(1) / dispersion, information.sum(1) / dispersion)


def standard_effects(like: Effects, count: int, rng: np.random.Generator) -> Effects:
    return like.apply(lambda group: rng.standard_normal((*group.shape, count), np.float32))


def _solve(smoother: Smoother, values: np.ndarray, start: np.ndarray, sets: np.ndarray) -> Effects:
    return smoother.solve(values[..., sets], _TOLERANCE, start[..., sets])


def _score_and_information(squares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The score and information for each entry's log scale, apart from their common level."""
    observed, expected = squares[..., 0].astype(float), squares[..., 1:].mean(axis=-1, dtype=float)
    return observed * expected.sum() / max(observed.sum(), 1e-30) - expected, 2 * expected


def _modes(rows: np.ndarray) -> np.ndarray:
    """Where each row peaks, refined between grid points by a parabola."""
    best = np.clip(rows.argmax(axis=1), 1, len(_LOG_RATIOS) - 2)
    before, at, after = (rows[np.arange(len(rows)), best + shift] for shift in (-1, 0, 1))
    shift = np.clip((after - before) / np.maximum(2 * (2 * at - before - after), 1e-12), -1, 1)
    return _LOG_RATIOS[best] + shift * (_LOG_RATIOS[1] - _LOG_RATIOS[0])
