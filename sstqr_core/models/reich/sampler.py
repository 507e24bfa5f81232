"""Metropolis within Gibbs for GBSTQR.

Beside the usual site-by-site moves, each field is shifted and stretched as a whole. Without
those, a field whose variance has become small can hardly move again.
"""

from math import exp, log, sqrt
from typing import NamedTuple

import numpy as np

from sstqr_core.compiling import compiled
from sstqr_core.models.reich.basis import FIELDS, QUARTILE, SMALLEST_SCALE

# Vaguer priors give a scale that no value reaches, and so the quantiles, an infinite mean.
_MEAN_VARIANCE = 1.0
_PRECISION_SHAPE, _PRECISION_RATE = 2.0, 0.1
_TARGET_ACCEPTANCE = 0.4


class GibbsData(NamedTuple):
    """Standardised observations in order of site, and what each range implies."""

    row_start: np.ndarray
    """Site l owns ``row_start[l]:row_start[l + 1]``."""
    time: np.ndarray
    value: np.ndarray
    inverse: np.ndarray
    """(range, site, site): the inverse correlation at each range that the prior allows."""
    range_weight: np.ndarray
    """The log prior of each range, less the fields' log determinants."""


class GibbsState(NamedTuple):
    """Where one chain stands. The kernels change its arrays in place."""

    latent: np.ndarray
    """(site, term, field)"""
    mean: np.ndarray
    precision: np.ndarray
    """Like ``mean``, (term, field)."""
    range_index: np.ndarray
    """By term."""
    step: np.ndarray
    """(term, field, move): for one site, a shift and a stretch."""
    site_likelihood: np.ndarray


@compiled(error_model="numpy", fastmath=True)
def site_log_likelihood(data: GibbsData, site: int, latent: np.ndarray) -> float:
    """Up to a constant. ``latent`` is (site, term, field)."""
    b1, b2, b3, b4 = latent[site, 1, 1], latent[site, 1, 2], latent[site, 1, 3], latent[site, 1, 4]
    a1 = max(latent[site, 0, 1], SMALLEST_SCALE - min(b1, 0.0))
    a2 = max(latent[site, 0, 2], SMALLEST_SCALE - min(b2, 0.0))
    a3 = max(latent[site, 0, 3], SMALLEST_SCALE - min(b3, 0.0))
    a4 = max(latent[site, 0, 4], SMALLEST_SCALE - min(b4, 0.0))
    total, product = 0.0, 1.0
    for row in range(data.row_start[site], data.row_start[site + 1]):
        time = data.time[row]
        gap = data.value[row] - latent[site, 0, 0] - time * latent[site, 1, 0]
        inner = a3 + time * b3 if gap > 0 else a2 + time * b2
        outer = a4 + time * b4 if gap > 0 else a1 + time * b1
        beyond = abs(gap) - QUARTILE * inner
        scale = outer if beyond > 0 else inner
        total += (QUARTILE + beyond / scale) ** 2 / 2
        product *= scale
        if not 1e-200 < product < 1e200:
            total, product = total + log(product), 1.0
    return -total - log(product)


@compiled(error_model="numpy")
def run_sweeps(
    data: GibbsData, chain: GibbsState, tuning_rates: np.ndarray, rng: np.random.Generator
) -> None:
    for site in range(len(chain.latent)):
        chain.site_likelihood[site] = site_log_likelihood(data, site, chain.latent)
    for rate in tuning_rates:
        for term in range(2):
            inverse = data.inverse[chain.range_index[term]]
            for field in range(FIELDS):
                acceptance = (
                    _move_sites(data, chain, inverse, term, field, rng),
                    _move_field(data, chain, term, field, False, rng),
                    _move_field(data, chain, term, field, True, rng),
                )
                for move in range(3):
                    chain.step[term, field, move] *= exp(
                        rate * (acceptance[move] - _TARGET_ACCEPTANCE)
                    )
            _move_range(data, chain, term, rng)


@compiled(error_model="numpy")
def _move_sites(
    data: GibbsData,
    chain: GibbsState,
    inverse: np.ndarray,
    term: int,
    field: int,
    rng: np.random.Generator,
) -> float:
    """Each site in turn, and then the field's mean. Returns the share accepted."""
    latent, precision, count = chain.latent, chain.precision[term, field], len(chain.latent)
    # The inverse correlation times the field's gaps from its mean, kept up as sites move.
    weighted_gaps = inverse @ (latent[:, term, field] - chain.mean[term, field])
    accepted = 0
    for site in range(count):
        # A site's step follows its prior's conditional width, which its neighbours set.
        prior_precision = precision * inverse[site, site]
        rows = data.row_start[site + 1] - data.row_start[site]
        change = chain.step[term, field, 0] * rng.standard_normal() / sqrt(prior_precision + rows)
        before = latent[site, term, field]
        latent[site, term, field] += change
        tried = site_log_likelihood(data, site, latent)
        prior = -change * (precision * weighted_gaps[site] + change * prior_precision / 2)
        if tried - chain.site_likelihood[site] + prior > -rng.standard_exponential():
            chain.site_likelihood[site] = tried
            accepted += 1
            for other in range(count):
                weighted_gaps[other] += change * inverse[site, other]
        else:
            latent[site, term, field] = before
    weight = (inverse @ np.ones(count)).sum()
    variance = 1 / (precision * weight + 1 / _MEAN_VARIANCE)
    centre = variance * precision * (weighted_gaps.sum() + weight * chain.mean[term, field])
    chain.mean[term, field] = centre + sqrt(variance) * rng.standard_normal()
    return accepted / count


@compiled(error_model="numpy")
def _move_field(
    data: GibbsData,
    chain: GibbsState,
    term: int,
    field: int,
    is_stretch: bool,
    rng: np.random.Generator,
) -> float:
    """Shift a field with its mean, or stretch it with its standard deviation."""
    latent, count = chain.latent, len(chain.latent)
    mean, precision = chain.mean[term, field], chain.precision[term, field]
    change = chain.step[term, field, 2 if is_stretch else 1] * rng.standard_normal()
    stretch, new_mean = (exp(change), mean) if is_stretch else (1.0, mean + change)
    new_precision = precision / stretch**2
    odds = (mean**2 - new_mean**2) / (2 * _MEAN_VARIANCE)
    odds -= 2 * _PRECISION_SHAPE * log(stretch) + _PRECISION_RATE * (new_precision - precision)
    before, tried = np.empty(count), np.empty(count)
    for site in range(count):
        before[site] = latent[site, term, field]
        latent[site, term, field] = new_mean + stretch * (before[site] - mean)
        tried[site] = site_log_likelihood(data, site, latent)
        odds += tried[site] - chain.site_likelihood[site]
    is_accepted = odds > -rng.standard_exponential()
    for site in range(count):
        if is_accepted:
            chain.site_likelihood[site] = tried[site]
        else:
            latent[site, term, field] = before[site]
    if is_accepted:
        chain.mean[term, field], chain.precision[term, field] = new_mean, new_precision
    return 1.0 * is_accepted


@compiled(error_model="numpy")
def _move_range(data: GibbsData, chain: GibbsState, term: int, rng: np.random.Generator) -> None:
    """The range with the precisions integrated out, since the two trade off; then those."""
    count = len(chain.latent)
    gaps = np.empty((FIELDS, count))
    for field in range(FIELDS):
        for site in range(count):
            gaps[field, site] = chain.latent[site, term, field] - chain.mean[term, field]
    shape, index = _PRECISION_SHAPE + count / 2, chain.range_index[term]
    rates = _PRECISION_RATE + ((gaps @ data.inverse[index]) * gaps).sum(axis=1) / 2
    tried = index + (1 if rng.random() < 0.5 else -1)
    if 0 <= tried < len(data.inverse):
        tried_rates = _PRECISION_RATE + ((gaps @ data.inverse[tried]) * gaps).sum(axis=1) / 2
        odds = data.range_weight[tried] - data.range_weight[index]
        if odds - shape * np.log(tried_rates / rates).sum() > -rng.standard_exponential():
            chain.range_index[term], rates = tried, tried_rates
    for field in range(FIELDS):
        chain.precision[term, field] = rng.standard_gamma(shape) / rates[field]
