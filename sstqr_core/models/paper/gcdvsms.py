"""Greedy coordinate descent with varying step sizes on multiple simplexes (Das, 2016)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from sstqr_core.compiling import compiled


@dataclass(frozen=True)
class Tuning:
    """The defaults are those of Das & Ghosal."""

    first_step: float = 1.0
    first_decay: float = 2.0
    later_decay: float = 1.5
    smallest_step: float = 0.1
    sparsity: float = 0.01
    iteration_tolerance: float = 0.1
    run_tolerance: float = 0.1
    most_iterations: int = 5000
    most_runs: int = 200


Steps = tuple[float, float, float, float]
"""The arguments of `candidates` after the point."""


class Objective(Protocol):
    point: np.ndarray
    """(simplex, entry)"""
    value: float

    def best_moves(self, steps: Steps) -> tuple[np.ndarray, np.ndarray]:
        """For each simplex, the lowest change in value among its `candidates`, and that one."""

    def move(self, simplex: int, entries: np.ndarray) -> None: ...


def minimise(
    objective: Objective, tuning: Tuning, on_iteration: Callable[[int], None] = lambda run: None
) -> None:
    """Leave ``objective`` at the best point found."""
    last_run = np.inf
    for run in range(tuning.most_runs):
        step, decay = tuning.first_step, tuning.later_decay if run else tuning.first_decay
        before = np.inf
        for _ in range(tuning.most_iterations):
            on_iteration(run)
            gain, before = abs(before - objective.value), objective.value
            changes, moves = objective.best_moves(
                (step, decay, tuning.smallest_step, tuning.sparsity)
            )
            best = int(np.argmin(changes)) if changes.min() < 0 else 0
            entries = moves[best] if changes[best] < 0 else objective.point[best]
            entries = sparsified(entries, tuning.sparsity)
            if not np.array_equal(entries, objective.point[best]):
                objective.move(best, entries)
            if gain < tuning.iteration_tolerance:
                if step <= decay * tuning.smallest_step:
                    break
                step /= decay
        if abs(last_run - before) < tuning.run_tolerance:
            return
        last_run = before


def sparsified(entries: np.ndarray, sparsity: float) -> np.ndarray:
    """Small entries become zero, and the others share what they had."""
    small = entries < sparsity
    return np.where(small, 0, entries + entries[small].sum() / (~small).sum())


@compiled()
def candidates(
    entries: np.ndarray, step: float, decay: float, smallest_step: float, sparsity: float
) -> np.ndarray:
    """The feasible moves, each of one entry down or up against the other significant ones."""
    size = len(entries)
    moves, count = np.empty((2 * size, size)), 0
    for sign in (-1.0, 1.0):
        for moved in range(size):
            others = 0
            for index in range(size):
                others += index != moved and entries[index] > sparsity
            for attempt in range(0 if others == 0 else 2 if step > smallest_step else 1):
                change, is_feasible = sign * step / decay**attempt, True
                for index in range(size):
                    share = 1.0 if index == moved else -1.0 * (entries[index] > sparsity) / others
                    moves[count, index] = entries[index] + change * share
                    is_feasible &= moves[count, index] >= 0
                if is_feasible:
                    count += 1
                    break
    return moves[:count]
