"""The page's table of areas as CSV, and with their outlines as GeoJSON."""

import json

import pandas as pd
import shapely

from dashboard.content.sentences import cautions_of, credits_of
from dashboard.export.numbers import csv_bytes
from dashboard.export.tables import table_of
from dashboard.session.state import State
from sstqr_core import SSTQRError
from sstqr_core.geography import Area
from sstqr_core.posterior import OUTDOOR_AIR, PEOPLE_SOURCE


def listed_kind(state: State) -> str:
    """That of the map, or else of the chosen area."""
    return state.by or (state.area.kind if state.area else "county")


def areas_csv(state: State) -> bytes:
    return csv_bytes(_listed(state)[1])


def areas_geojson(state: State) -> bytes:
    """As RFC 7946 has it: in degrees, with outer rings anticlockwise."""
    areas, table = _listed(state)
    table = table.assign(since=pd.to_numeric(table.since), until=pd.to_numeric(table.until))
    features = [
        {
            "type": "Feature",
            "id": area.code,
            "properties": row,
            "geometry": shapely.geometry.mapping(shapely.orient_polygons(area.outline)),
        }
        for area, row in zip(areas, json.loads(table.to_json(orient="records")), strict=True)
    ]
    notes = ["Ozone is in ppb, slopes in ppb a year, and bounds are 90% credible."]
    notes += [PEOPLE_SOURCE, OUTDOOR_AIR, *cautions_of(state)]
    collection = {
        "type": "FeatureCollection",
        "title": state.dataset.posterior.title,
        "description": " ".join(notes),
        "source": credits_of(state),
        "features": features,
    }
    return json.dumps(collection, separators=(",", ":"), allow_nan=False).encode()


def _listed(state: State) -> tuple[list[Area], pd.DataFrame]:
    """Those that reach into the region zoomed to. Their ranks stay those of the whole map."""
    kind, region = listed_kind(state), state.dataset.region(state.region)
    areas = state.dataset.areas.of(kind)
    rows = [row for row, area in enumerate(areas) if area.polygon or area.is_in(region)]
    if not rows:
        raise SSTQRError(
            f"This map ({region.label}) covers no {kind} of the US. Give your own areas, with "
            "sstqr export --by FILE.geojson."
        )
    return [areas[row] for row in rows], table_of(state, kind).iloc[rows]
