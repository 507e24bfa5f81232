"""Between the data's own units and the unit cube on which the paper works."""

import numpy as np

from sstqr_core.errors import SSTQRError

# With a value exactly at 0 or 1 the likelihood is unbounded.
_PADDING = 0.01

Scaled = tuple[np.ndarray, np.ndarray, np.ndarray]
"""Each row's location, time and value, in the unit cube."""


def padded_range(value: np.ndarray) -> tuple[float, float]:
    """The values that map to 0 and 1, which every quantile curve starts and ends at."""
    least, most = float(value.min()), float(value.max())
    if least == most:
        raise SSTQRError(
            f"Every value is {least:g}, so there are no quantiles to estimate. "
            "Check that the value column holds the measurements."
        )
    padding = _PADDING * (most - least)
    # Positive concentrations must not get negative quantiles.
    return least - (min(padding, least / 2) if least > 0 else padding), most + padding


def to_unit_square(xy: np.ndarray, bounds: np.ndarray) -> np.ndarray:
    """``bounds`` is (xmin, ymin, xmax, ymax). Points outside move to the nearest edge."""
    return np.clip((xy - bounds[:2]) / (bounds[2:] - bounds[:2]), 0, 1)
