"""A posterior with all that the page derives from it. One is shared by every visitor."""

from functools import cached_property
from math import ceil, floor

import numpy as np
import pandas as pd

from dashboard.basemap import Basemap
from dashboard.spots import Spot, Spots
from sstqr_core.metrics import METRICS
from sstqr_core.posterior.maps import Maps
from sstqr_core.posterior.posterior import Posterior


class Dataset:
    def __init__(self, id: str, title: str, posterior: Posterior) -> None:
        self.id = id
        self.title = title
        self.posterior = posterior
        self.metric = METRICS[posterior.metric]

    @cached_property
    def maps(self) -> Maps:
        return Maps(self.posterior)

    @cached_property
    def basemap(self) -> Basemap:
        return Basemap(self.posterior.region)

    @property
    def year_range(self) -> tuple[int, int]:
        """The whole years within the period, or those around it if it holds fewer than two."""
        first, last = self.posterior.period
        inner = ceil(first), floor(last)
        return inner if inner[0] < inner[1] else (floor(first), ceil(last))

    @cached_property
    def monitors(self) -> Spots:
        spots = []
        if (rows := self.posterior.observations) is not None:
            for row in rows.drop_duplicates("site", keep="last").to_dict("records"):
                site, name = str(row["site"]), row.get("name")
                name = str(name) if pd.notna(name) and name else f"Monitor {site}"
                spots.append(Spot(row["lon"], row["lat"], name, site))
        return Spots(spots, self.posterior.region)

    @cached_property
    def opening_spot(self) -> Spot:
        """The largest place, or failing that a monitor, or the middle of the map."""
        if spots := self.basemap.places.all or self.monitors.all:
            return spots[0]
        region = self.posterior.region
        lon, lat = region.projection.inverse(*region.outline.representative_point().coords[0])
        return Spot(round(float(lon), 3), round(float(lat), 3))

    def monitor(self, site: str | None) -> Spot | None:
        return next((spot for spot in self.monitors.all if spot.site == site), None)

    def spot_at(self, lon: float, lat: float) -> Spot | None:
        """The place at exactly these coordinates, or a bare point; None outside the region."""
        if not self.posterior.region.contains(lon, lat):
            return None
        named = (spot for spot in self.basemap.places.all if (spot.lon, spot.lat) == (lon, lat))
        return next(named, Spot(lon, lat))

    def spot_near(self, x: float, y: float, reach: float) -> Spot | None:
        """The nearest dot within ``reach`` metres of a map position, or else the point itself."""
        nearest = (spots.nearest(x, y) for spots in (self.monitors, self.basemap.places))
        distance, spot = min(nearest, key=lambda pair: pair[0])
        if distance <= reach:
            return spot
        lon, lat = self.posterior.region.projection.inverse(x, y)
        return self.spot_at(round(float(lon), 3), round(float(lat), 3))

    def measurements(self, spot: Spot) -> dict[str, np.ndarray]:
        """The columns ``year`` and ``value`` within the period; empty unless at a monitor."""
        rows = self.posterior.observations
        if rows is None or spot.site is None:
            return {"year": np.empty(0), "value": np.empty(0)}
        own = rows[(rows.site == spot.site) & rows.year.between(*self.posterior.period)]
        return {column: own[column].to_numpy(float) for column in ("year", "value")}
