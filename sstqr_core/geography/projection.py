"""Equal-area projections, in metres."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pyproj
import shapely
from numpy.typing import ArrayLike


@cache
def _transformer(proj4: str) -> pyproj.Transformer:
    plane = pyproj.CRS(proj4)
    return pyproj.Transformer.from_crs(plane.geodetic_crs, plane, always_xy=True)


@dataclass(frozen=True)
class Projection:
    proj4: str

    @classmethod
    def centred_on(cls, lon: float, lat: float) -> "Projection":
        return cls(f"+proj=laea +lon_0={lon:.2f} +lat_0={lat:.2f} +ellps=GRS80 +units=m")

    @property
    def parameters(self) -> dict[str, str | float]:
        terms = dict(term.lstrip("+").split("=") for term in self.proj4.split())
        return {key: text if text[0].isalpha() else float(text) for key, text in terms.items()}

    def forward(self, lon: ArrayLike, lat: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        return self._transform(lon, lat, "FORWARD")

    def inverse(self, x: ArrayLike, y: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        return self._transform(x, y, "INVERSE")

    def points(self, lon: ArrayLike, lat: ArrayLike) -> np.ndarray:
        """Projected positions, shaped (point, 2)."""
        return np.column_stack(self.forward(np.ravel(lon), np.ravel(lat)))

    def project(self, geometry: shapely.Geometry) -> shapely.Geometry:
        return shapely.transform(geometry, lambda ring: self.points(ring[:, 0], ring[:, 1]))

    def _transform(self, a: ArrayLike, b: ArrayLike, way: str) -> tuple[np.ndarray, np.ndarray]:
        a, b = np.broadcast_arrays(np.asarray(a, float), np.asarray(b, float))
        # pyproj mistakes an array of one element for a number, so it is given two more.
        padded = (np.append(a, [0, 0]), np.append(b, [0, 0]))
        first, second = _transformer(self.proj4).transform(*padded, direction=way)
        return first[:-2].reshape(a.shape), second[:-2].reshape(a.shape)


US_ALBERS = Projection(
    "+proj=aea +lon_0=-96 +lat_0=23 +lat_1=29.5 +lat_2=45.5 +ellps=GRS80 +units=m"
)
"""The plane of EPSG:5070."""
