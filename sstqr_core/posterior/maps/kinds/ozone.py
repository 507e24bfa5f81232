"""The τ-quantile of a year's ozone."""

from collections.abc import Callable

import numpy as np

from sstqr_core.posterior.maps.findings import Finding
from sstqr_core.posterior.maps.kind import Column, MapSetting, Quantity
from sstqr_core.posterior.maps.rasters import Maps
from sstqr_core.posterior.maps.scale import NumberFormat, Scale, round_steps
from sstqr_core.posterior.questions.draws import LocalDraws


class OzoneMap(Quantity):
    name = column = "ozone"
    position = 0
    uses = ("year", "tau", "weather")
    units = hover_unit = "ppb"
    number = NumberFormat(1)
    difference_unit = "ppb difference"
    is_concentration = is_linear = True

    title = "Ozone in {when}, at τ = {tau}"
    subject = "Ozone"
    reading_label = "Ozone in {year}"
    explanation = (
        "The level that a year’s {metric} stays under {percent} of the time: "
        "on the trend, in any weather, at a spot with no monitor."
    )
    explanation_in_weather = (
        "The level that the {metric} stayed under at {percent} of "
        "the spots around each place, given the weather of {year}."
    )

    def values(self, maps: Maps, at: MapSetting) -> np.ndarray:
        return maps.ozone(at.year, at.tau, at.weather)

    def draws(self, local: LocalDraws, at: MapSetting) -> np.ndarray:
        return local.quantile(at.year, at.tau, at.weather)

    def scale(self, maps: Maps) -> Scale:
        low, high = maps.ozone_range()
        return Scale(low, high, "warm", round_steps(high - low), "ppb", "Cleaner", "More ozone")

    def companions(self, maps: Maps, at: MapSetting) -> dict[str, Column]:
        width = maps.band_width(at.year, at.tau, at.weather)
        return {"band_width": Column(width, "ppb", "Width of the 90% credible band")}

    def finding_over(
        self, area: LocalDraws, cells: Callable[[], np.ndarray], at: MapSetting
    ) -> Finding:
        return self.finding_at(area, at)


KIND = OzoneMap()
