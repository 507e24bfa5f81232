"""The metric: how far each direction of the posterior reaches, and so how a momentum moves.

It is of every spacing but each simplex's last, which moves against the others.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from sstqr_core.compiling import compiled
from sstqr_core.models.paper.hamiltonian.gradient import row_scores, tiles_of
from sstqr_core.models.paper.scaling import Scaled
from sstqr_core.models.paper.splines import slope_factors

_POINTS_AVERAGED = 16
# A spacing pressed against zero is about exponential: its deviation is its mean. Taking it as
# somewhat less spares many bounces, each of which costs accuracy.
_WALL_WEIGHT, _NEAREST_WALL = 2.5, 0.01


@dataclass(frozen=True, eq=False)
class DenseMetric:
    """Its covariance is rounded to single precision first, so that all of these agree."""

    triangle: np.ndarray
    """Row by row, with half its diagonal. Each step reads it once, from the cache."""
    full: np.ndarray
    """With the last spacings too, for a bounce."""
    root: np.ndarray
    """Its lower Cholesky factor."""
    size: int
    """Of a simplex."""

    @classmethod
    def around(cls, data: Scaled, points: np.ndarray) -> "DenseMetric":
        """From Fisher's information at ``points``, shaped (point, block, end, spacing)."""
        size = points.shape[-1]
        precision = information(data, points[:: -(-len(points) // _POINTS_AVERAGED)])
        walls = _WALL_WEIGHT / (points.mean(axis=0).ravel() + _NEAREST_WALL) ** 2
        precision[np.diag_indices_from(precision)] += walls
        free = _against_last(_against_last(precision, size).T, size)
        lower = np.tril(linalg.lapack.dpotri(linalg.cholesky(free, lower=True), lower=True)[0])
        half = (lower - np.diag(lower.diagonal()) / 2).astype(np.float32)
        covariance = np.add(half, half.T, dtype=float)
        full = _with_last(_with_last(covariance, size).T, size).astype(np.float32, order="C")
        root = linalg.cholesky(covariance, lower=True)
        return cls(half[np.tril_indices(len(half))], full, root, size)

    def draw_momentum(self, rng: np.random.Generator) -> np.ndarray:
        normals = rng.standard_normal(len(self.root))
        free = linalg.blas.dtrsv(self.root, normals, lower=True, trans=True)
        return np.pad(free.reshape(-1, self.size - 1), ((0, 0), (0, 1))).ravel()

    def kinetic_energy(self, momentum: np.ndarray) -> float:
        free = _against_last(momentum, self.size)
        normals = linalg.blas.dtrmv(self.root, free, lower=True, trans=True)
        return float(normals @ normals) / 2


def information(data: Scaled, points: np.ndarray) -> np.ndarray:
    """The sum over rows of the outer product of each one's gradient, averaged over ``points``."""
    (location, time, value), knots = data, points.shape[-1]
    factor, total = slope_factors(knots - 1), np.zeros((points[0].size,) * 2)
    for rows, blocks, weights in tiles_of(location, knots - 1):
        design = (weights[:, None] * [1 - time[rows], time[rows]]).reshape(-1, len(rows))
        slopes = (points[:, blocks] * factor).reshape(len(points), -1, knots).transpose(0, 2, 1)
        scores = (row_scores(value[rows], slopes @ design) * factor[:, None]).transpose(2, 1, 0)
        outer = (scores @ scores.transpose(0, 2, 1)).reshape(len(rows), -1)
        summed = (design[:, None] * design).reshape(-1, len(rows)) @ outer
        summed = summed.reshape(len(design), len(design), knots, knots).transpose(0, 2, 1, 3)
        index = (2 * knots * blocks[:, None] + np.arange(2 * knots)).ravel()
        total[np.ix_(index, index)] += summed.reshape(len(index), -1)
    return total / len(points)


def _against_last(values: np.ndarray, size: int) -> np.ndarray:
    by_simplex = values.reshape(*values.shape[:-1], -1, size)
    return (by_simplex[..., :-1] - by_simplex[..., -1:]).reshape(*values.shape[:-1], -1)


def _with_last(values: np.ndarray, size: int) -> np.ndarray:
    free = values.reshape(len(values), -1, size - 1)
    return np.dstack([free, -free.sum(axis=-1)]).reshape(len(values), -1)


@compiled(error_model="numpy", fastmath=True)
def fill_velocity(
    triangle: np.ndarray, size: int, momentum: np.ndarray, velocity: np.ndarray
) -> None:
    simplexes, free = len(momentum) // size, size - 1
    pushed, moved = np.empty(simplexes * free, np.float32), np.zeros(simplexes * free, np.float32)
    for simplex in range(simplexes):
        for k in range(free):
            pushed[simplex * free + k] = (
                momentum[simplex * size + k] - momentum[simplex * size + free]
            )
    # Unsigned indices spare the loop a check for negative ones, which would keep it scalar.
    start, one = np.uint64(0), np.uint64(1)
    for row in range(np.uint64(len(moved))):
        total, own = np.float32(0), pushed[row]
        for column in range(row + one):
            total += triangle[start + column] * pushed[column]
            moved[column] += triangle[start + column] * own
        moved[row] += total
        start += row + one
    for simplex in range(simplexes):
        velocity[simplex * size + free] = 0
        for k in range(free):
            velocity[simplex * size + k] = moved[simplex * free + k]
            velocity[simplex * size + free] -= moved[simplex * free + k]
