"""The places and years at which a prediction is wanted."""

import pandas as pd

from sstqr_core.errors import SSTQRError, warn
from sstqr_core.files import PathLike
from sstqr_core.observations.columns import fields
from sstqr_core.observations.sources import tables_of

_NEEDED = ("lon", "lat", "year")


def read_points(path: PathLike) -> pd.DataFrame:
    """``lon``, ``lat``, ``year`` and, if the file has it, ``site`` ("" where blank), in order."""
    first, *others = tables_of(path)
    if others:
        raise SSTQRError(f"{path} holds several tables. Give one CSV file of points.")
    if missing := [key for key in _NEEDED if key not in first.keys]:
        raise SSTQRError(
            f"{first.name} has no column {', '.join(missing)}. Its header must name lon, lat, year."
        )
    table = first.load((*_NEEDED, "site"))
    for remark in table.remarks:
        warn(f"{table.name}: {remark}")
    points = pd.DataFrame({key: table.numbers(key) for key in _NEEDED})
    for key in _NEEDED:
        table.refuse(points[key].isna(), key, "is blank. Fill it in or remove the row.")
    fields.check_on_globe(table, points)
    if "site" in table:
        points["site"] = fields.user_sites(table, points, site_list=None)
    return points.assign(year=fields.whole_if_possible(points["year"])).reset_index(drop=True)
