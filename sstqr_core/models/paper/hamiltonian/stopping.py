"""Sampling in rounds, until what the maps show has converged."""

from collections.abc import Callable
from functools import partial
from math import ceil

import numpy as np

from sstqr_core.models.contract import Progress
from sstqr_core.models.convergence import Convergence, worst_of
from sstqr_core.models.options import kept_sweeps
from sstqr_core.models.paper.chains import KEPT_DRAWS, ChainDraws
from sstqr_core.models.paper.hamiltonian.chains import HamiltonianChains

BURN_IN = 100
MOST_ROUNDS = 24
# Stricter than what counts as converged, since only some places and levels are checked, and since
# stopping at the first pass flatters.
_RHAT_AIM, _ESS_AIM = 1.035, 140
_SHARE_WARMING = 0.15
_FEWEST_ROUNDS, _USUAL_ROUNDS = 2, 5


def sample_until_converged(
    chains: HamiltonianChains,
    count: int,
    judge: Callable[[ChainDraws], Convergence],
    progress: Progress,
) -> tuple[ChainDraws, int, Convergence]:
    """The draws of ``count`` chains, the sweeps of each with its burn-in, and their last verdict.

    The draws are those that a run of exactly so many sweeps would keep.
    """
    chains.warm_up(BURN_IN, partial(_report, progress, "Warming up", 0, _SHARE_WARMING))
    most_kept, rounds = ceil(KEPT_DRAWS / count), []
    sweeps = ceil(most_kept / _FEWEST_ROUNDS)
    stage, share, needed = "Sampling", _SHARE_WARMING, float(_USUAL_ROUNDS)
    for number in range(1, MOST_ROUNDS + 1):
        # The end is only a guess, so a round takes its part of what is left, and never all of it.
        gain = (1 - share) / max(needed - number + 1, 1.5)
        report = partial(_report, progress, stage, share, gain)
        rounds.append(chains.sample(range(1, sweeps + 1), report))
        share += gain
        if number < _FEWEST_ROUNDS:
            continue
        draws = _thinned(rounds, most_kept)
        rhat, ess = worst_of(verdict := judge(draws))
        if rhat <= _RHAT_AIM and ess >= _ESS_AIM:
            break
        stage = (
            f"Sampling: R-hat {rhat:.3f} (aim {_RHAT_AIM}), "
            f"{ess:.0f} effective draws (aim {_ESS_AIM})"
        )
        shortfall = max(_ESS_AIM / max(ess, 1), (rhat - 1) / (_RHAT_AIM - 1))
        needed = min(number * shortfall, MOST_ROUNDS)
    progress("Done", 1)
    return draws, BURN_IN + len(rounds) * sweeps, verdict


def _report(progress: Progress, stage: str, start: float, gain: float, done: float) -> None:
    progress(stage, start + gain * done)


def _thinned(rounds: list[ChainDraws], most: int) -> ChainDraws:
    spacings, log_likelihood, acceptance = map(np.hstack, zip(*rounds, strict=True))
    ends = np.array(kept_sweeps(acceptance.shape[1], 0, most))
    accepted = np.add.reduceat(acceptance, np.append(0, ends[:-1]), axis=1)
    kept = ends - 1
    return ChainDraws(
        spacings[:, kept], log_likelihood[:, kept], accepted / np.diff(ends, prepend=0)
    )
