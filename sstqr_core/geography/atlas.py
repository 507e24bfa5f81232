"""The shipped outlines and places, in longitude and latitude."""

from functools import cache
from typing import Literal

import pandas as pd
import shapely

from sstqr_core.files import shipped

US_CODE = "840"
OUTLYING_STATES = ("02", "15", "60", "66", "69", "72", "78")


@cache
def outlines(layer: Literal["states", "counties", "countries"]) -> pd.DataFrame:
    """Columns ``code`` (FIPS in the US), ``name`` and ``outline``."""
    table = pd.read_csv(shipped("geography", f"{layer}.csv.gz"), dtype=str, keep_default_na=False)
    return table.assign(outline=shapely.from_wkt(table.outline.to_numpy(object)))


@cache
def all_places() -> pd.DataFrame:
    """The towns that a map may name, largest first. Abroad, ``state`` is the country's name."""
    return pd.read_csv(shipped("geography", "places.csv.gz"), keep_default_na=False)


@cache
def small_places(table: Literal["towns_us", "towns_abroad", "zip_areas"]) -> pd.DataFrame:
    """Towns too small for `all_places`, in its columns; or ``zip``, ``state``, ``lon``, ``lat``."""
    rows = pd.read_parquet(shipped("geography", f"{table}.parquet"))
    return rows.assign(**rows[["lon", "lat"]] / rows.attrs.pop("steps_a_degree"))
