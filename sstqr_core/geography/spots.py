"""The spots that can be selected: monitors, named places and bare points."""

from dataclasses import dataclass

import numpy as np

from sstqr_core.geography.region import Region


@dataclass(frozen=True)
class Spot:
    lon: float
    lat: float
    name: str = "Selected point"
    site: str | None = None

    @property
    def coordinates(self) -> str:
        north, east = "NS"[self.lat < 0], "EW"[self.lon < 0]
        return f"{abs(self.lat):.2f}° {north}, {abs(self.lon):.2f}° {east}"


class Spots:
    """Spots with their positions on a region's map, in metres."""

    def __init__(self, spots: list[Spot], region: Region) -> None:
        self.all = spots
        self._region = region
        lon, lat = np.reshape([(spot.lon, spot.lat) for spot in spots], (-1, 2)).T
        self.xy = np.column_stack(region.projection.forward(lon, lat))

    def nearest(self, x: float, y: float) -> tuple[float, Spot | None]:
        """The distance to the nearest spot, and that spot."""
        if not self.all:
            return np.inf, None
        distances = np.hypot(*(self.xy - (x, y)).T)
        return distances.min(), self.all[distances.argmin()]

    def thinned(self, dx: float, dy: float, most: int | None = None) -> "Spots":
        """Without those that lie within ``dx`` and ``dy`` of an earlier one."""
        kept: list[int] = []
        for index, xy in enumerate(self.xy):
            if not (np.abs(self.xy[kept] - xy) < (dx, dy)).all(axis=1).any():
                kept.append(index)
        return Spots([self.all[index] for index in kept[:most]], self._region)
