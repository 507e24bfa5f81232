"""The paper's two bases: quadratic B-splines in τ, and cubic tensor B-splines in space.

The parameters are ``spacings``, shaped (block, end, spacing). A block is one spatial basis
function; end 0 is x = 0 (the paper's δ) and end 1 is x = 1 (its γ). The last axis is a simplex.
"""

import numpy as np
from scipy.interpolate import NdBSpline
from scipy.sparse import csr_array

from sstqr_core.models.curves import CurveBasis

SPATIAL_DEGREE = 3
# The draws grow as the cube of the intervals: about 180 MB at this limit.
MOST_INTERVALS = 20


def curve_basis(intervals: int) -> CurveBasis:
    return CurveBasis(np.linspace(0, 1, intervals + 1))


def curve_coefficients(spacings: np.ndarray) -> np.ndarray:
    """The increasing coefficients, from 0 to 1, that have these spacings."""
    return np.insert(spacings.cumsum(axis=-1), 0, 0, axis=-1)


def slope_factors(intervals: int) -> np.ndarray:
    """What turns each spacing into Q′ at its knot. The paper prints p + 2, which is wrong."""
    factors = np.full(intervals + 1, float(intervals))
    factors[[0, -1]] *= 2
    return factors


def spatial_weights(location: np.ndarray, intervals: int) -> csr_array:
    """The weight of each block, shaped (point, block), at (point, dimension) in the unit cube."""
    points, dimensions = location.shape
    shape = (points, (intervals + SPATIAL_DEGREE) ** dimensions)
    if not points:
        return csr_array(shape)
    knots = np.pad(np.linspace(0, 1, intervals + 1), SPATIAL_DEGREE, "edge")
    # SciPy refuses read-only arrays, which is what a cluster hands over.
    location = np.array(location, dtype=float, order="C")
    weights = NdBSpline.design_matrix(location, (knots,) * dimensions, SPATIAL_DEGREE)
    # SciPy leaves off trailing blocks that no point touches.
    weights.resize(shape)
    return weights
