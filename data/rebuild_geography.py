"""Rebuild the outlines in ``data/geography`` from npm's us-atlas and world-atlas."""

import gzip
import json
import shutil
import subprocess
import tempfile
from pathlib import Path

import pandas as pd
import shapely

TARGET = Path(__file__).parent / "geography"
PACKAGES = ["us-atlas@3.0.1", "world-atlas@2.0.2", "topojson-client@3.1.0"]
LAYERS = {
    "states": "us-atlas/states-10m.json",
    "counties": "us-atlas/counties-10m.json",
    "countries": "world-atlas/countries-50m.json",
}


def write_gzip(name: str, text: str) -> None:
    (TARGET / name).write_bytes(gzip.compress(text.encode(), mtime=0))


def clean_outline(geometry: dict) -> shapely.Geometry:
    shape = shapely.geometry.shape(geometry)
    parts = []
    for polygon in shapely.get_parts(shape):
        # The atlas is spherical; a ring that crosses 180° must be cut there to be planar.
        ring = shapely.get_coordinates(polygon.exterior)
        if (abs(ring[1:, 0] - ring[:-1, 0]) > 180).any():
            ring[:, 0] %= 360
            whole = shapely.make_valid(shapely.Polygon(ring), method="structure")
            west = whole.intersection(shapely.box(180, -90, 360, 90))
            parts += [whole.intersection(shapely.box(0, -90, 180, 90))]
            parts += [shapely.affinity.translate(west, -360)]
        else:
            parts += [shapely.make_valid(polygon, method="structure", keep_collapsed=False)]
    return shapely.set_precision(shapely.union_all(parts), 0.001)


def rebuild_outlines(work: Path) -> None:
    npm, npx = shutil.which("npm") or "npm", shutil.which("npx") or "npx"
    subprocess.run([npm, "install", "--silent", "--prefix", work, *PACKAGES], check=True)
    for layer, atlas in LAYERS.items():
        command = [npx, "topo2geo", "-i", f"node_modules/{atlas}", f"{layer}={layer}.json"]
        subprocess.run(command, cwd=work, check=True)
        rows = [
            (feature.get("id", ""), feature["properties"]["name"], outline.wkt)
            for feature in json.loads((work / f"{layer}.json").read_bytes())["features"]
            if feature["properties"]["name"] != "Antarctica"
            and not (outline := clean_outline(feature["geometry"])).is_empty
        ]
        table = pd.DataFrame(rows, columns=["code", "name", "outline"])
        write_gzip(f"{layer}.csv.gz", table.to_csv(index=False))


if __name__ == "__main__":
    TARGET.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        rebuild_outlines(Path(folder))
