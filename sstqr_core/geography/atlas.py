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
    return pd.read_csv(shipped("geography", "places.csv.gz"), keep_default_na=False)
