"""From observations to labelled draws, or to a maximum-likelihood estimate."""

from math import ceil
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from sstqr_core.models.contract import Estimate, Problem, Progress
from sstqr_core.models.convergence import Convergence, convergence_table
from sstqr_core.models.options import chain_lengths, kept_sweeps, one_of, whole_number
from sstqr_core.models.paper.scaling import Scaled, padded_range, to_unit_square
from sstqr_core.models.paper.splines import MOST_INTERVALS
from sstqr_core.models.paper.surface import load_surface

# The kernels are imported where they are used, so that opening a posterior does not load numba.
if TYPE_CHECKING:
    from sstqr_core.models.paper.chains import ChainDraws
    from sstqr_core.models.paper.maximum_likelihood import Maximum

AIC_CHOICES = [3, 4, 5, 6]
_LENGTHS = {"metropolis": (10_000, 1_000), "hamiltonian": (1_000, 250)}
# A multiplicative proposal never leaves a zero, and R-hat needs chains that start apart.
_PRIOR_SHARE_OF_START = 0.1
_SHARE_MAXIMISING = 0.15
# Its metric is dense, and grows as the sixth power of the intervals.
_MOST_FOR_HAMILTONIAN = 9

_CAUTION = (
    "On real monitors the paper's model makes the outer quantiles far too wide, and trends look "
    "surer than they are, because it ignores the weather that neighbouring monitors share."
)
_NO_BANDS = (
    "This is a point estimate: maximum likelihood gives one best fit and no measure of its "
    "uncertainty, so there are no bands. Its outer quantiles are far too wide on real monitors."
)


def estimate(
    problem: Problem,
    *,
    seed: int,
    progress: Progress,
    intervals: int | None = None,
    start: str = "ml",
    sampler: str | None = None,
    sweeps: int | None = None,
    burn_in: int | None = None,
    chains: int = 4,
    scheduler: str | None = None,
) -> Estimate:
    """``intervals`` is the paper's p, by default chosen by AIC. ``sweeps`` includes the burn-in.

    With no ``sampler`` or length, the Hamiltonian sampler runs until it has converged.
    """
    choices, maxima, share = _choices(intervals), [], 0.0
    is_open_ended = (sampler, sweeps, burn_in) == (None,) * 3 and choices[
        0
    ] <= _MOST_FOR_HAMILTONIAN
    if sampler is None:
        sampler = "hamiltonian" if is_open_ended else "metropolis"
    usual_sweeps, usual_burn_in = _LENGTHS[one_of("sampler", sampler, _LENGTHS)]
    lengths = chain_lengths(
        usual_sweeps if sweeps is None else sweeps,
        usual_burn_in if burn_in is None else burn_in,
        chains,
    )
    settings = {"intervals": choices[0], "start": start, "sampler": sampler, **lengths}
    if one_of("start", start, ("ml", "prior")) == "ml" or intervals is None:
        share = _SHARE_MAXIMISING
        maxima = find_maxima(problem, choices, lambda s, done: progress(s, share * done), scheduler)
    return sample_from(
        problem,
        maxima,
        settings | ({"until_converged": True} if is_open_ended else {}),
        seed,
        lambda stage, done: progress(stage, share + (1 - share) * done),
    )


def estimate_ml(
    problem: Problem,
    *,
    seed: int,
    progress: Progress,
    intervals: int | None = None,
    scheduler: str | None = None,
) -> Estimate:
    """The search is deterministic, so the seed plays no part."""
    return point_estimate(problem, find_maxima(problem, _choices(intervals), progress, scheduler))


def find_maxima(
    problem: Problem, choices: list[int], progress: Progress, scheduler: str | None = None
) -> list["Maximum"]:
    from sstqr_core.models.paper.maximum_likelihood import maximise_each

    stage = "Maximising the likelihood"
    return maximise_each(_scaled(problem), choices, lambda done: progress(stage, done), scheduler)


def point_estimate(problem: Problem, maxima: list["Maximum"]) -> Estimate:
    best = min(maxima, key=lambda each: each.aic)
    groups = _groups(problem, maxima, best.spacings[None, None], np.array([[best.log_likelihood]]))
    return Estimate(*groups, {"intervals": best.intervals}, False, [_NO_BANDS])


def sample_from(
    problem: Problem,
    maxima: list["Maximum"],
    settings: dict[str, Any],
    seed: int,
    progress: Progress,
) -> Estimate:
    """The best of ``maxima``, if there are any, sets the intervals."""
    from sstqr_core.models.paper import chains, likelihood

    best = min(maxima, key=lambda each: each.aic, default=None)
    intervals = best.intervals if best else settings["intervals"]
    rows = likelihood.index_rows(*_scaled(problem), intervals)
    starts = chains.prior_draws(rows, settings["chains"], seed)
    if best and settings["start"] == "ml":
        starts = best.spacings + _PRIOR_SHARE_OF_START * (starts - best.spacings)
    settings, convergence = settings | {"intervals": intervals}, None
    if settings["sampler"] == "hamiltonian":
        draws, settings, convergence = _hamiltonian(problem, starts, settings, seed, progress)
    else:
        draws = chains.sample(
            rows,
            seed=seed,
            **{name: settings[name] for name in ("sweeps", "burn_in", "chains")},
            starts=starts,
            progress=lambda done: progress("Sampling", done),
        )
    posterior, constants, statistics = _groups(
        problem, maxima, draws.spacings, draws.log_likelihood
    )
    statistics["acceptance_rate"] = (("chain", "draw"), draws.acceptance)
    groups = posterior, constants, statistics
    return Estimate(*groups, settings, True, [_CAUTION], convergence, _advice(settings))


def _hamiltonian(
    problem: Problem, starts: np.ndarray, settings: dict[str, Any], seed: int, progress: Progress
) -> tuple["ChainDraws", dict[str, Any], Convergence | None]:
    """The draws, the settings that would repeat them, and their convergence if that was checked."""
    from sstqr_core.models.paper.chains import KEPT_DRAWS
    from sstqr_core.models.paper.hamiltonian import stopping
    from sstqr_core.models.paper.hamiltonian.chains import HamiltonianChains

    def judge(draws: "ChainDraws") -> Convergence:
        surface = load_surface(*_groups(problem, [], draws.spacings, draws.log_likelihood)[:2])
        return convergence_table(surface, problem.region, len(starts), problem.threshold)

    progress("Warming up", 0)
    chains = HamiltonianChains(_scaled(problem), starts, seed)
    if settings.get("until_converged"):
        draws, sweeps, verdict = stopping.sample_until_converged(
            chains, len(starts), judge, progress
        )
        return draws, settings | {"sweeps": sweeps, "burn_in": stopping.BURN_IN}, verdict
    sweeps, burn_in = settings["sweeps"], settings["burn_in"]
    warming = burn_in / sweeps
    chains.warm_up(burn_in, lambda done: progress("Warming up", warming * done))
    kept = kept_sweeps(sweeps - burn_in, 0, ceil(KEPT_DRAWS / len(starts)))
    draws = chains.sample(kept, lambda done: progress("Sampling", warming + (1 - warming) * done))
    return draws, settings, None


def _advice(settings: dict[str, Any]) -> str:
    if settings.get("until_converged"):
        return (
            f"It stopped at its limit of {settings['sweeps']:,} sweeps. For more, give "
            "--sampler hamiltonian and --sweeps."
        )
    if settings["intervals"] > _MOST_FOR_HAMILTONIAN:
        return f"With up to {_MOST_FOR_HAMILTONIAN} intervals, a fit can run until it converges."
    return "Without --sampler, --sweeps or --burn-in it runs until it has."


def _choices(intervals: int | None) -> list[int]:
    if intervals is None:
        return AIC_CHOICES
    return [whole_number("intervals", intervals, 1, MOST_INTERVALS)]


def _scaled(problem: Problem) -> Scaled:
    low, high = padded_range(problem.value)
    location = to_unit_square(problem.xy, np.array(problem.region.bounds))
    return location, problem.time, (problem.value - low) / (high - low)


def _groups(
    problem: Problem, maxima: list["Maximum"], spacings: np.ndarray, log_likelihood: np.ndarray
) -> tuple[xr.Dataset, xr.Dataset, xr.Dataset]:
    low, high = padded_range(problem.value)
    to_ppb = -len(problem.value) * np.log(high - low)
    constants = xr.Dataset(
        {
            "spline_bounds": ("spline_edge", np.array(problem.region.bounds, dtype=float)),
            "value_range": ("value_edge", [low, high]),
        }
    )
    if maxima:
        constants = constants.assign(
            intervals=[each.intervals for each in maxima],
            maximum_log_likelihood=("intervals", [each.log_likelihood + to_ppb for each in maxima]),
            aic=("intervals", [each.aic - 2 * to_ppb for each in maxima]),
        )
    posterior = xr.Dataset({"spacings": (("chain", "draw", "block", "end", "spacing"), spacings)})
    # The prior is flat, so the likelihood is the posterior up to a constant.
    return posterior, constants, xr.Dataset({"lp": (("chain", "draw"), log_likelihood + to_ppb)})
