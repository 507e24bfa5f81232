"""A sketch of where the sites lie, for seeing a wrong position before any fit.

It is drawn in plain degrees, since no projection holds sites that a slip put on two continents.
"""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd
import shapely

from sstqr_core.geography import Spot, outlines

_WIDTH, _HEIGHT = 600, 400
_SMALLEST_SPAN_DEGREES = 5
_MARGIN = 1.15
_MOST_DOTS = 3_000
# A degree of longitude shrinks to nothing at a pole.
_NARROWEST_DEGREE = 0.2


def site_map(sites: pd.DataFrame, left_out: Collection[str] = ()) -> dict[str, Any] | None:
    """SVG paths for ``land`` and ``states``, and each dot as x, y, its label and if it is left out.

    ``sites`` has a row for each, with ``site``, ``lon`` and ``lat``.
    """
    sites = sites[np.isfinite(sites[["lon", "lat"]].astype(float)).all(axis=1)]
    if sites.empty:
        return None
    degrees = sites[["lon", "lat"]].to_numpy(float)
    centre = (degrees.min(axis=0) + degrees.max(axis=0)) / 2
    stretch = np.array([max(np.cos(np.radians(centre[1])), _NARROWEST_DEGREE), 1])
    span = np.maximum(_MARGIN * np.ptp(degrees, axis=0) * stretch, _SMALLEST_SPAN_DEGREES)
    size = np.array([_WIDTH, _HEIGHT])
    pixels_a_degree = (size / span).min() * stretch

    def placed(points: np.ndarray) -> np.ndarray:
        return (points - centre) * pixels_a_degree * [1, -1] + size / 2

    def path(layer: Any) -> str:
        shapes = shapely.transform(outlines(layer).outline.to_numpy(), placed)
        shapes = shapely.clip_by_rect(shapely.make_valid(shapes), -5, -5, *(size + 5))
        rings = shapely.get_rings(shapely.get_parts(shapely.simplify(shapes, 0.5)))
        return "".join(
            f"M{'L'.join(f'{x:.1f} {y:.1f}' for x, y in ring.coords)}Z" for ring in rings
        )

    dots = pd.DataFrame(placed(degrees).round(1), columns=["x", "y"]).assign(
        label=list(map(_label, sites["site"], sites["lon"], sites["lat"])),
        is_left_out=sites["site"].isin(left_out).to_numpy(),
    )
    if len(dots) > _MOST_DOTS:
        # One dot stands for those that it would cover, so a stray site always shows.
        dots = dots[~dots[["x", "y"]].floordiv(6).assign(out=dots.is_left_out).duplicated()]
    return {
        "size": [_WIDTH, _HEIGHT],
        "land": path("countries"),
        "states": path("states"),
        "dots": dots.sort_values("is_left_out", kind="stable").to_dict("split")["data"],
        "count": len(sites),
        "left_out": int(sites["site"].isin(left_out).sum()),
    }


def _label(site: str, lon: float, lat: float) -> str:
    return f"{str(site)[:60]}: {Spot(lon, lat).coordinates}"
