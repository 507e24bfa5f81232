"""The study region when none is named: a box around the monitors."""

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from sstqr_core.errors import SSTQRError
from sstqr_core.geography.atlas import OUTLYING_STATES, US_CODE, outlines
from sstqr_core.geography.features import visible
from sstqr_core.geography.named import find_region
from sstqr_core.geography.projection import US_ALBERS, Projection
from sstqr_core.geography.region import EDGE_TOLERANCE, Region

_EARTH_RADIUS = 6_371_000
_WIDEST_GAP = 1_000_000
_LARGEST_OUTLIER_SHARE = 0.2
_FURTHEST_FROM_CENTRE = np.radians(60)
_MARGIN_SHARE = 0.05
_SMALLEST_MARGIN = 20_000
_NATIONAL_WIDTH = 2_500_000


def _on_unit_sphere(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    lon, lat = np.radians(lon), np.radians(lat)
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def far_outliers(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """Monitors in small groups that a gap of 1,000 km cuts off from the rest, as in Hawaii."""
    # Snapping to 50 km keeps the number of pairs small however dense the network is.
    snapped = np.round(_on_unit_sphere(lon, lat) * _EARTH_RADIUS / 50_000) * 50_000
    cells, cell_of = np.unique(snapped, axis=0, return_inverse=True)
    pairs = KDTree(cells).query_pairs(_WIDEST_GAP, output_type="ndarray")
    links = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(cells),) * 2)
    group = connected_components(links, directed=False)[1][cell_of.ravel()]
    sizes = np.bincount(group)
    outlying = sizes[group] < _LARGEST_OUTLIER_SHARE * sizes.max()
    return outlying & (outlying.mean() < _LARGEST_OUTLIER_SHARE)


def box_around(lon: np.ndarray, lat: np.ndarray) -> Region:
    projection = _projection_for(lon, lat)
    xy = projection.points(lon, lat)
    margin = max(_MARGIN_SHARE * np.ptp(xy, axis=0).max(), _SMALLEST_MARGIN)
    extent = shapely.box(*(xy.min(axis=0) - margin), *(xy.max(axis=0) + margin))
    return Region("box", "Around the monitors", projection, extent, _land(projection, extent, xy))


def _projection_for(lon: np.ndarray, lat: np.ndarray) -> Projection:
    directions = _on_unit_sphere(lon, lat)
    centre = (directions.min(axis=0) + directions.max(axis=0)) / 2
    if (directions @ centre).min() <= np.cos(_FURTHEST_FROM_CENTRE) * np.linalg.norm(centre):
        raise SSTQRError(
            "The monitors are spread over more of the globe than one flat map can hold. "
            "Check their coordinates, or fit one continent at a time."
        )
    in_us = find_region("conus").contains(lon, lat).mean() > 0.95
    if in_us and np.ptp(US_ALBERS.forward(lon, lat)[0]) > _NATIONAL_WIDTH:
        return US_ALBERS
    east, north = np.arctan2(centre[1], centre[0]), np.arctan2(centre[2], np.hypot(*centre[:2]))
    return Projection.centred_on(np.degrees(east), np.degrees(north))


def _land(projection: Projection, extent: shapely.Geometry, xy: np.ndarray) -> shapely.Geometry:
    """The countries that have monitors, cut to the box; the whole box for a network at sea."""
    states, countries = outlines("states"), outlines("countries")
    outlying = states.code.isin(OUTLYING_STATES)
    contiguous = shapely.union_all(states.outline[~outlying].to_numpy())
    candidates = [contiguous, *states.outline[outlying]]
    candidates += list(countries.outline[countries.code != US_CODE])
    shapes = visible(candidates, projection, extent)
    points = shapely.points(xy)
    monitor, country = shapely.STRtree(shapes).query_nearest(points, EDGE_TOLERANCE)
    if len(np.unique(monitor)) < 0.9 * len(points):
        return extent
    monitored = []
    for index in np.unique(country):
        # A few monitors on a border do not vouch for the whole of the country across it.
        interior = shapes[index].buffer(-EDGE_TOLERANCE, quad_segs=2)
        is_inland = interior.is_empty or shapely.contains_xy(interior, *xy.T).any()
        if is_inland or np.mean(country == index) > 0.02:
            monitored.append(shapes[index])
    return shapely.union_all(monitored).intersection(extent)
