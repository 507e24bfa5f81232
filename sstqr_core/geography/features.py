"""Lines and names that help a reader find their way on a map."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import shapely

from sstqr_core.geography.atlas import US_CODE, all_places, outlines
from sstqr_core.geography.projection import Projection
from sstqr_core.geography.region import Region

_WIDEST_WITH_COUNTIES = 1_400_000


def visible(
    shapes: Iterable[shapely.Geometry], projection: Projection, extent: shapely.Geometry
) -> list[shapely.Geometry]:
    """Those of ``shapes`` that reach into ``extent``, projected."""
    left, bottom, right, top = extent.bounds
    mesh = np.meshgrid(np.linspace(left, right, 20), np.linspace(bottom, top, 20))
    lon, lat = projection.inverse(*mesh)
    # Cutting first leaves out the far side of the globe, which projects inside out.
    window = shapely.box(lon.min() - 3, lat.min() - 3, lon.max() + 3, lat.max() + 3)
    cut = shapely.segmentize(shapely.intersection(list(shapes), window), 0.5)
    projected = shapely.make_valid(projection.project(cut[~shapely.is_empty(cut)]))
    return list(projected[shapely.intersects(projected, extent)])


def borders(region: Region) -> dict[str, shapely.Geometry]:
    """Projected lines: ``major`` for states or countries, ``minor`` for a state's counties."""
    states, countries = outlines("states"), outlines("countries")
    left, bottom, right, top = region.bounds
    has_counties = (len({code[:2] for code in region.codes}) == 1) or (
        not region.codes and max(right - left, top - bottom) < _WIDEST_WITH_COUNTIES
    )
    minor = _members(outlines("counties"), region) if has_counties else []
    major = _members(states, region)
    if not region.codes:
        major += list(countries.outline[countries.code != US_CODE])
    return {"major": _lines(major, region), "minor": _lines(minor, region)}


def _members(table: pd.DataFrame, region: Region) -> list[shapely.Geometry]:
    return list(table.outline[table.code.str.startswith(region.codes or "")])


def _lines(shapes: list[shapely.Geometry], region: Region) -> shapely.Geometry:
    edges = shapely.boundary(visible(shapes, region.projection, region.extent) if shapes else [])
    merged = shapely.union_all(edges)
    if not region.codes:
        merged = merged.intersection(region.extent)
    return shapely.multilinestrings(shapely.get_parts(shapely.line_merge(merged)))


def places(region: Region) -> pd.DataFrame:
    """Towns on the region's map, most populous first: name, state, lon, lat, population."""
    table = all_places()
    x, y = region.projection.forward(table.lon, table.lat)
    return table[region.shows(x, y)].reset_index(drop=True)
