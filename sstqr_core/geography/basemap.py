"""What a region's map shows whatever the sliders say, projected once."""

import numpy as np
import shapely

from sstqr_core.geography.features import borders, places
from sstqr_core.geography.region import Region
from sstqr_core.geography.spots import Spot, Spots

_MOST_PLACES = 400


class Basemap:
    def __init__(self, region: Region) -> None:
        self.region = region
        left, bottom, right, top = region.outline.bounds
        # About one pixel of the whole map on a laptop.
        pixel = max((right - left) / 950, (top - bottom) / 560)
        lines = {**borders(region), "edge": region.outline.boundary}
        self.lines = {name: _one_path(line.simplify(pixel / 6)) for name, line in lines.items()}
        self.frame = region.outline.envelope.buffer(20 * pixel, join_style="mitre")
        self.outline = region.outline.simplify(pixel / 6)

        towns = [
            Spot(town.lon, town.lat, f"{town.name}, {town.state}")
            for town in places(region).head(_MOST_PLACES).itertuples()
        ]
        self.places = Spots(towns, region).thinned(30 * pixel, 30 * pixel)

    def towns_in(self, area: shapely.Geometry, gap: tuple[float, float], most: int) -> Spots:
        """The largest in a projected ``area`` whose names have room: ``gap`` metres each way."""
        towns = places(self.region)
        x, y = self.region.projection.forward(towns.lon, towns.lat)
        inside = towns[shapely.contains_xy(area, x, y)].head(_MOST_PLACES // 2)
        spots = [Spot(town.lon, town.lat, town.name) for town in inside.itertuples()]
        return Spots(spots, self.region).thinned(*gap, most)


def _one_path(lines: shapely.Geometry) -> np.ndarray:
    """Points (x, y) with NaN between the lines: one path draws far faster than thousands."""
    gap = np.full((1, 2), np.nan)
    parts = [part for line in shapely.get_parts(lines) for part in (line.coords, gap) if len(part)]
    return np.vstack(parts) if parts else np.empty((0, 2))
