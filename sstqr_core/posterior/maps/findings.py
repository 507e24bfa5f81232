"""What a map says of an area, as numbers. Whoever shows them puts them into words."""

from dataclasses import dataclass

from sstqr_core.posterior.questions.bands import Bands


@dataclass(frozen=True)
class LevelAndTrend:
    level: Bands
    slope: Bands


@dataclass(frozen=True)
class Trend:
    slope: Bands


@dataclass(frozen=True)
class LandUnder:
    """The share of the land that is more likely than not to stay at or under the threshold."""

    share: float


@dataclass(frozen=True)
class BandWidths:
    """Of the 90% band, in ppb: the median over the land, and what a tenth of the land exceeds."""

    median: float
    widest_tenth: float


@dataclass(frozen=True)
class DaysAbove:
    """Of the best estimates: the median over the land, and what a tenth of the land exceeds."""

    median: float
    highest_tenth: float


Finding = LevelAndTrend | Trend | LandUnder | BandWidths | DaysAbove
