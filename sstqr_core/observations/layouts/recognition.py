"""Which layout a table has, judged by its columns and never by the name of its file."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations.account import RowAccount
from sstqr_core.observations.layouts import daily, tidy, user_tables
from sstqr_core.observations.layouts.epa import (
    annual,
    design_values,
    monitor_years,
    site_list,
    trends,
)
from sstqr_core.observations.request import ReadRequest
from sstqr_core.tabular import LoadedTable, UnreadTable


@dataclass(frozen=True, eq=False)
class FileLayout:
    """How the tables of one layout are read."""

    read: Callable[[LoadedTable, ReadRequest, RowAccount], pd.DataFrame] | None = None
    """Gives yearly rows. None for days, which are pooled over all files, and for lists of sites."""
    columns: Collection[str] | None = None
    """The columns worth loading; None for all."""
    from_epa: bool = True
    """Whether the values are credited to EPA."""
    by_month: bool = False
    """Whether ``read`` answers a request for some months itself. Otherwise that is refused."""


TIDY = FileLayout(tidy.read, from_epa=False, by_month=True)
DAILY, USER_DAILY, SITE_LIST = FileLayout(), FileLayout(from_epa=False), FileLayout()
_EPA_LAYOUTS = (
    (daily.matches, DAILY),
    (annual.matches, FileLayout(annual.read, annual.COLUMNS)),
    (trends.matches, FileLayout(trends.read, trends.COLUMNS)),
    (monitor_years.matches, FileLayout(monitor_years.read, monitor_years.COLUMNS, by_month=True)),
    (design_values.matches, FileLayout(design_values.read)),
    (site_list.matches, SITE_LIST),
)
RecognisedTable = tuple[FileLayout, UnreadTable]
_GIVE_ANNUAL = "Give EPA's annual_conc_by_monitor_YYYY.zip, which has all four metrics"
# Layouts that look usable and are not, each known by one column.
_REFUSALS = {
    r"daily_(mean|max)_(\d+_hour_)?(?!.*ozone)(?P<pollutant>.+)_concentration": (
        "holds {pollutant}, not ozone"
    ),
    r"dv|dv_8hr|dv_year|.*design_value.*": (
        "holds design values, which are three-year means, without their single years"
    ),
    r"(\w+_)?aqi(_value)?": "holds AQI, which is an index and not a concentration",
}


def recognise(table: UnreadTable, columns: dict[str, str]) -> RecognisedTable:
    """A table's layout, and the table with its columns under the keys that the layout reads."""
    table = user_tables.with_named_columns(table, columns)
    if "value" not in table.keys:
        for matches, layout in _EPA_LAYOUTS:
            if matches(table.keys):
                return layout, table
    keys, table = table.keys, user_tables.with_usual_columns(table)
    if not (missing := user_tables.missing(table.keys)):
        return USER_DAILY if user_tables.is_daily(table) else TIDY, table
    for pattern, cause in _REFUSALS.items():
        for key in sorted(keys):
            if found := re.fullmatch(pattern, key):
                pollutant = found.groupdict().get("pollutant", "").upper().replace("_", ".")
                raise SSTQRError(
                    f"{table.name} {cause.format(pollutant=pollutant)}. {_GIVE_ANNUAL}."
                )
    shown = ", ".join(repr(title[:30]) for title in table.titles[:8])
    raise SSTQRError(
        f"{table.name} has no column {', '.join(missing)} (its header starts {shown}). "
        f"{_GIVE_ANNUAL}, or a table with the columns site, lon, lat, year or date, and value. "
        "Name other titles like this: --columns site=Station,value=O3."
    )
