"""The ends of each metric's colour scales, which no period or region changes."""

from typing import NamedTuple

from sstqr_core.posterior.maps.rasters import Maps


class Limits(NamedTuple):
    """In ppb, and ppb a year."""

    lowest: float
    highest: float
    steepest: float
    widest_band: float


_BY_METRIC = {
    "8h-4th": Limits(40, 110, 2, 24),
    "1h-4th": Limits(50, 140, 2, 32),
    "8h-mean": Limits(24, 64, 1, 16),
    "1h-mean": Limits(28, 68, 1, 16),
    "8h-day": Limits(20, 100, 2, 24),
    "1h-day": Limits(20, 120, 2, 32),
}


def limits_of(maps: Maps) -> Limits | None:
    """None for a map that would be nearly all of one end's colour, as a simulation's can be."""
    limits, (low, high) = _BY_METRIC[maps.draws.metric.name], maps.ozone_range()
    return limits if high > limits.lowest and low < limits.highest else None
