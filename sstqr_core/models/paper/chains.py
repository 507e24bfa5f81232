"""Running several of the paper's own chains side by side, on plain arrays."""

from functools import partial
from math import ceil
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from sstqr_core.models.options import kept_sweeps
from sstqr_core.models.paper.likelihood import Rows, state_at
from sstqr_core.models.paper.metropolis import MetropolisChain
from sstqr_core.scheduling.threads import Report, run_watched

KEPT_DRAWS = 1000
# Kernels cannot be interrupted, so each call updates about this many spacings and row slopes.
_WORK_PER_CALL = 10_000_000


class ChainDraws(NamedTuple):
    """Each array has leading dimensions (chain, draw)."""

    spacings: np.ndarray
    log_likelihood: np.ndarray
    acceptance: np.ndarray
    """The share of moves accepted since the draw before."""


def prior_draws(rows: Rows, count: int, seed: int) -> np.ndarray:
    blocks, ends, size = rows.spacings_shape
    return np.random.default_rng(seed).dirichlet(np.ones(size), (count, blocks, ends))


def sample(
    rows: Rows,
    *,
    seed: int,
    sweeps: int,
    burn_in: int,
    chains: int,
    starts: np.ndarray | None = None,
    progress: Report = lambda share: None,
) -> ChainDraws:
    """Draw from the posterior. The result depends on the seed, and never on the number of cores.

    ``progress`` gets the share done, on the calling thread. Whatever it raises stops every chain.
    """
    kept = kept_sweeps(sweeps, burn_in, ceil(KEPT_DRAWS / chains))
    shape = (chains, len(kept))
    draws = ChainDraws(np.empty(shape + rows.spacings_shape), np.empty(shape), np.empty(shape))
    blocks, ends, size = rows.spacings_shape
    sweeps_per_call = ceil(_WORK_PER_CALL / (size * (len(rows.row) + 10 * blocks * ends)))
    begin = prior_draws(rows, chains, seed) if starts is None else starts

    def run_chain(index: int, rng: np.random.Generator, report: Report) -> None:
        chain = MetropolisChain(rows, state_at(rows, begin[index]), burn_in, rng)

        def advance_to(sweep: int) -> float:
            moves, accepted = (sweep - chain.sweeps_done) * blocks, 0.0
            while chain.sweeps_done < sweep:
                accepted += chain.advance(min(sweeps_per_call, sweep - chain.sweeps_done))
                report(chain.sweeps_done / sweeps)
            return accepted / max(moves, 1)

        advance_to(burn_in)
        for draw, sweep in enumerate(kept):
            draws.acceptance[index, draw] = advance_to(sweep)
            draws.spacings[index, draw] = chain.spacings
            draws.log_likelihood[index, draw] = chain.log_likelihood

    generators = np.random.default_rng(seed).spawn(chains)
    with threadpool_limits(1, "blas"):
        run_watched(
            [partial(run_chain, index, rng) for index, rng in enumerate(generators)], progress
        )
    return draws
