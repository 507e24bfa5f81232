"""The mean change of the τ-quantile in a year, over a window of years."""

from collections.abc import Callable

import numpy as np

from sstqr_core.models.time import TimeBasis
from sstqr_core.posterior.maps.differences import Evidence
from sstqr_core.posterior.maps.findings import Finding, Trend
from sstqr_core.posterior.maps.kind import Column, MapSetting, Quantity
from sstqr_core.posterior.maps.limits import limits_of
from sstqr_core.posterior.maps.rasters import Maps
from sstqr_core.posterior.maps.scale import NumberFormat, Scale, diverging
from sstqr_core.posterior.questions.bands import SURE, Bands
from sstqr_core.posterior.questions.draws import LocalDraws


class SlopeMap(Quantity):
    name = column = "slope"
    position = 1
    uses = ("since", "year", "tau")
    units = "ppb year-1"
    number = NumberFormat(2, signed=True)
    hover_unit = "ppb per year"
    difference_unit = "ppb per year difference"
    is_rate = is_linear = True
    mask_style = "hatched"

    title = "Change per year, {window}, {on} {kind}, τ = {tau}"
    subject = "Change per year"
    reading_label = "Slope, {window}"
    reading_label_in_weather = "Trend, {window}"
    explanation = (
        "The mean change a year in the trend of the {metric}, over {window}. "
        "Blue is a fall, which is better, and red a rise."
    )
    explanation_of_days = (
        "The mean change a year in ozone on that kind of day of {season}, over {window}. "
        "Blue is a fall, which is better, and red a rise."
    )

    def values(self, maps: Maps, at: MapSetting) -> np.ndarray:
        since, until = at.window(maps.draws.time)
        return maps.slope(at.tau, until, since)

    def draws(self, local: LocalDraws, at: MapSetting) -> np.ndarray:
        return local.slope(at.tau, *at.window(local.draws.time))

    def time_weights(self, time: TimeBasis, at: MapSetting) -> np.ndarray:
        return time.slope_weights(*at.window(time))

    def scale(self, maps: Maps) -> Scale:
        limits = limits_of(maps)
        return diverging(
            limits.steepest if limits else _steepest(maps), "ppb per year", "Fell", "Rose"
        )

    def evidence(self, maps: Maps, at: MapSetting) -> Evidence:
        weights = self.time_weights(maps.draws.time, at)
        deviation = maps.deviation(weights, at.tau)
        return Evidence(maps, at.tau, self.values(maps, at), deviation, weights)

    def companions(self, maps: Maps, at: MapSetting) -> dict[str, Column]:
        meaning = "Probability that the slope is negative"
        return {"decline_probability": Column(_decline(maps, at), "1", meaning)}

    def mask(self, maps: Maps, at: MapSetting) -> np.ndarray:
        return np.heaviside(SURE - 0.5 - abs(_decline(maps, at) - 0.5), 0)

    def mask_caption(self, maps: Maps) -> str:
        return "Hatched: unsure whether it rose or fell."

    def finding_over(
        self, area: LocalDraws, cells: Callable[[], np.ndarray], at: MapSetting
    ) -> Finding:
        return Trend(Bands.of(self.draws(area, at)))


def _steepest(maps: Maps) -> float:
    """A round number that is enough for the steepest ten years."""
    time = maps.draws.time
    windows = np.unique(time.window(np.arange(time.first, time.last + 1)), axis=1)
    levels = maps.mean_anchors() @ maps.weights(np.array([0.05, 0.5, 0.95])).T
    slopes = np.tensordot(time.slope_weights(*windows), levels, (1, 1))
    largest = max(float(np.quantile(np.abs(slopes), 0.99, axis=(1, 2)).max()), 0.1)
    step = 0.5 if largest > 1 else 0.1
    return round(step * float(np.ceil(largest / step)), 1)


def _decline(maps: Maps, at: MapSetting) -> np.ndarray:
    since, until = at.window(maps.draws.time)
    return maps.decline_probability(at.tau, until, since)


KIND = SlopeMap()
