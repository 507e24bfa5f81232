"""Private. Projections, outlines, study regions and named places."""

from sstqr_core.geography.features import borders, places
from sstqr_core.geography.named import find_region
from sstqr_core.geography.projection import Projection
from sstqr_core.geography.region import Region

__all__ = ["Projection", "Region", "borders", "find_region", "places"]
