"""Leapfrog steps that bounce off the walls where a spacing is zero."""

import numpy as np

from sstqr_core.compiling import compiled
from sstqr_core.models.paper.hamiltonian.gradient import Strips, fill_gradient
from sstqr_core.models.paper.hamiltonian.metric import fill_velocity


@compiled(error_model="numpy")
def follow(
    strips: Strips,
    triangle: np.ndarray,
    covariance: np.ndarray,
    position: np.ndarray,
    momentum: np.ndarray,
    step: float,
    steps: int,
) -> bool:
    """In place, on flat arrays. False if the bounces never end, which rejects the path."""
    gradient, velocity = np.empty_like(position), np.empty_like(position)
    for done in range(steps + 1):
        fill_gradient(strips, position, gradient)
        kick = step if 0 < done < steps else step / 2
        for j in range(len(position)):
            momentum[j] += kick * gradient[j]
        if done < steps:
            fill_velocity(triangle, len(strips.slope_factor), momentum, velocity)
            if not _drift(covariance, position, momentum, velocity, step):
                return False
    return True


@compiled(error_model="numpy")
def _drift(
    covariance: np.ndarray,
    position: np.ndarray,
    momentum: np.ndarray,
    velocity: np.ndarray,
    remaining: float,
) -> bool:
    """Move in straight lines between bounces."""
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
