"""Step 4, equations (18) and (19): the shape and the skew, from standardised residuals."""

import numpy as np
from numpy.polynomial.hermite_e import hermevander
from scipy.special import erf, ndtr

from sstqr_core.models.calibrated.network import Network
from sstqr_core.models.calibrated.regression import SmoothField, year_regression
from sstqr_core.models.curves import CurveBasis

CURVE = CurveBasis(np.linspace(-2.25, 2.25, 6), normal_score=True)
_SCORES = np.linspace(-2.6, 2.6, 53)
_LEAST_SQUARES = np.linalg.pinv(CURVE.weights_at_score(_SCORES))
NORMAL = _LEAST_SQUARES @ _SCORES
"""The coefficients of the standard normal's curve."""

_REPLICATES = 60
# Prior standard deviations of the departures from normal, as Hermite polynomials in the normal
# score: shift, width, skew, tails and so on.
_PRIOR_SCALES = np.array([0.03, 0.05, 0.1, 0.03, 0.008, 0.002])
_SMALLEST_STEP_SHARE = 0.15


def shape_draws(
    network: Network, residuals: np.ndarray, count: int, rng: np.random.Generator
) -> np.ndarray:
    """Curve coefficients (draw, coefficient) of a distribution with mean 0 and variance 1.

    The residuals' quantiles are the likelihood. Their covariance comes from a Bayesian bootstrap
    of whole years and whole monitors, since neither's values are independent.
    """
    year, monitor = np.nonzero(network.observed.T)
    order = np.argsort(residuals[year, monitor])
    year, monitor = year[order], monitor[order]
    ordered = residuals[year, monitor].astype(float)

    def coefficients(weight: np.ndarray) -> np.ndarray:
        weight = weight / weight.sum()
        centred = ordered - weight @ ordered
        quantiles = np.interp(ndtr(_SCORES), weight.cumsum() - weight / 2, centred)
        return _LEAST_SQUARES @ quantiles / np.sqrt(weight @ centred**2)

    monitors, years = network.observed.shape
    weights = rng.exponential(size=(_REPLICATES, years + monitors))
    replicates = [coefficients(each[year] * each[years + monitor]) for each in weights]
    # A bootstrap cannot see past the most extreme residual, so it gets a floor.
    sampling_covariance = np.cov(replicates, rowvar=False) + np.diag(1 + NORMAL**4) / len(ordered)
    departures = _LEAST_SQUARES @ hermevander(_SCORES, len(_PRIOR_SCALES) - 1) * _PRIOR_SCALES
    prior = departures @ departures.T + 0.01**2 * np.eye(CURVE.size)
    gain = prior @ np.linalg.inv(prior + sampling_covariance)
    mean = NORMAL + gain @ (coefficients(np.ones(len(ordered))) - NORMAL)
    noise = rng.multivariate_normal(0 * mean, prior - gain @ prior, count, check_valid="ignore")
    drawn = mean + noise - noise.mean(axis=0)
    # Raise any step that is too flat, holding the middle still, so that every curve increases.
    lift = np.maximum(_SMALLEST_STEP_SHARE * np.diff(NORMAL) - np.diff(drawn), 0)
    lift = np.pad(lift.cumsum(axis=1), ((0, 0), (1, 0)))
    return drawn + lift - lift[:, [CURVE.size // 2]]


def skew_draws(
    network: Network, residuals: np.ndarray, count: int, rng: np.random.Generator
) -> np.ndarray:
    """How the noise's skew departs from the common shape: (level or change, knot, draw).

    A skew of γ adds γ(u² − 1)/2 to the curve at the normal score u.
    """
    observed = network.observed.T
    # A bounded measure of skew that, for normal residuals, ignores their centre and spread.
    clipped = np.clip(residuals, -4, 4)
    statistic = (clipped - np.sqrt(np.pi) * erf(clipped / np.sqrt(2))) * observed
    statistic -= observed * statistic[observed].mean()
    # The sensitivity is the rise in the statistic's mean for a unit of skew.
    sensitivity, variance = 0.25, max(statistic[observed].var(), 0.02)
    score, information = statistic * sensitivity / variance, observed * sensitivity**2 / variance

    field = SmoothField(network, network.spread_design.toarray(), changing=True)
    field.update(score, information)
    by_year = year_regression(network, trend_scale=0.1)
    by_year.update(score.sum(axis=1), information.sum(axis=1), damped=False)
    drawn = field.draws(count, rng)
    drawn[1, 0] += by_year.draws(count, rng)[1]
    return drawn


def skew_direction(shapes: np.ndarray) -> np.ndarray:
    """What a skew of 1 adds to each of ``shapes``: a stretch of its steps that keeps its mean."""
    stretched = np.diff(shapes) * (NORMAL[1:] + NORMAL[:-1]) / 2
    added = np.pad(stretched.cumsum(axis=-1), ((0, 0), (1, 0)))
    mean_weights = CURVE.weights((np.arange(1000) + 0.5) / 1000).mean(axis=0)
    return added - (added @ mean_weights)[:, None]
