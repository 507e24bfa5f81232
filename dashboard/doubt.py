"""Where a map says little: the layer that fades it, or marks its unsure slopes."""

import numpy as np

from dashboard.sentences import SURE
from dashboard.state import State

VEIL_COLOUR = "#b4b8bd"
"""Grey, since white would read as clean air."""
_HEAVIEST_VEIL = 0.75


def doubt_raster(state: State) -> np.ndarray | None:
    """For slopes, 1 where the sign is unsure and 0 elsewhere; otherwise the opacity of a veil."""
    if not doubt_caption(state):
        return None
    maps = state.dataset.maps
    if state.view == "slope":
        return np.heaviside(SURE - 0.5 - abs(maps.decline_probability(state.tau) - 0.5), 0)
    # The veil starts where the median's band is as wide as a quarter of the colour scale.
    width = maps.band_width(state.year, 0.5, state.in_weather) / _veil_start(state)
    return _HEAVIEST_VEIL * np.clip(2 * (width - 1), 0, 1)


def doubt_caption(state: State) -> str:
    """Empty where no such layer is shown."""
    if not state.doubt or state.view == "uncertainty" or not state.dataset.posterior.has_bands:
        return ""
    if state.view == "slope":
        return "Hatched: unsure whether it is rising or falling."
    return f"Greyed: a typical year is less sure than ±{_veil_start(state) / 2:.0f} ppb."


def _veil_start(state: State) -> float:
    low, high = state.dataset.maps.ozone_range()
    return 2 * max(round((high - low) / 8), 1)
