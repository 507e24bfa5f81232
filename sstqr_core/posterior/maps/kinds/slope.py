"""The change of the τ-quantile in a year."""

from collections.abc import Callable

import numpy as np

from sstqr_core.models.time import TimeBasis
from sstqr_core.posterior.maps.findings import Finding, Trend
from sstqr_core.posterior.maps.kind import Column, MapSetting, Quantity
from sstqr_core.posterior.maps.rasters import Maps
from sstqr_core.posterior.maps.scale import NumberFormat, Scale, diverging
from sstqr_core.posterior.questions.bands import SURE, Bands
from sstqr_core.posterior.questions.draws import LocalDraws


class SlopeMap(Quantity):
    name = column = "slope"
    position = 1
    uses = ("tau",)
    units = "ppb year-1"
    number = NumberFormat(2, signed=True)
    hover_unit = "ppb per year"
    difference_unit = "ppb per year difference"
    is_rate = is_linear = True
    mask_style = "hatched"

    title = "Change per year, {period}, at τ = {tau}"
    subject = "Change per year"
    reading_label = "Slope per year"
    reading_label_in_weather = "Trend per year"
    explanation = "The straight-line trend of the {metric}. Blue is improving and red is worsening."

    def values(self, maps: Maps, at: MapSetting) -> np.ndarray:
        return maps.slope(at.tau)

    def draws(self, local: LocalDraws, at: MapSetting) -> np.ndarray:
        return local.slope(at.tau)

    def time_weights(self, time: TimeBasis, year: float) -> np.ndarray:
        return time.slope_weights

    def scale(self, maps: Maps) -> Scale:
        slopes = np.abs([maps.slope(tau) for tau in (0.05, 0.5, 0.95)])
        largest = max(float(np.nanquantile(slopes, 0.99)), 0.1)
        step = 0.5 if largest > 1 else 0.1
        limit = round(step * float(np.ceil(largest / step)), 1)
        return diverging(limit, "ppb per year", "Falling", "Rising")

    def companions(self, maps: Maps, at: MapSetting) -> dict[str, Column]:
        meaning = "Probability that the slope is negative"
        return {"decline_probability": Column(maps.decline_probability(at.tau), "1", meaning)}

    def mask(self, maps: Maps, at: MapSetting) -> np.ndarray:
        return np.heaviside(SURE - 0.5 - abs(maps.decline_probability(at.tau) - 0.5), 0)

    def mask_caption(self, maps: Maps) -> str:
        return "Hatched: unsure whether it is rising or falling."

    def finding_over(
        self, area: LocalDraws, cells: Callable[[], np.ndarray], at: MapSetting
    ) -> Finding:
        return Trend(Bands.of(area.slope(at.tau)))


KIND = SlopeMap()
