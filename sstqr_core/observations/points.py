"""The places and years at which a prediction is wanted."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from sstqr_core.errors import SSTQRError, warn
from sstqr_core.files import PathLike
from sstqr_core.observations.columns.fields import whole_if_possible
from sstqr_core.observations.columns.titles import key_of
from sstqr_core.observations.schema import dtypes
from sstqr_core.observations.schema.sites import site_names
from sstqr_core.observations.sources import tables_of

_NUMBERS = ("lon", "lat", "year")
_FILL_IN = "Fill it in or remove the row."


def checked_points(points: Any) -> pd.DataFrame:
    """``lon``, ``lat``, ``year`` and ``site``. A position is NaN where a site stands for it."""
    table = dtypes.flattened(points, _NUMBERS, "The points")
    if missing := _missing(set(table.columns)):
        raise SSTQRError(
            f"The points have no {' or '.join(missing)} column. Give lon, lat, year, or site, year."
        )
    if table.empty:
        raise SSTQRError("There are no points in the table. Give one with rows.")
    asked = table.assign(
        **{key: dtypes.floats(table[key]) if key in table else np.nan for key in ("lon", "lat")},
        year=dtypes.calendar_years(table["year"]),
        site=dtypes.texts(table["site"]) if "site" in table else "",
    )[[*_NUMBERS, "site"]]
    for key, blank in _blanks(asked).items():
        if blank.any():
            raise SSTQRError(
                f"In row {np.argmax(blank) + 1} of the points, {key} is blank. {_FILL_IN}"
            )
    return asked


def kept_columns(points: pd.DataFrame, keep: str | Sequence[str]) -> pd.DataFrame:
    """The points' own columns, or levels of their index, in their own dtypes."""
    titles = list(dict.fromkeys([keep] if isinstance(keep, str) else keep))
    table = dtypes.flattened(points, titles, "The points")
    if missing := [title for title in titles if title not in table]:
        raise SSTQRError(
            f"The points have no column {missing[0]!r} to keep. They have "
            f"{', '.join(map(str, table.columns[:20]))}."
        )
    return table[[title for title in titles if title not in _NUMBERS]]


def read_points(path: PathLike, keep: Sequence[str] = ()) -> pd.DataFrame:
    """``lon``, ``lat``, ``year`` and, if the file has it, ``site`` ("" where blank), in order.

    The columns in ``keep`` follow as the text that was written, so an id keeps its zeros.
    """
    first, *others = tables_of(path)
    if others:
        raise SSTQRError(f"{path} holds several tables. Give one CSV file of points.")
    if missing := _missing(first.keys):
        raise SSTQRError(
            f"{first.name} has no column {', '.join(missing)}. Its header must name lon, lat, "
            "year, or site, year."
        )
    if absent := [title for title in keep if key_of(title) not in first.keys]:
        raise SSTQRError(
            f"{first.name} has no column {absent[0]!r}. Give --keep some of its titles: "
            f"{', '.join(first.titles[:20])}."
        )
    table = first.load((*_NUMBERS, "site", *map(key_of, keep)))
    for remark in table.remarks:
        warn(f"{table.name}: {remark}")
    points = pd.DataFrame({key: table.numbers(key) for key in _NUMBERS})
    for key, blank in _blanks(points.assign(site=table.text("site"))).items():
        table.refuse(blank, key, f"is blank. {_FILL_IN}")
    swapped = "Check that lon and lat are not swapped."
    table.refuse(points["lat"].abs() > 90, "lat", f"is outside -90 to 90. {swapped}")
    beyond = (points["lon"] < -180) | (points["lon"] > 360)
    table.refuse(beyond, "lon", "is outside -180 to 360. Give degrees.")
    if "site" in table:
        points["site"] = site_names(table.text("site"), points["lon"], points["lat"])
    for title in keep:
        points[title] = points.get(title) if title in _NUMBERS else table.text(key_of(title))
    return points.assign(year=whole_if_possible(points["year"])).reset_index(drop=True)


def _missing(keys: set[str]) -> list[str]:
    by_site = "site" in keys and keys.isdisjoint(("lon", "lat"))
    return [key for key in (("year",) if by_site else _NUMBERS) if key not in keys]


def _blanks(points: pd.DataFrame) -> dict[str, pd.Series]:
    by_site = (points["site"] != "") & points["lon"].isna() & points["lat"].isna()
    blanks = {key: points[key].isna() & ~by_site for key in ("lon", "lat")}
    return blanks | {"year": points["year"].isna()}
