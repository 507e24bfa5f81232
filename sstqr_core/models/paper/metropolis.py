"""The paper's block Metropolis-Hastings step, under flat Dirichlet priors."""

from math import exp, log

import numpy as np

from sstqr_core.compiling import compiled
from sstqr_core.models.paper.likelihood import CurveState, Rows, keep_move, log_densities, try_move

TARGET_ACCEPTANCE = 0.25
# A step is log r. The limits keep r above 1, and stop a block with no data from drifting.
_SMALLEST_STEP, _LARGEST_STEP = 1e-5, 3.0


class MetropolisChain:
    """One Markov chain, which tunes each block's step during its first ``burn_in`` sweeps."""

    def __init__(
        self, rows: Rows, state: CurveState, burn_in: int, rng: np.random.Generator
    ) -> None:
        self.rows, self.state, self.burn_in, self.rng = rows, state, burn_in, rng
        self.steps = np.full(len(state.spacings), 0.5)
        self.sweeps_done = 0

    @property
    def spacings(self) -> np.ndarray:
        return self.state.spacings

    @property
    def log_likelihood(self) -> float:
        return float(log_densities(self.state).sum())

    def advance(self, sweeps: int) -> int:
        """Try a move in every block, ``sweeps`` times. Returns the number of moves accepted."""
        blocks, ends, size = self.rows.spacings_shape
        uniforms = self.rng.random((sweeps, blocks, ends * size + 1))
        sweep = self.sweeps_done + np.arange(sweeps)
        tuning_rate = np.where(sweep < self.burn_in, (sweep + 1.0) ** -0.5, 0)
        accepted = _run_sweeps(self.rows, self.state, self.steps, uniforms, tuning_rate)
        self.sweeps_done += sweeps
        return accepted


@compiled(error_model="numpy")
def propose(current: np.ndarray, r: float, uniforms: np.ndarray, proposal: np.ndarray) -> float:
    """Fill ``proposal``: each spacing times its own U(1/r, r), rescaled to sum to 1.

    Returns the log Hastings ratio. With ρ = current / proposal and n spacings, the ratio of the
    paper's two proposal densities reduces to ∏ρ / (min ρ · max ρ)ⁿ.
    """
    size = len(current)
    total = 0.0
    for j in range(size):
        proposal[j] = current[j] * (1 / r + (r - 1 / r) * uniforms[j])
        total += proposal[j]
    product, least, most = 1.0, np.inf, 0.0
    for j in range(size):
        proposal[j] /= total
        ratio = current[j] / proposal[j]
        product, least, most = product * ratio, min(least, ratio), max(most, ratio)
    return log(product) - size * log(least * most)


@compiled(error_model="numpy")
def _run_sweeps(
    rows: Rows, state: CurveState, steps: np.ndarray, uniforms: np.ndarray, tuning_rate: np.ndarray
) -> int:
    blocks, ends, size = state.spacings.shape
    proposal = np.empty((ends, size))
    accepted = 0
    for sweep in range(len(uniforms)):
        for block in range(blocks):
            draws, r = uniforms[sweep, block], exp(steps[block])
            log_odds = 0.0
            for end in range(ends):
                log_odds += propose(
                    state.spacings[block, end], r, draws[end * size :], proposal[end]
                )
            log_odds += try_move(rows, state, block, proposal)
            chance = exp(min(log_odds, 0.0))
            if draws[-1] < chance:
                keep_move(rows, state, block, proposal)
                accepted += 1
            step = steps[block] * exp(tuning_rate[sweep] * (chance - TARGET_ACCEPTANCE))
            steps[block] = min(max(step, _SMALLEST_STEP), _LARGEST_STEP)
    return accepted
