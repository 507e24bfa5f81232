"""The τ-quantile of a year's ozone."""

from collections.abc import Callable

import numpy as np

from sstqr_core.posterior.maps.differences import Evidence
from sstqr_core.posterior.maps.findings import Finding, LevelAndTrend
from sstqr_core.posterior.maps.kind import Column, MapSetting, Quantity
from sstqr_core.posterior.maps.limits import limits_of
from sstqr_core.posterior.maps.rasters import HALF_BAND, Maps
from sstqr_core.posterior.maps.scale import NumberFormat, Scale, round_steps
from sstqr_core.posterior.questions.bands import Bands
from sstqr_core.posterior.questions.draws import LocalDraws


class OzoneMap(Quantity):
    name = column = "ozone"
    position = 0
    uses = ("year", "tau", "weather")
    units = hover_unit = "ppb"
    number = NumberFormat(1)
    difference_unit = "ppb difference"
    is_concentration = is_linear = True

    title = "Ozone {which}, τ = {tau}"
    subject = "Ozone"
    reading_label = "Around {year}"
    reading_label_in_weather = "In {year}"
    explanation = (
        "The level that a year’s {metric} stays under {percent} of the time: "
        "on the trend, in any weather, at a spot with no monitor."
    )
    explanation_in_weather = (
        "The level that the {metric} stayed under at {percent} of "
        "the spots around each place, given the weather of {year}."
    )
    explanation_of_days = (
        "The level that {metric} stays under on {percent} of the days of {season}, in {when}."
    )

    def values(self, maps: Maps, at: MapSetting) -> np.ndarray:
        return maps.ozone(at.year, at.tau, at.weather)

    def draws(self, local: LocalDraws, at: MapSetting) -> np.ndarray:
        return local.quantile(at.year, at.tau, at.weather)

    def scale(self, maps: Maps) -> Scale:
        limits = limits_of(maps)
        low, high, *_ = limits or maps.ozone_range()
        standard = maps.draws.metric.standard if limits else None
        ends = "Cleaner", "More ozone"
        return Scale(low, high, "warm", round_steps(high - low), "ppb", *ends, standard=standard)

    def evidence(self, maps: Maps, at: MapSetting) -> Evidence:
        deviation = maps.band_width(at.year, at.tau, at.weather) / (2 * HALF_BAND)
        weights = None if at.weather else self.time_weights(maps.draws.time, at)
        return Evidence(maps, at.tau, self.values(maps, at), deviation, weights)

    def companions(self, maps: Maps, at: MapSetting) -> dict[str, Column]:
        width = maps.band_width(at.year, at.tau, at.weather)
        return {"band_width": Column(width, "ppb", "Width of the 90% credible band")}

    def finding_over(
        self, area: LocalDraws, cells: Callable[[], np.ndarray], at: MapSetting
    ) -> Finding:
        slope = area.slope(at.tau, *at.window(area.draws.time))
        return LevelAndTrend(Bands.of(self.draws(area, at)), Bands.of(slope))


KIND = OzoneMap()
