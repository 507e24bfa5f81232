"""The calibrated model for the days of a season. ``docs/days.md`` gives the method.

Each monitor-season becomes one quantile curve, and the curves a few scores. The yearly model
smooths each score, so the cost grows with monitor-years and days need not be independent.
"""

from sstqr_core.models.days.estimation import estimate
from sstqr_core.models.days.surface import load_surface

__all__ = ["estimate", "load_surface"]
