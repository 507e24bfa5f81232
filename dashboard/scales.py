"""What each map shows: its values, words and colours. Imports neither Panel nor Bokeh."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Protocol

import colorcet
import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex

from sstqr_core.aqi import category_of
from sstqr_core.metrics import METRICS
from sstqr_core.posterior.maps import Maps

NOT_LEGAL = "This is an estimate, not a legal finding of attainment."

# Lightness changes steadily along each (on each side of zero for slopes), so none relies on hue.
_WARM = colorcet.CET_L17[4:]
_COOL = [to_hex(colour) for colour in colormaps["BuPu"](np.linspace(0.95, 0.06, 256))]
_GREY = [to_hex(colour) for colour in colormaps["bone"](np.linspace(0.97, 0.2, 256))]
_BLUE_RED = [to_hex(colour) for colour in colormaps["RdBu"](np.linspace(0.93, 0.07, 256))]

_DIFFERENCE_UNITS = {
    "ozone": "ppb difference",
    "slope": "ppb per year difference",
    "threshold": "difference in τ",
    "uncertainty": "ppb difference in width",
}


class Setting(Protocol):
    year: float
    tau: float
    threshold: float

    @property
    def in_weather(self) -> bool: ...


@dataclass(frozen=True)
class Scale:
    """A colour scale. It depends on the posterior alone, so that it holds still under a slider."""

    low: float
    high: float
    palette: list[str]
    unit: str
    low_means: str
    high_means: str
    open_ended: bool = True
    """Whether values can lie past the ends, where they take the end's colour."""


class MapKind(ABC):
    label: str
    uses: tuple[str, ...]
    """The parts of the setting that change this map."""
    hover: str
    """A JavaScript expression that words one ``value`` of the map."""

    @abstractmethod
    def raster(self, maps: Maps, at: Setting) -> np.ndarray: ...

    @abstractmethod
    def scale(self, maps: Maps) -> Scale: ...

    @abstractmethod
    def title(self, maps: Maps, at: Setting) -> str: ...

    @abstractmethod
    def explanation(self, maps: Maps, at: Setting) -> str: ...


class _Ozone(MapKind):
    label = "Ozone"
    uses = ("year", "tau", "in_weather")
    hover = "`${value.toFixed(1)} ppb`"

    def raster(self, maps: Maps, at: Setting) -> np.ndarray:
        return maps.ozone(at.year, at.tau, at.in_weather)

    def scale(self, maps: Maps) -> Scale:
        low, high = maps.ozone_range()
        return Scale(low, high, _steps(_WARM, high - low), "ppb", "Cleaner", "More ozone")

    def title(self, maps: Maps, at: Setting) -> str:
        return f"Ozone in {_when(at)}, at τ = {tau_text(at.tau)}"

    def explanation(self, maps: Maps, at: Setting) -> str:
        if at.in_weather:
            return (
                f"The level that the {_metric(maps)} stayed under at {100 * at.tau:.3g}% of "
                f"the spots around each place, given the weather of {at.year}."
            )
        return (
            f"The level that a year’s {_metric(maps)} stays under {100 * at.tau:.3g}% of the time: "
            "on the trend, in any weather, at a spot with no monitor."
        )


class _Slope(MapKind):
    label = "Slope"
    uses = ("tau",)
    hover = "`${value < 0 ? '−' : '+'}${Math.abs(value).toFixed(2)} ppb per year`"

    def raster(self, maps: Maps, at: Setting) -> np.ndarray:
        return maps.slope(at.tau)

    def scale(self, maps: Maps) -> Scale:
        limit = maps.slope_limit()
        return Scale(-limit, limit, _diverging(limit), "ppb per year", "Falling", "Rising")

    def title(self, maps: Maps, at: Setting) -> str:
        first, last = maps.posterior.period
        return f"Change per year, {first:g}–{last:g}, at τ = {tau_text(at.tau)}"

    def explanation(self, maps: Maps, at: Setting) -> str:
        return (
            f"The straight-line trend of the {_metric(maps)}. Blue is improving and red is "
            "worsening. Click a place to see how sure its trend is."
        )


class _Threshold(MapKind):
    label = "Threshold"
    uses = ("year", "threshold", "in_weather")
    hover = "value < 0.005 ? 'τ < 0.01' : value >= 0.995 ? 'τ > 0.99' : `τ = ${value.toFixed(2)}`"

    def raster(self, maps: Maps, at: Setting) -> np.ndarray:
        return maps.threshold(at.year, at.threshold, at.in_weather)

    def scale(self, maps: Maps) -> Scale:
        palette = _steps(_COOL, 1)
        return Scale(0, 1, palette, "threshold quantile τ", "Mostly over", "Mostly under", False)

    def title(self, maps: Maps, at: Setting) -> str:
        return f"Chance of staying under {at.threshold:g} ppb in {_when(at)}"

    def explanation(self, maps: Maps, at: Setting) -> str:
        meaning = (
            f"The share of spots around each place where the {_metric(maps)} stayed at or under"
            if at.in_weather
            else f"The quantile τ at which the trend of the {_metric(maps)} reaches"
        )
        return f"{meaning} {at.threshold:g} ppb. Higher is better. {NOT_LEGAL}"


class _Uncertainty(MapKind):
    label = "Uncertainty"
    uses = ("year", "tau", "in_weather")
    hover = "`${value.toFixed(1)} ppb wide`"

    def raster(self, maps: Maps, at: Setting) -> np.ndarray:
        return maps.band_width(at.year, at.tau, at.in_weather)

    def scale(self, maps: Maps) -> Scale:
        widest = np.nanquantile(maps.band_width(maps.posterior.period[0], 0.9), 0.98)
        high = 4 * float(np.floor(widest / 4) + 1)
        return Scale(0, high, _steps(_GREY, high), "ppb", "Well known", "Barely known")

    def title(self, maps: Maps, at: Setting) -> str:
        return f"How unsure the ozone map is in {_when(at)}, at τ = {tau_text(at.tau)}"

    def explanation(self, maps: Maps, at: Setting) -> str:
        return "The width of the 90% credible band: wide where monitors are few or disagree."


def aqi_scale() -> Scale:
    """EPA's own colours, in steps of 1 ppb. Unlike the others, it is not colour-blind-safe."""
    palette = [category_of(ppb).colour for ppb in range(40, 120)]
    return Scale(40, 120, palette, "ppb, in AQI colours", "Good", "Very unhealthy")


def difference_scale(largest: float, view: str) -> Scale:
    """Centred on zero, and reaching the first round number at or past ``largest``."""
    limits = np.outer(10.0 ** np.arange(-1, 4), [1, 2, 3, 4, 5]).ravel()
    limit = round(float(min(limits[limits >= largest], default=largest)), 1)
    palette, unit = _diverging(limit), _DIFFERENCE_UNITS[view]
    if view == "threshold":  # Red stays the worse end.
        return Scale(-limit, limit, palette[::-1], unit, "More often over", "Less often", False)
    return Scale(-limit, limit, palette, unit, "Lower", "Higher")


def difference_hover(view: str) -> str:
    size = f"Math.abs(value).toFixed({2 if view in ('slope', 'threshold') else 1})"
    return f"`${{value < 0 ? '−' : '+'}}${{{size}}} {_DIFFERENCE_UNITS[view]}`"


def tau_text(tau: float) -> str:
    return f"{tau:.2f}" if round(tau, 2) == round(tau, 9) else f"{tau:g}"


def _diverging(limit: float) -> list[str]:
    middle = len(_BLUE_RED) // 2
    return _steps(_BLUE_RED[:middle], limit, 10) + _steps(_BLUE_RED[middle:], limit, 10)


def _steps(ramp: list[str], span: float, most: int = 24) -> list[str]:
    """Colours for bands of a round width, whose edges then read as contour lines."""
    widths = np.outer(10.0 ** np.arange(-2, 3), [1, 2, 2.5, 5]).ravel()
    counts = np.round(span / widths, 6)
    fitting = counts[(counts % 1 == 0) & (counts <= most) & (counts >= 4)]
    count = int(max(fitting, default=most))
    return [ramp[int((band + 0.5) / count * len(ramp))] for band in range(count)]


def _when(at: Setting) -> str:
    return f"{at.year}’s weather" if at.in_weather else str(at.year)


def _metric(maps: Maps) -> str:
    return METRICS[maps.posterior.metric].label


MAP_KINDS: dict[str, MapKind] = {
    "ozone": _Ozone(),
    "slope": _Slope(),
    "threshold": _Threshold(),
    "uncertainty": _Uncertainty(),
}
