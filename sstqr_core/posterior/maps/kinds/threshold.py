"""The threshold quantile: the share of years, or of days, with ozone at or below a level."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sstqr_core.observations import Metric
from sstqr_core.posterior.maps.differences import Evidence
from sstqr_core.posterior.maps.findings import DaysAbove, Finding, LandUnder
from sstqr_core.posterior.maps.kind import NOT_LEGAL, Column, MapSetting, Quantity
from sstqr_core.posterior.maps.kinds.ozone import KIND as OZONE
from sstqr_core.posterior.maps.rasters import Maps
from sstqr_core.posterior.maps.scale import NumberFormat, Scale, diverging, round_steps
from sstqr_core.posterior.questions.draws import Draws, LocalDraws

_MOST_DAYS_COLOURED = 40


class ThresholdMap(Quantity):
    name = "threshold"
    position = 2
    uses = ("year", "threshold", "weather")
    column, units = "threshold_tau", "1"
    number = NumberFormat(2, is_probability=True)
    hover_unit = reading_unit = ""
    difference_unit = "difference in chance"
    largest_difference = 1.0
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

    def for_metric(self, metric: Metric) -> "ThresholdMap":
        return _OF_DAYS if metric.is_daily else KIND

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


class DaysAboveMap(ThresholdMap):
    """The same quantile, as people count it."""

    column, units = "days_above", "day"
    number = NumberFormat(1)
    hover_unit = reading_unit = "days"
    difference_unit = "days difference"
    largest_difference = _MOST_DAYS_COLOURED / 2

    title = "Days above {threshold} ppb, {season}, in {when}"
    subject = "Days above {threshold} ppb"
    reading_label = "Above {threshold} ppb"
    footnote = f"Fewer is better. {NOT_LEGAL}"
    explanation_of_days = (
        "The days of {season} with ozone above {threshold} ppb, counted in whole ppb as EPA does."
    )

    def values(self, maps: Maps, at: MapSetting) -> np.ndarray:
        return maps.draws.days_above(super().values(maps, at))

    def draws(self, local: LocalDraws, at: MapSetting) -> np.ndarray:
        return local.days_above(at.year, at.threshold, at.weather)

    def scale(self, maps: Maps) -> Scale:
        words = "days a season", "Fewer", "More"
        return Scale(0, _MOST_DAYS_COLOURED, "warm", round_steps(_MOST_DAYS_COLOURED), *words)

    def companions(self, maps: Maps, at: MapSetting) -> dict[str, Column]:
        share = super().values(maps, at)
        return {ThresholdMap.column: Column(share, "1", _share_title(maps.draws, at))}

    def bounded(self, draws: Draws, at: MapSetting, summary: np.ndarray) -> dict[str, Column]:
        """As in `predict`: the ``value`` is the quantile, and the days stand beside it."""
        assert draws.season
        shares = KIND.bounded(draws, at, 1 - summary[[0, 2, 1]] / draws.season.days)
        shares["value"] = Column(shares["value"].values, KIND.units, _share_title(draws, at))
        days = super().bounded(draws, at, draws.day_bounds(summary, at.weather))
        names = self.column, f"{self.column}_lower", f"{self.column}_upper"
        return shares | dict(zip(names, days.values(), strict=True))

    def evidence(self, maps: Maps, at: MapSetting) -> Evidence | None:
        """The count moves with the worst days, so their ozone stands in for it."""
        return OZONE.evidence(maps, replace(at, tau=0.95))

    def difference_scale(self, largest: float) -> Scale:
        return diverging(largest, self.difference_unit, "Fewer", "More")

    def finding_over(
        self, area: LocalDraws, cells: Callable[[], np.ndarray], at: MapSetting
    ) -> Finding:
        return DaysAbove(*np.quantile(cells(), [0.5, 0.9]))


def _share_title(draws: Draws, at: MapSetting) -> str:
    return "Share of days at or under {threshold} ppb in {when}".format(**at.words(draws))


KIND, _OF_DAYS = ThresholdMap(), DaysAboveMap()
