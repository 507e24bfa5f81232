"""Ridge regressions whose penalties are learned by equation (14), for spread and skew."""

import numpy as np
from scipy import linalg

from sstqr_core.models.calibrated.network import Network

_TYPICAL_SCALE = 0.03
_PENALTY_UPDATES = 3
_LARGEST_STEP = 0.7


class RidgeRegression:
    """Coefficients with normal priors, moved by one Newton step at each `update`.

    Columns with the same ``group`` above zero share a learned prior scale; those of group 0
    have the ``fixed_scales``.
    """

    def __init__(self, design: np.ndarray, group: np.ndarray, *fixed_scales: float) -> None:
        self.design = design
        self._group = group
        self._scale = np.full(len(group), 3 * _TYPICAL_SCALE)
        self._scale[group == 0] = fixed_scales
        self.mean = np.zeros(len(group))
        self._covariance_root = np.diag(self._scale)

    def update(self, score: np.ndarray, information: np.ndarray, *, damped: bool = True) -> None:
        """``score`` and ``information`` are by row, at the current ``design @ mean``."""
        weighted = self.design * np.sqrt(information)[:, None]
        gram = weighted.T @ weighted
        right_side = self.design.T @ score + gram @ self.mean
        for _ in range(_PENALTY_UPDATES):
            factor = linalg.cholesky(gram + np.diag(self._scale**-2), check_finite=False)
            self._covariance_root = linalg.lapack.dtrtri(factor)[0]
            mode = self._covariance_root @ (self._covariance_root.T @ right_side)
            # MacKay's update: a group's variance is its sum of squares over its effective number
            # of parameters. One imagined coefficient of the typical size acts as a prior.
            effective = 1 - (self._covariance_root**2).sum(axis=1) / self._scale**2
            squares = np.bincount(self._group, mode**2) + _TYPICAL_SCALE**2
            learned = np.sqrt(squares / (np.bincount(self._group, effective) + 1))
            self._scale = np.where(self._group > 0, learned[self._group], self._scale)
        step = mode - self.mean
        overshoot = np.abs(self.design @ step).max() / _LARGEST_STEP
        self.mean = self.mean + step / (max(overshoot, 1) if damped else 1)

    def draws(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """(coefficient, draw), centred exactly on the mean."""
        noise = centred(rng.standard_normal((len(self.mean), count)))
        return self.mean[:, None] + self._covariance_root @ noise


def centred(draws: np.ndarray) -> np.ndarray:
    """Draws whose mean over the last axis is zero, so that maps carry no Monte Carlo error."""
    return draws - draws.mean(axis=-1, keepdims=True)


def year_regression(
    network: Network, trend_scale: float = 0.5, bend_scale: float = 0
) -> RidgeRegression:
    """A constant, a trend, any bends, and one random effect a year.

    The scatter of the last widens the error of the others.
    """
    courses = network.courses if bend_scale else network.courses[:, :1]
    years, count = courses.shape
    design = np.column_stack([np.ones(years), courses, np.eye(years)])
    fixed_scales = 10, trend_scale, *[bend_scale] * (count - 1)
    return RidgeRegression(design, np.repeat([0, 1], [1 + count, years]), *fixed_scales)


class SmoothField:
    """A smooth field that averages zero over the monitors, and optionally its change in time."""

    def __init__(self, network: Network, rows: np.ndarray, *, changing: bool = False) -> None:
        """``rows`` is the spread lattice's design at the places that inform the field."""
        self._average = np.asarray(network.spread_design.mean(axis=0)).ravel()[1:]
        design = rows[:, 1:] - self._average
        self._parts = 2 if changing else 1
        if changing:
            # A monitor's years reduce to two rows: their mean, and their slope about it.
            mid_time = (network.observed @ network.time / network.observed.sum(axis=1))[:, None]
            self._elapsed = (network.time - mid_time).T
            design = np.block([[design, mid_time * design], [0 * design, design]])
        groups = np.repeat(np.arange(self._parts) + 1, len(self._average))
        self._regression = RidgeRegression(design, groups)

    def update(self, score: np.ndarray, information: np.ndarray) -> None:
        """By row, or by (year, monitor) for a changing field."""
        if self._parts == 2:
            score = np.append(score.sum(axis=0), (score * self._elapsed).sum(axis=0))
            on_slope = (information * self._elapsed**2).sum(axis=0)
            information = np.append(information.sum(axis=0), on_slope)
        # Heavy tails make the score vary more than its information claims.
        squares = np.divide(score**2, information, out=0 * score, where=information > 1e-9)
        dispersion = max(squares.sum() / max((information > 1e-9).sum(), 1), 1)
        self._regression.update(score / dispersion, information / dispersion)

    @property
    def mean(self) -> np.ndarray:
        """Coefficients on the spread lattice, shaped (part, knot)."""
        return self._on_lattice(self._regression.mean[:, None])[..., 0]

    def draws(self, count: int, rng: np.random.Generator) -> np.ndarray:
        return self._on_lattice(self._regression.draws(count, rng))

    def _on_lattice(self, coefficients: np.ndarray) -> np.ndarray:
        """The constant knot takes the value that centres the field on the monitors."""
        parts = coefficients.reshape(self._parts, len(self._average), -1)
        return np.concatenate([-(self._average @ parts)[:, None], parts], axis=1)
