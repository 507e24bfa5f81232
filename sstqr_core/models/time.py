"""How quantile curves are mixed in time."""

import numpy as np
from numpy.typing import ArrayLike

# Past the data a narrowing spread would cross; it may shrink to this share of the nearest end's.
_NARROWEST_EXTRAPOLATION = 0.5


def curves_at(ends: np.ndarray, time: ArrayLike) -> np.ndarray:
    """Mix (..., end, coefficient) at ``time``: 0 in the first year, 1 in the last."""
    time = np.asarray(time, dtype=ends.dtype)[..., None]
    first, last = ends[..., 0, :], ends[..., 1, :]
    mixed = first + time * (last - first)
    if np.all((time >= 0) & (time <= 1)):
        return mixed
    nearest = first + np.clip(time, 0, 1) * (last - first)
    shortfall = np.maximum(_NARROWEST_EXTRAPOLATION * np.diff(nearest) - np.diff(mixed), 0)
    lift = np.concatenate([np.zeros_like(mixed[..., :1]), shortfall.cumsum(axis=-1)], axis=-1)
    size = lift.shape[-1]
    return mixed + lift - (lift[..., [(size - 1) // 2]] + lift[..., [size // 2]]) / 2
