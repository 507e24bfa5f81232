"""The threshold quantile: the chance that a year's ozone is at or below a level."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sstqr_core.posterior.maps.differences import Evidence
from sstqr_core.posterior.maps.findings import Finding, LandUnder
from sstqr_core.posterior.maps.kind import NOT_LEGAL, MapSetting, Quantity
from sstqr_core.posterior.maps.kinds.ozone import KIND as OZONE
from sstqr_core.posterior.maps.rasters import Maps
from sstqr_core.posterior.maps.scale import NumberFormat, Scale, diverging, round_steps
from sstqr_core.posterior.questions.draws import LocalDraws


class ThresholdMap(Quantity):
    name = "threshold"
    position = 2
    uses = ("year", "threshold", "weather")
    column, units = "threshold_tau", "1"
    number = NumberFormat(2, is_probability=True)
    hover_unit = reading_unit = ""
    difference_unit = "difference in chance"
    largest_difference = 1
    inverts_curve = True

    title = "Chance of staying under {threshold} ppb in {when}"
    subject = "Chance of staying under {threshold} ppb"
    reading_label = "Chance ≤ {threshold} ppb"
    footnote = f"Higher is better. {NOT_LEGAL}"
    explanation = (
        "The chance that a year’s {metric} stays at or under {threshold} ppb, in any weather: "
        "the quantile τ at which the trend reaches that level."
    )
    explanation_in_weather = (
        "The share of spots around each place where the {metric} stayed at or under "
        "{threshold} ppb."
    )

    def values(self, maps: Maps, at: MapSetting) -> np.ndarray:
        return maps.threshold(at.year, at.threshold, at.weather)

    def draws(self, local: LocalDraws, at: MapSetting) -> np.ndarray:
        return local.threshold_quantile(at.year, at.threshold, at.weather)

    def scale(self, maps: Maps) -> Scale:
        words = "Chance (quantile τ)", "Mostly over", "Mostly under"
        return Scale(0, 1, "cool", round_steps(1), *words, open_ended=False, is_percent=True)

    def evidence(self, maps: Maps, at: MapSetting) -> Evidence | None:
        """A chance moves with the level, so a typical year's ozone stands in for it."""
        return OZONE.evidence(maps, replace(at, tau=0.5))

    def difference_scale(self, largest: float) -> Scale:
        scale = diverging(largest, self.difference_unit, "More often over", "Less often")
        # Red stays the worse end.
        return replace(scale, ramp="red to blue", open_ended=False, is_percent=True)

    def finding_over(
        self, area: LocalDraws, cells: Callable[[], np.ndarray], at: MapSetting
    ) -> Finding:
        return LandUnder(float(np.mean(cells() > 0.5)))


KIND = ThresholdMap()
