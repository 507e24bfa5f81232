"""Private. Projections, outlines, study regions and named places."""

from sstqr_core.geography.features import borders, places
from sstqr_core.geography.named import find_region, outline_in, regions_within
from sstqr_core.geography.projection import Projection
from sstqr_core.geography.region import Region

__all__ = [
    "Projection",
    "Region",
    "borders",
    "find_region",
    "outline_in",
    "places",
    "regions_within",
]
