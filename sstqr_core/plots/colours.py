"""The colours of maps and charts. It needs neither HoloViews nor Bokeh."""

from functools import cache

import colorcet
import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex

from sstqr_core.posterior import Scale, category_of

COLOURS = {
    "card": "#ffffff",
    "ink": "#17232e",
    "muted": "#5a6875",
    "accent": "#0f6b7a",
    "limit": "#b8431f",
}
"""By role. ``accent`` is for estimates and their bands, and ``limit`` for a threshold."""
VEIL_COLOUR = "#b4b8bd"
"""Grey, since white would read as clean air."""
CONTOUR_COLOUR = "#5c1a00"


def _part_of(colormap: str, start: float, stop: float) -> list[str]:
    return [to_hex(colour) for colour in colormaps[colormap](np.linspace(start, stop, 256))]


# Lightness changes steadily along each (on each side of zero for slopes), so none relies on hue.
_RAMPS = {
    "warm": colorcet.CET_L17[4:],
    "cool": _part_of("BuPu", 0.95, 0.06),
    "grey": _part_of("bone", 0.97, 0.2),
    "blue to red": _part_of("RdBu", 0.93, 0.07),
    "red to blue": _part_of("RdBu", 0.07, 0.93),
}
# Blue and orange differ for every common kind of colour blindness, and darker is always worse.
_UNDER, _OVER = _part_of("Blues", 0.0, 0.4), _part_of("inferno", 0.76, 0.1)


@cache
def palette_of(scale: Scale) -> list[str]:
    """One colour for each step, from low to high."""
    if scale.ramp == "aqi":
        return [category_of(ppb).colour for ppb in np.arange(scale.low, scale.high)]
    if scale.standard is None:
        return _steps_of(_RAMPS[scale.ramp], scale.steps)
    under = round(scale.steps * (scale.standard - scale.low) / (scale.high - scale.low))
    return _steps_of(_UNDER, under) + _steps_of(_OVER, scale.steps - under)


def _steps_of(ramp: list[str], steps: int) -> list[str]:
    return [ramp[int((step + 0.5) / steps * len(ramp))] for step in range(steps)]
