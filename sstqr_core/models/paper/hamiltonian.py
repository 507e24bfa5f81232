"""A second, exact sampler of the paper's posterior: Hamiltonian Monte Carlo that bounces.

Curves are linear in the spacings and their prior is flat, so the posterior's long ridges are
straight as long as the spacings are not transformed. Trajectories therefore move in the spacings
themselves, under a dense metric, and reflect wherever one reaches zero.
"""

from math import ceil, exp

import numpy as np
from scipy import linalg

from sstqr_core.compiling import compiled
from sstqr_core.models.paper.gradient import Sites, information, log_likelihood

_TARGET_ACCEPTANCE = 0.65
_DURATION = 3.5
_MOST_STEPS = 200
# The metric is renewed after each of these shares of the burn-in.
_RENEWALS = (0.03, 0.1, 0.25, 0.6)


class HamiltonianChain:
    """One chain. A sweep is one trajectory; the step and metric are tuned in burn-in only."""

    def __init__(
        self, sites: Sites, start: np.ndarray, burn_in: int, rng: np.random.Generator
    ) -> None:
        self._sites, self._burn_in, self._rng = sites, burn_in, rng
        self.spacings = np.array(start, order="C")
        self._gradient = np.empty(start.size)
        self.log_likelihood = log_likelihood(sites, self.spacings.ravel(), self._gradient)
        self.sweeps_done, self._step = 0, 0.02
        self._renewals = {ceil(share * burn_in) for share in _RENEWALS}
        self._visited = [self.spacings.copy()]
        self._renew_metric()

    def advance(self, sweeps: int) -> float:
        """Returns the sum of the chances of acceptance."""
        return sum(self._sweep() for _ in range(sweeps))

    def _sweep(self) -> float:
        steps = ceil(min(_DURATION / self._step, _MOST_STEPS) * self._rng.uniform(0.5, 1.5))
        position, gradient = self.spacings.ravel().copy(), self._gradient.copy()
        momentum = self._root @ self._rng.standard_normal(self._root.shape[1])
        path = self._sites, self._covariance, position, momentum, gradient
        tried, kinetic_gain = _trajectory(*path, self._step, steps)
        odds = tried - self.log_likelihood - kinetic_gain
        chance = exp(min(odds, 0)) if np.isfinite(odds) else 0.0
        if self._rng.random() < chance:
            moved = position.reshape(self.spacings.shape)
            self.spacings = moved / moved.sum(axis=-1, keepdims=True)  # Against rounding.
            self.log_likelihood, self._gradient = tried, gradient
        self.sweeps_done += 1
        if self.sweeps_done <= self._burn_in:
            self._step *= exp((chance - _TARGET_ACCEPTANCE) / self.sweeps_done**0.5)
            self._visited.append(self.spacings.copy())
            if self.sweeps_done in self._renewals:
                self._renew_metric()
        return chance

    def _renew_metric(self) -> None:
        """Fisher's information at recent points, in the plane where each simplex sums to 1."""
        recent = self._visited[len(self._visited) // 2 :]
        some = recent[:: ceil(len(recent) / 10)]
        precision = np.mean([information(self._sites, each) for each in some], axis=0)
        # A spacing pressed against zero is about exponential: its deviation is its mean.
        precision[np.diag_indices_from(precision)] += (np.mean(recent, axis=0).ravel() + 0.01) ** -2
        size = self.spacings.shape[-1]
        plane = np.kron(np.eye(self.spacings.size // size), linalg.helmert(size))
        factor = linalg.cholesky(plane @ precision @ plane.T, lower=True)
        spread = linalg.solve_triangular(factor, plane, lower=True)
        self._covariance = spread.T @ spread
        self._root = plane.T @ factor


@compiled(error_model="numpy")
def _trajectory(
    sites: Sites,
    covariance: np.ndarray,
    position: np.ndarray,
    momentum: np.ndarray,
    gradient: np.ndarray,
    step: float,
    steps: int,
) -> tuple[float, float]:
    """Leapfrog, in place. Returns the log-likelihood at the end, and the kinetic energy gained."""
    kinetic, value = momentum @ (covariance @ momentum) / 2, 0.0
    for _ in range(steps):
        momentum += step / 2 * gradient
        if not _drift(covariance, position, momentum, covariance @ momentum, step):
            return -np.inf, 0.0
        value = log_likelihood(sites, position, gradient)
        momentum += step / 2 * gradient
    return value, momentum @ (covariance @ momentum) / 2 - kinetic


@compiled(error_model="numpy")
def _drift(
    covariance: np.ndarray,
    position: np.ndarray,
    momentum: np.ndarray,
    velocity: np.ndarray,
    remaining: float,
) -> bool:
    """Move in straight lines between bounces. False if they never end, which rejects the path."""
    for _ in range(10 * len(position)):
        until, wall = remaining, -1
        for j in range(len(position)):
            if position[j] + until * velocity[j] < 0:
                until, wall = -position[j] / velocity[j], j
        for j in range(len(position)):
            position[j] = max(position[j] + until * velocity[j], 0.0)
        if wall < 0:
            return True
        remaining -= until
        push = -2 * velocity[wall] / covariance[wall, wall]
        momentum[wall] += push
        for j in range(len(position)):
            velocity[j] += push * covariance[wall, j]
    return False
