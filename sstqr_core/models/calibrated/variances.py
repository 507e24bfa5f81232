"""Step 1, equations (12) and (13): the variance components, and how uncertain each one is.

This is restricted maximum likelihood (REML) under the weak priors of equation (10). Its score
compares the squared posterior means from the real data with their expectation, which comes from
smoothing simulated data. In every array of data sets, the real one is first.
"""

from functools import partial

import numpy as np
from scipy import sparse

from sstqr_core.models.calibrated.network import Network
from sstqr_core.models.calibrated.regression import RidgeRegression, SmoothField, year_regression
from sstqr_core.models.calibrated.smoother import Effects, Smoother
from sstqr_core.scheduling.threads import Report, in_parallel

_ROUNDS = 7
_ROUNDS_BEFORE_FIELDS = 2
_ROUNDS_WITH_NEW_PRECONDITIONER = (0, 3)
_SIMULATIONS = 23
_TOLERANCE = 0.06
# The values are standardised, so a normal prior this wide stands in for a flat one.
_FLAT_SCALE = 15.0
# Equation (10): the median as a share of the data's scatter, the standard deviation of the log,
# and the fall in the log from one spacing of the change to the next.
_PRIOR_SHARE = 0.45
_PRIOR_WIDTH = 1.25
_SLOPE_PRIOR_DECAY = 1.1
_BEND_PRIOR_LIFT = 0.3
_BEND_PRIOR_DECAY = 0.5
_COVARIATE_PRIOR_DROP = 1.0
_NOISE_BEND_SCALE = 0.3
# The prior standard deviation of the log of how much more one place bends than another.
_BEND_FIELD_SCALE = 1.3
# The grid of log(scale / current scale) on which each posterior is worked out.
_LOG_RATIOS = np.linspace(-5, 5, 401)


class VarianceComponents:
    """Each effect's standard deviation is that of its group, times a smooth field: equation (4).

    Scale 0 is that of the flat priors: the overall level and the overall slope. Then come the
    level, the change, the bends and the weather, each by group of terms, and last the monitors'
    offsets, drifts, bends and noise.
    """

    def __init__(self, network: Network) -> None:
        self._network = network
        (monitors, years), bends = network.observed.shape, network.bends.shape[1]
        group, yearly_group = network.basis.group, network.yearly_group
        levels, yearly = group.max() + 1, yearly_group.max() + 1
        sizes = [levels, yearly - 1, yearly * (bends > 0), yearly, 3 + (bends > 0)]
        numbers = np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])
        self.level_groups, changes, self.bend_groups, self.weather_groups, of_monitors = numbers
        self.change_groups = np.append(0, changes)
        self.offset_group, self.drift_group, *self.monitor_bend_group, self.noise_group = (
            of_monitors
        )

        # Effects fall into classes of one variance, which is a sum of the scales' squares. In each
        # contrast a group of terms has the weather's, and perhaps the line's or a bend's besides.
        loadings = np.linalg.norm(network.contrasts.T @ network.bends, axis=1)
        is_bend = loadings > 1e-6
        own = np.eye(sum(sizes))
        weather = own[self.weather_groups]
        line = own[self.change_groups] + weather * (self.change_groups > 0)[:, None]
        bent = [weather + loading**2 * own[self.bend_groups] for loading in loadings[is_bend]]
        self._loadings = np.vstack([own, line, *bent])
        first_class = np.tile(self.weather_groups[0], years - 1)
        first_class[np.r_[0, np.flatnonzero(is_bend)]] = len(own) + yearly * np.arange(
            1 + len(bent)
        )
        drifts = np.array([self.drift_group, *self.monitor_bend_group * bends])
        self.groups = Effects(
            level=group,
            yearly=first_class[:, None] + yearly_group,
            offset=np.full(monitors, self.offset_group),
            drift=np.tile(drifts[:, None], monitors),
            noise=np.full((years, monitors), self.noise_group),
        )
        # A line is so often real that it is not taken as evidence about the weather.
        self._informs = np.ones_like(self._loadings)
        self._informs[len(own) : len(own) + yearly, self.weather_groups] = 0

        between_scale, within_scale = network.between_and_within_scales()
        typical = np.full(sum(sizes), within_scale)
        typical[self.level_groups] = typical[self.offset_group] = between_scale
        self._prior_mean = np.log(_PRIOR_SHARE * typical)
        self._prior_mean[changes] -= _SLOPE_PRIOR_DECAY * np.arange(yearly - 1)
        if bends:
            finer = np.maximum(np.arange(yearly) - 1, 0)
            self._prior_mean[self.bend_groups] += _BEND_PRIOR_LIFT - _BEND_PRIOR_DECAY * finer
        if network.basis.covariates.names:
            self._prior_mean[[yearly - 1, yearly, self.weather_groups[-1]]] -= _COVARIATE_PRIOR_DROP
        self.log_scale = self._prior_mean.copy()
        self.log_scale[self.noise_group] += 0.5
        self.log_scale[0] = np.log(_FLAT_SCALE)

        at_monitors = network.spread_design.toarray()
        self._at_knots = network.spread_lattice.design(network.lattice.positions)
        self._spline_terms = slice(1, network.basis.yearly_knots)
        self.offset_field = SmoothField(network, at_monitors)
        self.weather_field = SmoothField(network, self._at_knots[self._spline_terms].toarray())
        self._bend_loadings = loadings[:, None]
        coarsest = self._at_knots[self._spline_terms][:, network.spread_lattice.level == 1]
        self.bend_field = RidgeRegression(
            coarsest.toarray(), np.zeros(coarsest.shape[1], int), _BEND_FIELD_SCALE
        )
        self.noise_field = SmoothField(network, at_monitors, changing=True)
        self.noise_by_year = year_regression(network, bend_scale=_NOISE_BEND_SCALE)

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
        self.smoother = Smoother(network, self.prior_scales(), smoother)
        """At the estimates."""

    def prior_scales(self, log_scale: np.ndarray | None = None) -> Effects:
        """Standard deviations, at the estimates or at ``log_scale`` (scale, ·)."""
        network = self._network
        log_scale = self.log_scale[:, None] if log_scale is None else log_scale
        class_scale = np.sqrt(self._loadings @ np.exp(2 * log_scale)).astype(np.float32)
        # The level's finest spacings are much like offsets, so they share the offsets' field.
        is_fine = network.lattice.level >= len(network.spread_lattice.spacing)
        fine_level = network.basis.by_term(is_fine * (self._at_knots @ self.offset_field.mean[0]))
        offset = network.spread_design @ self.offset_field.mean[0]
        noise, noise_change = (network.spread_design @ self.noise_field.mean.T).T
        by_year = self.noise_by_year.design[:, 1:] @ self.noise_by_year.mean[1:]
        noise = noise + network.time[:, None] * noise_change + by_year[:, None]
        fields = Effects(fine_level, self._weather_field(), offset, offset, noise)
        scales = self.groups.apply(
            lambda group, field: class_scale[group] * np.exp(field, dtype=np.float32)[..., None],
            fields,
        )
        # Only the bends' part of a contrast follows the bends' field.
        _, bend, weather = self.yearly_scales(log_scale)
        for contrast in np.flatnonzero(self._bend_loadings > 1e-6):
            scales.yearly[contrast] = np.hypot(weather, self._bend_loadings[contrast] * bend)
        return scales

    def yearly_scales(self, log_scale: np.ndarray) -> list[np.ndarray]:
        """Of the change, the bends and the weather apart, each shaped (yearly term, ·)."""
        # A straight trend has no bends for these to scale, so any will do.
        bend_groups = self.bend_groups if len(self.bend_groups) else self.weather_groups
        group, field = self._network.yearly_group, self._weather_field()[:, None]
        of_bends = field.copy()
        of_bends[self._spline_terms, 0] += self.bend_field.design @ self.bend_field.mean
        kinds = (self.change_groups, field), (bend_groups, of_bends), (self.weather_groups, field)
        return [np.exp(log_scale[kind[group]] + added, dtype=np.float32) for kind, added in kinds]

    def _weather_field(self) -> np.ndarray:
        basis = self._network.basis
        field = (basis.lattice.level > 0) * (self._at_knots @ self.weather_field.mean[0])
        return basis.by_term(field)[: basis.yearly_terms]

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
        """Move each scale toward the mode of equation (13)."""
        sums = np.zeros((len(self._loadings), 1 + _SIMULATIONS))
        diagonal = np.zeros(len(self._loadings))
        for group, square in zip(vars(self.groups).values(), vars(squares).values(), strict=True):
            flat = square.reshape(group.size, -1)
            members = sparse.csc_array(
                (np.ones(group.size, "f4"), group.ravel(), np.arange(group.size + 1)),
                (len(sums), group.size),
            )
            sums += members @ flat
            diagonal += members @ flat[:, 1:].mean(axis=1) ** 2
        observed, expected = sums[:, :1], np.maximum(sums[:, 1:].mean(axis=1, keepdims=True), 1e-9)
        # The reliability is the share of a class's apparent variance that is its own, not the
        # other effects'. It is the information over the expected sum of squares. The information
        # is half the variance of the simulated sums, and at least its own diagonal part.
        reliability = np.maximum(sums[:, 1:].var(axis=1, ddof=1) / 2, diagonal)[:, None] / expected
        prior = -0.5 * ((self.log_scale - self._prior_mean)[:, None] + _LOG_RATIOS) ** 2
        prior /= _PRIOR_WIDTH**2

        # A scale moves only its own share of a class's variance.
        shares = self._loadings * np.exp(2 * self.log_scale)
        shares = (self._informs * shares / shares.sum(axis=1, keepdims=True)).T[..., None]

        def log_posterior(reliable: np.ndarray) -> np.ndarray:
            ratio = 1 + reliable * shares * np.expm1(2 * _LOG_RATIOS)
            by_class = (expected * np.log(ratio) + observed * (1 / ratio - 1)) / (2 * reliable)
            return prior - by_class.sum(axis=1)

        self._log_posterior = log_posterior(np.clip(reliability, 1e-3, 1))
        self._last_log_scale = self.log_scale.copy()
        # Classes compete for the same variance, so full steps in all at once would overshoot.
        damped = log_posterior(np.clip(2 * reliability, 0.4, 1))
        self.log_scale[1:] += np.clip(_modes(damped)[1:], -1, 1)

    def _update_fields(self, squares: Effects) -> None:
        """One scoring step for each field of equation (4)."""
        self.offset_field.update(*_score_and_information(squares.offset))
        if len(self.bend_groups):
            self._update_bend_field(squares.yearly[:, self._spline_terms])
        weather = squares.yearly[1:, self._spline_terms].sum(axis=0)
        self.weather_field.update(*_score_and_information(weather))
        score, information = _score_and_information(squares.noise)
        self.noise_field.update(score, information)
        # Heavy tails make the score vary more than its information claims.
        dispersion = max((score**2).sum() / information.sum(), 1)
        self.noise_by_year.mean[0] = 0  # The constant is the group's own scale.
        self.noise_by_year.update(score.sum(1) / dispersion, information.sum(1) / dispersion)

    def _update_bend_field(self, squares: np.ndarray) -> None:
        """Let trends bend more where they must, so that a regional turn is not smoothed away."""
        _, bend, weather = self.yearly_scales(self.log_scale[:, None])
        variance = (self._bend_loadings * bend[self._spline_terms, 0]) ** 2
        share = variance / (variance + weather[self._spline_terms, 0] ** 2)
        observed, expected = squares[..., 0], squares[..., 1:].mean(axis=-1)
        score, information = share * (observed - expected), 2 * share**2 * expected
        self.bend_field.update(score.sum(axis=0), information.sum(axis=0))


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
