import json

import pytest
import shapely

from sstqr_core import SSTQRError, SSTQRWarning
from sstqr_core.geography import find_region, sample
from sstqr_core.geography.areas.geojson import read_polygons

OUTER, HOLE = shapely.box(-84, 39.5, -82, 41), shapely.box(-83.3, 39.7, -82.7, 40.3)


def feature(shape, **properties):
    return {"type": "Feature", "properties": properties, "geometry": shape.__geo_interface__}


def collection(*features, **members):
    return {"type": "FeatureCollection", "features": list(features), **members}


def test_holes_and_parts_take_and_add_their_people():
    apart = shapely.box(-81.9, 41.1, -81.3, 41.6)
    shapes = OUTER, HOLE, apart, OUTER.difference(HOLE), shapely.MultiPolygon([HOLE, apart])
    areas = read_polygons(collection(*map(feature, shapes)))
    outer, hole, cleveland, ring, both = sample(areas, find_region("ohio")).population
    assert 1.2e6 < hole < 2e6  # Columbus.
    assert (ring, both) == (outer - hole, hole + cleveland)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_names_are_read_in_any_usual_encoding(tmp_path, encoding):
    named = [feature(OUTER, NAME20="Doña Ana", GEOID="007"), feature(HOLE) | {"properties": None}]
    path = tmp_path / "areas.geojson"
    path.write_text(json.dumps(collection(*named), ensure_ascii=False), encoding=encoding)
    found = [(area.code, area.name) for area in read_polygons(path)]
    assert found == [("007", "Doña Ana"), ("2", "Area 2")]


def test_features_with_no_polygon_are_counted():
    with pytest.warns(SSTQRWarning, match="no polygon in 1 of its 2"):
        assert len(read_polygons(collection(feature(OUTER.centroid), feature(OUTER)))) == 1


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (feature(shapely.box(1e6, 2e6, 1.1e6, 2.1e6)), "projected coordinates"),
        (collection(feature(HOLE), crs={"properties": {"name": "EPSG:3857"}}), "projected"),
        (feature(shapely.box(30, -100, 31, -99)), "latitude before longitude"),
        (collection(feature(OUTER.centroid)), "no polygon"),
        (collection(), "no polygon"),
        ({"type": "Polygon", "coordinates": [[[0, 0], [1]]]}, "not a list of rings"),
        ({"type": "Topology"}, "TopoJSON"),
        ([1, 2], "not GeoJSON"),
    ],
)
def test_a_bad_file_is_refused_by_cause(tmp_path, content, cause):
    path = tmp_path / "bad.geojson"
    path.write_text(json.dumps(content))
    with pytest.raises(SSTQRError, match=f"bad.geojson.*{cause}"):
        read_polygons(path)
