"""From observations to draws of GBSTQR's latent fields at the sites."""

from functools import partial
from math import ceil
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr
from scipy.spatial.distance import cdist
from threadpoolctl import threadpool_limits

from sstqr_core.errors import SSTQRError
from sstqr_core.models.contract import Estimate, Problem, Progress
from sstqr_core.models.options import chain_lengths, kept_sweeps
from sstqr_core.models.reich.basis import FIELDS, LOG_RANGES, MOST_SITES, correlation_inverse
from sstqr_core.scheduling.threads import Report, run_watched

# The kernels are imported where they are used, so that opening a posterior does not load numba.
if TYPE_CHECKING:
    from sstqr_core.models.reich.sampler import GibbsData

_KEPT_DRAWS = 500
_SWEEPS_A_CALL = 50
_CAUTION = (
    "This model treats rows as independent, so on real monitors trends look surer than they are: "
    "it ignores the weather that neighbours share."
)


def estimate(
    problem: Problem,
    *,
    seed: int,
    progress: Progress,
    sweeps: int = 10_000,
    burn_in: int = 1_000,
    chains: int = 4,
) -> Estimate:
    lengths = chain_lengths(sweeps, burn_in, chains)
    xy, site = np.unique(np.round(problem.xy), axis=0, return_inverse=True)
    if not 2 <= len(xy) <= MOST_SITES:
        raise SSTQRError(
            f"The reich model takes from 2 to {MOST_SITES} distinct sites, and this network has "
            f"{len(xy):,}. Choose a smaller --region, or the calibrated model."
        )
    centre, unit = problem.value.mean(), problem.value.std()
    data, ranges = arrange(xy, site.ravel(), problem.time, (problem.value - centre) / unit)
    kept = kept_sweeps(sweeps, burn_in, ceil(_KEPT_DRAWS / chains))
    generators = np.random.default_rng(seed).spawn(chains)
    with threadpool_limits(1, "blas"):
        jobs = [partial(run_chain, data, kept, burn_in, rng) for rng in generators]
        results = run_watched(jobs, lambda done: progress("Sampling", done))
    latent, mean, precision, index, likelihood = map(np.array, zip(*results, strict=True))
    each = ("chain", "draw")
    posterior = xr.Dataset(
        {
            "latent": ((*each, "station", "term", "field"), latent),
            "field_mean": ((*each, "term", "field"), mean),
            "field_precision": ((*each, "term", "field"), precision),
            "range": ((*each, "term"), ranges[index]),
        }
    )
    constants = xr.Dataset(
        {"station_xy": (("station", "axis"), xy), "value_centre": centre, "value_unit": unit}
    )
    likelihood = likelihood - len(problem.value) * np.log(unit * np.sqrt(2 * np.pi))
    statistics = xr.Dataset({"log_likelihood": (each, likelihood)})
    return Estimate(posterior, constants, statistics, lengths, True, [_CAUTION])


def arrange(
    xy: np.ndarray, site: np.ndarray, time: np.ndarray, value: np.ndarray
) -> tuple["GibbsData", np.ndarray]:
    """The sampler's data, and the ranges in metres."""
    from sstqr_core.models.reich.sampler import GibbsData

    distances, order = cdist(xy, xy), np.argsort(site, kind="stable")
    ranges = distances.max() / 2 * np.exp(LOG_RANGES)
    inverses, sizes = zip(*(correlation_inverse(distances, each) for each in ranges), strict=True)
    weight = -(LOG_RANGES**2) / 2 - FIELDS * np.array(sizes) / 2
    row_start = np.append(0, np.bincount(site, minlength=len(xy)).cumsum()).astype(np.uint32)
    return GibbsData(row_start, time[order], value[order], np.array(inverses), weight), ranges


def run_chain(
    data: "GibbsData", kept: range, burn_in: int, rng: np.random.Generator, report: Report
) -> list[np.ndarray]:
    """Latent fields, means, precisions, range indices and log-likelihoods, by draw."""
    from sstqr_core.models.reich.sampler import GibbsState, run_sweeps

    # The values are standardised. Each chain starts from a disturbed copy of that.
    mean = rng.normal(0, 0.1, (2, FIELDS))
    mean[0, 1:] += 1
    count = len(data.row_start) - 1
    step = np.tile([2.0, 0.1, 0.1], (2, FIELDS, 1))
    middle = np.full(2, np.abs(LOG_RANGES).argmin())
    latent = np.tile(mean, (count, 1, 1))
    chain = GibbsState(latent, mean, np.ones((2, FIELDS)), middle, step, np.zeros(count))
    done, draws = 0, []
    for target in kept:
        while done < target:
            sweep = np.arange(done, min(done + _SWEEPS_A_CALL, target))
            run_sweeps(data, chain, np.where(sweep < burn_in, (sweep + 1.0) ** -0.5, 0), rng)
            done += len(sweep)
            report(done / kept[-1])
        draws.append([*(part.copy() for part in chain[:4]), chain.site_likelihood.sum()])
    return [np.array(column) for column in zip(*draws, strict=True)]
