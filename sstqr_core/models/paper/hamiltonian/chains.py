"""Several chains that share one warm-up, and can then be run on for as long as is needed."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from math import ceil, exp

import numpy as np
from threadpoolctl import threadpool_limits

from sstqr_core.models.paper.chains import ChainDraws
from sstqr_core.models.paper.hamiltonian.gradient import index_strips
from sstqr_core.models.paper.hamiltonian.likelihood import index_sites
from sstqr_core.models.paper.hamiltonian.metric import DenseMetric
from sstqr_core.models.paper.hamiltonian.trajectory import follow
from sstqr_core.models.paper.scaling import Scaled
from sstqr_core.scheduling.threads import Report, run_watched

# The gradient jumps whenever a row crosses a knot. That, and not the curvature, keeps steps short.
_TARGET_ACCEPTANCE = 0.6
_DURATION = 3.5
_FIRST_STEP, _LONGEST_STEP, _MOST_STEPS = 0.025, 1.0, 200
# The chains meet, and renew their metric and step, after each of these shares of the burn-in.
_MEETINGS = (0.04, 0.12, 0.3, 0.65, 1)


@dataclass
class _Chain:
    spacings: np.ndarray
    log_likelihood: float
    rng: np.random.Generator
    step: float = _FIRST_STEP


class HamiltonianChains:
    """A sweep is one trajectory. The draws depend on the seed, and never on the number of cores."""

    def __init__(self, data: Scaled, starts: np.ndarray, seed: int) -> None:
        """``starts`` has the spacings of each chain."""
        intervals, generators = starts.shape[-1] - 1, np.random.default_rng(seed).spawn(len(starts))
        self._data, self._sites = data, index_sites(*data, intervals)
        self._strips = index_strips(*data, intervals)
        self._chains = [
            _Chain(start, self._sites.log_likelihood(start), rng)
            for start, rng in zip(starts, generators, strict=True)
        ]
        self._renew_metric(starts)

    def warm_up(self, sweeps: int, progress: Report = lambda share: None) -> None:
        """Tune the metric and the step, which then stay fixed."""
        done = 0
        for meeting in sorted({ceil(share * sweeps) for share in _MEETINGS} - {0}):

            def report(share: float, done: int = done, meeting: int = meeting) -> None:
                progress((done + share * (meeting - done)) / sweeps)

            visited = self._run(range(1, meeting - done + 1), report, tuned_after=done).spacings
            step = np.exp(np.mean([np.log(chain.step) for chain in self._chains]))
            for chain in self._chains:
                chain.step = float(step)
            if meeting < sweeps:
                recent = visited[:, visited.shape[1] // 2 :]
                self._renew_metric(recent.reshape(-1, *recent.shape[2:]))
            done = meeting

    def sample(self, kept: Sequence[int], progress: Report = lambda share: None) -> ChainDraws:
        """Run on to the last of ``kept``, which counts sweeps from here, and keep those."""
        return self._run(kept, progress, None)

    def _renew_metric(self, points: np.ndarray) -> None:
        with threadpool_limits(1, "blas"):
            self._metric = DenseMetric.around(self._data, points)

    def _run(self, kept: Sequence[int], progress: Report, tuned_after: int | None) -> ChainDraws:
        """With ``tuned_after``, the sweeps of warm-up so far, each chain tunes its step."""
        shape = (len(self._chains), len(kept))
        spacings = np.empty(shape + self._chains[0].spacings.shape)
        draws = ChainDraws(spacings, np.empty(shape), np.empty(shape))

        def run_chain(index: int, report: Report) -> None:
            chain, done = self._chains[index], 0
            for draw, until in enumerate(kept):
                chances = []
                for sweep in range(done + 1, until + 1):
                    chances.append(self._sweep(chain))
                    if tuned_after is not None:
                        change = (chances[-1] - _TARGET_ACCEPTANCE) / (tuned_after + sweep) ** 0.5
                        chain.step = min(chain.step * exp(change), _LONGEST_STEP)
                    report(sweep / kept[-1])
                done, draws.acceptance[index, draw] = until, np.mean(chances)
                spacings[index, draw] = chain.spacings
                draws.log_likelihood[index, draw] = chain.log_likelihood

        with threadpool_limits(1, "blas"):
            run_watched([partial(run_chain, index) for index in range(shape[0])], progress)
        return draws

    def _sweep(self, chain: _Chain) -> float:
        """Returns the chance of acceptance."""
        metric, rng = self._metric, chain.rng
        # A short step now and then frees a chain from a narrow spike.
        step = chain.step * rng.uniform(0.6, 1.4)
        steps = ceil(min(_DURATION / step, _MOST_STEPS) * rng.uniform(0.5, 1.5))
        position, momentum = chain.spacings.copy(), metric.draw_momentum(rng)
        energy = metric.kinetic_energy(momentum) - chain.log_likelihood
        path = self._strips, metric.triangle, metric.full, position.reshape(-1), momentum
        if not follow(*path, step, steps) or not np.isfinite(position).all():
            return 0.0
        position /= position.sum(axis=-1, keepdims=True)  # Against rounding.
        tried = self._sites.log_likelihood(position)
        odds = energy + tried - metric.kinetic_energy(momentum)
        chance = exp(min(odds, 0)) if np.isfinite(odds) else 0.0
        if rng.random() < chance:
            chain.spacings, chain.log_likelihood = position, tried
        return chance
