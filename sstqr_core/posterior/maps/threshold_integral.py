"""The chance of staying under a threshold, quickly enough for a map under a slider."""

import math

import numpy as np

from sstqr_core.compiling import compiled


@compiled(fastmath=True)
def chance_at_or_below(
    mean: np.ndarray, deviation: np.ndarray, levels: np.ndarray, value: float
) -> np.ndarray:
    """∫ P(Q(τ) ≤ value) dτ for each cell, taking Q(τ) as normal at each of ``levels``.

    Between levels the z-score is taken as linear, and Φ integrates to zΦ(z) + φ(z), which is read
    from a table. That function's slope, ``step * per_unit``, is Φ(z) itself.
    """
    reach, per_unit = 6.0, 100
    table = np.empty(int(2 * reach * per_unit) + 2)
    for index in range(len(table)):
        z = index / per_unit - reach
        table[index] = z * math.erfc(-z / math.sqrt(2)) / 2 + math.exp(-z * z / 2) / math.sqrt(
            math.tau
        )
    chance = np.zeros(len(mean), np.float32)
    for cell in range(len(mean)):
        total = previous_z = previous_area = 0.0
        for k in range(len(levels)):
            z = (value - mean[cell, k]) / max(deviation[cell, k], 1e-4)
            position = (min(max(z, -reach), reach) + reach) * per_unit
            index = int(position)
            step = table[index + 1] - table[index]
            area = table[index] + (position - index) * step + max(z - reach, 0.0)
            if k == 0:
                total += levels[0] * step * per_unit
            elif abs(z - previous_z) < 1e-6:
                total += (levels[k] - levels[k - 1]) * step * per_unit
            else:
                total += (levels[k] - levels[k - 1]) * (area - previous_area) / (z - previous_z)
            previous_z, previous_area = z, area
        chance[cell] = min(max(total + (1 - levels[-1]) * step * per_unit, 0.0), 1.0)
    return chance
