"""A user's own areas, from GeoJSON."""

import json
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import shapely

from sstqr_core.errors import SSTQRError, warn
from sstqr_core.geography.areas.census import Area

_MOST_BYTES = 500_000_000
# The properties that may hold them, best first, in any letter case.
_NAMES = ("name", "namelsad", "name_en", "title", "label", "nom", "nombre", "naam")
_CODES = ("geoid", "fips", "code", "id")
_CONVERT = "Save it as GeoJSON in WGS 84 (EPSG:4326), as with ogr2ogr -t_srs EPSG:4326."


def read_polygons(source: Any) -> tuple[Area, ...]:
    """An area for each feature with a polygon, from a path, mapping or ``__geo_interface__``."""
    is_file = isinstance(source, str | os.PathLike)
    label = str(source) if is_file else "The GeoJSON"
    content = _parsed(Path(source)) if is_file else getattr(source, "__geo_interface__", source)
    features, areas = _features(content, label), []
    _check_crs(content.get("crs"), label)
    for number, feature in enumerate(features, 1):
        polygon = _polygon(feature.get("geometry"), f"{label}, feature {number},")
        if not polygon.is_empty:
            properties = feature.get("properties")
            properties = properties if isinstance(properties, Mapping) else {}
            code = _text(feature.get("id")) or _first(properties, _CODES) or str(number)
            name = _first(properties, _NAMES) or _like_a_name(properties) or f"Area {code}"
            areas.append(Area("polygon", code, name, polygon=polygon))
    if not areas:
        raise SSTQRError(
            f"{label} has no polygon, so it holds no area. Give Polygon or MultiPolygon features; "
            "for points, use predict."
        )
    if skipped := len(features) - len(areas):
        warn(f"{label} has no polygon in {skipped:,} of its {len(features):,} features: left out.")
    return tuple(areas)


def _parsed(path: Path) -> Any:
    try:
        if path.stat().st_size > _MOST_BYTES:
            raise SSTQRError(f"{path} is over {_MOST_BYTES // 10**6} MB. Simplify its outlines.")
        content = path.read_bytes()
    except OSError as error:
        raise SSTQRError(f"Cannot read {path}: {error.strerror}. Check the name.") from None
    try:
        try:
            return json.loads(content)  # Which knows UTF-8, -16 and -32, and their marks.
        except UnicodeDecodeError:
            return json.loads(content.decode("cp1252", "replace"))
    except (ValueError, RecursionError) as error:
        where = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise SSTQRError(
            f"{path} is not GeoJSON: it is not valid JSON{where}. {_CONVERT}"
        ) from None


def _features(content: Any, label: str) -> list[Mapping[str, Any]]:
    match content:
        case {"type": "Topology"}:
            raise SSTQRError(f"{label} is TopoJSON, not GeoJSON. {_CONVERT}")
        case {"type": "FeatureCollection", "features": [*features]}:
            features = [each if isinstance(each, Mapping) else {} for each in features]
            return [{"geometry": each} if "coordinates" in each else each for each in features]
        case {"type": "Feature"}:
            return [content]
        case {"type": str(), "coordinates": _} | {"type": "GeometryCollection"}:
            return [{"geometry": content}]
    raise SSTQRError(f"{label} is not GeoJSON: it has no features and no polygon. {_CONVERT}")


def _check_crs(member: Any, label: str) -> None:
    match member:
        case {"properties": {"name": str(name)}}:
            try:
                is_projected = pyproj.CRS(name).is_projected
            except pyproj.exceptions.CRSError:
                return  # The coordinates will tell.
            if is_projected:
                raise SSTQRError(
                    f"{label} is in projected coordinates ({name}), not degrees of longitude and "
                    f"latitude. {_CONVERT}"
                )


def _polygon(geometry: Any, label: str) -> shapely.Geometry:
    """All the polygons of a geometry as one, mended, within ±180°."""
    try:
        with np.errstate(invalid="ignore"):
            parts = [shapely.force_2d(each) for each in _polygons_in(geometry)]
    except (ValueError, TypeError, LookupError, shapely.errors.ShapelyError):
        raise SSTQRError(
            f"{label} has a polygon that is not a list of rings of at least three [lon, lat] "
            "pairs. Correct it, or remove it."
        ) from None
    _check_degrees(shapely.get_coordinates(parts), label)
    whole = shapely.union_all(shapely.make_valid(parts, method="structure", keep_collapsed=False))
    if whole.is_empty or (whole.bounds[0] >= -180 and whole.bounds[2] <= 180):
        return whole
    world = shapely.box(-180, -90, 180, 90)
    turns = (shapely.affinity.translate(whole, turn) for turn in (-360, 0, 360))
    return shapely.union_all([turned.intersection(world) for turned in turns])


def _polygons_in(geometry: Any) -> Iterator[shapely.Geometry]:
    match geometry:
        case {"type": "Polygon" | "MultiPolygon"}:
            yield from shapely.get_parts(shapely.geometry.shape(geometry))
        case {"type": "GeometryCollection", "geometries": [*members]}:
            for member in members:
                yield from _polygons_in(member)


def _check_degrees(points: np.ndarray, label: str) -> None:
    if not np.isfinite(points).all():
        raise SSTQRError(f"{label} has a coordinate that is not a number. Correct it.")
    east, north = np.abs(points).max(axis=0, initial=0)
    if east <= 90 < north <= 180:
        raise SSTQRError(f"{label} has latitude before longitude. Swap them: [lon, lat].")
    if east > 360 or north > 90:
        raise SSTQRError(
            f"{label} is in projected coordinates (they reach {max(east, north):,.0f}), not "
            f"degrees of longitude and latitude. {_CONVERT}"
        )


def _text(value: Any) -> str:
    """A fraction is a measurement, such as an area in km², and neither a name nor a code."""
    if not isinstance(value, str | int) or isinstance(value, bool):
        return ""
    return str(value).encode(errors="replace").decode().strip()


def _first(properties: Mapping[str, Any], keys: tuple[str, ...]) -> str:
    by_key = {str(key).casefold(): _text(value) for key, value in properties.items()}
    return next((by_key[key] for key in keys if by_key.get(key)), "")


def _like_a_name(properties: Mapping[str, Any]) -> str:
    """Such as ``NAME20`` or ``district_name``."""
    keys = (str(key).casefold() for key in properties)
    return _first(properties, tuple(key for key in keys if "name" in key))
