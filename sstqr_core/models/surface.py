"""The one thing that a posterior asks of its model."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from sstqr_core.models.curves import CurveBasis


@dataclass(frozen=True)
class History:
    """What the monitors at the points asked about measured in the fitted years, row by row."""

    point: np.ndarray
    year: np.ndarray
    """Whole years."""
    value: np.ndarray
    seeds: np.ndarray
    """By point, so that a monitor's draws do not depend on what else is asked."""
    days: Sequence[np.ndarray] = ()
    """For a metric of days, those of each row."""


@dataclass(frozen=True)
class Reading:
    """What is taken as known, and so is not among the things that τ ranges over."""

    year: int | None = None
    """The year whose weather is known."""
    history: History | None = None
    """Given where each point is a monitor, whose own offset is then known."""
    anchors: slice | np.ndarray = field(default_factory=lambda: slice(None))
    """Those that are wanted. A straight trend is always asked for both."""
    shares_siting: bool = False
    """Draw one local siting for all points. Each point's own spread is the same, and smoother."""


TREND = Reading()
DRAWS_AT_ONCE = 100_000
"""Points times draws in one evaluation, which keeps its arrays small."""


class Surface(ABC):
    """Quantile curves anywhere, at each anchor of a `TimeBasis`."""

    curve: CurveBasis
    has_readings = False
    """Whether it knows weather and monitors. If not, it is only ever asked for the trend."""

    @abstractmethod
    def anchors(self, xy: np.ndarray, reading: Reading = TREND) -> np.ndarray:
        """Increasing curve coefficients in ppb, shaped (point, draw, anchor, coefficient).

        ``xy`` is (point, 2) in projected metres, and may lie somewhat outside the region.
        Draws run chain by chain.
        """

    @abstractmethod
    def mean_anchors(self, xy: np.ndarray, reading: Reading = TREND) -> np.ndarray:
        """The posterior mean of `anchors`, away from monitors, for a whole map at once."""
