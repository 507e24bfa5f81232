"""Running several chains side by side, on plain arrays."""

import os
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from math import ceil
from threading import Event
from typing import NamedTuple

import numpy as np

from sstqr_core.models.paper.likelihood import Rows, log_densities, state_at
from sstqr_core.models.paper.metropolis import Chain

KEPT_DRAWS = 1000
_REPORT_SECONDS = 0.1
# Kernels cannot be interrupted, so each call updates about this many spacings and row slopes.
_WORK_PER_CALL = 10_000_000


class Draws(NamedTuple):
    """Each array has leading dimensions (chain, draw)."""

    spacings: np.ndarray
    log_likelihood: np.ndarray
    acceptance: np.ndarray
    """The share of moves accepted since the draw before."""


def sample(
    rows: Rows,
    *,
    seed: int,
    sweeps: int,
    burn_in: int,
    chains: int,
    progress: Callable[[float], None] = lambda share: None,
) -> Draws:
    """Draw from the posterior. The result depends on the seed, and never on the number of cores.

    ``progress`` gets the share done, on the calling thread. Whatever it raises stops every chain.
    """
    thin = ceil((sweeps - burn_in) / ceil(KEPT_DRAWS / chains))
    kept_sweeps = range(sweeps, burn_in, -thin)[::-1]
    shape = (chains, len(kept_sweeps))
    draws = Draws(np.empty(shape + rows.spacings_shape), np.empty(shape), np.empty(shape))
    blocks, ends, size = rows.spacings_shape
    sweeps_per_call = ceil(_WORK_PER_CALL / (size * (len(rows.row) + 10 * blocks * ends)))
    sweeps_done = [0] * chains
    stop = Event()

    def run_chain(index: int, rng: np.random.Generator) -> None:
        # Starting from the prior spreads the chains out, so that R-hat can tell if they met.
        start = rng.dirichlet(np.ones(size), (blocks, ends))
        chain = Chain(rows, state_at(rows, start), burn_in, rng)

        def advance_to(sweep: int) -> float:
            moves, accepted = (sweep - chain.sweeps_done) * blocks, 0
            while chain.sweeps_done < sweep and not stop.is_set():
                accepted += chain.advance(min(sweeps_per_call, sweep - chain.sweeps_done))
                sweeps_done[index] = chain.sweeps_done
            return accepted / max(moves, 1)

        advance_to(burn_in)
        for draw, sweep in enumerate(kept_sweeps):
            draws.acceptance[index, draw] = advance_to(sweep)
            if stop.is_set():
                return
            draws.spacings[index, draw] = chain.state.spacings
            draws.log_likelihood[index, draw] = log_densities(chain.state).sum()

    pool = ThreadPoolExecutor(min(chains, os.cpu_count() or 1), "sstqr-chain")
    try:
        generators = np.random.default_rng(seed).spawn(chains)
        running = {pool.submit(run_chain, index, rng) for index, rng in enumerate(generators)}
        while running:
            finished, running = wait(running, _REPORT_SECONDS, FIRST_EXCEPTION)
            for future in finished:
                future.result()
            progress(sum(sweeps_done) / (chains * sweeps))
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
    return draws
