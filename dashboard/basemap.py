"""What a region's map shows whatever the sliders say, projected once."""

import numpy as np
import shapely

from dashboard.spots import Spot, Spots
from sstqr_core.geography import Region, borders, places

_MOST_PLACES = 400
_MOST_LABELS = 20


class Basemap:
    def __init__(self, region: Region) -> None:
        left, bottom, right, top = region.outline.bounds
        # About one pixel of the whole map on a laptop.
        pixel = max((right - left) / 950, (top - bottom) / 560)
        lines = {**borders(region), "edge": region.outline.boundary}
        self.lines = {name: _one_path(line.simplify(pixel / 6)) for name, line in lines.items()}
        frame = region.outline.envelope.buffer(20 * pixel, join_style="mitre")
        self.surround = frame.difference(region.outline.simplify(pixel / 6))
        """Painted over the raster, to trim its square cells to the outline."""

        towns = [
            Spot(town.lon, town.lat, f"{town.name}, {town.state}")
            for town in places(region).head(_MOST_PLACES).itertuples()
        ]
        self.places = Spots(towns, region).thinned(30 * pixel, 30 * pixel)
        self.labelled = self.places.thinned(100 * pixel, 45 * pixel, most=_MOST_LABELS)


def _one_path(lines: shapely.Geometry) -> np.ndarray:
    """Points (x, y) with NaN between the lines: one path draws far faster than thousands."""
    gap = np.full((1, 2), np.nan)
    parts = [part for line in shapely.get_parts(lines) for part in (line.coords, gap) if len(part)]
    return np.vstack(parts) if parts else np.empty((0, 2))
