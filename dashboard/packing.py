"""Arrays made small for a browser."""

import numpy as np


def in_16_bits(values: np.ndarray) -> tuple[np.ndarray, float, float]:
    """Whole numbers, ``low`` and ``step``, such that each value is near ``low + step * whole``."""
    low, step = float(values.min()), float(np.ptp(values.astype(float))) / 65_535 or 1.0
    return np.rint((values - low) / step).astype("<u2"), low, step
