"""The width of the ozone map's 90% credible band."""

from collections.abc import Callable

import numpy as np

from sstqr_core.posterior.maps.findings import BandWidths, Finding
from sstqr_core.posterior.maps.kind import MapKind, MapSetting
from sstqr_core.posterior.maps.limits import limits_of
from sstqr_core.posterior.maps.rasters import Maps
from sstqr_core.posterior.maps.scale import NumberFormat, Scale, round_steps
from sstqr_core.posterior.questions.draws import LocalDraws


class UncertaintyMap(MapKind):
    name = "uncertainty"
    position = 3
    uses = ("year", "tau", "weather")
    column, units = "band_width", "ppb"
    number = NumberFormat(1)
    hover_unit = "ppb wide"
    difference_unit = "ppb difference in width"
    needs_bands = True
    mask_style = ""

    title = "How unsure ozone is {which}, τ = {tau}"
    subject = "Uncertainty"
    explanation = "The width of the 90% credible band: wide where monitors are few or disagree."

    def values(self, maps: Maps, at: MapSetting) -> np.ndarray:
        return maps.band_width(at.year, at.tau, at.weather)

    def scale(self, maps: Maps) -> Scale:
        if limits := limits_of(maps):
            high = limits.widest_band
        else:
            widest = np.nanquantile(maps.band_width(maps.draws.period[0], 0.9), 0.98)
            high = 4 * float(np.floor(widest / 4) + 1)
        return Scale(0, high, "grey", round_steps(high), "ppb wide", "Well known", "Barely known")

    def finding_over(
        self, area: LocalDraws, cells: Callable[[], np.ndarray], at: MapSetting
    ) -> Finding:
        return BandWidths(*np.quantile(cells(), [0.5, 0.9]))


KIND = UncertaintyMap()
