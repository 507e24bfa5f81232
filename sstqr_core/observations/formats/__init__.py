"""One reader per layout, recognised by its columns and never by the file's name."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations.account import Account
from sstqr_core.observations.formats import (
    annual,
    daily,
    design_values,
    monitor_years,
    own,
    site_list,
    tidy,
    trends,
)
from sstqr_core.observations.request import Request
from sstqr_core.tabular import LoadedTable, UnreadTable


@dataclass(frozen=True, eq=False)
class Format:
    read: Callable[[LoadedTable, Request, Account], pd.DataFrame] | None = None
    """Gives yearly rows. Days are instead pooled over all files, and sites only lend positions."""
    columns: Collection[str] | None = None
    """The columns worth loading; None for all."""
    from_epa: bool = True
    knows_months: bool = False


TIDY = Format(tidy.read, from_epa=False, knows_months=True)
DAILY, OWN_DAILY, SITE_LIST = Format(), Format(from_epa=False), Format()
_EPA_FORMATS = (
    (daily.matches, DAILY),
    (annual.matches, Format(annual.read, annual.COLUMNS)),
    (trends.matches, Format(trends.read, trends.COLUMNS)),
    (monitor_years.matches, Format(monitor_years.read, monitor_years.COLUMNS, knows_months=True)),
    (design_values.matches, Format(design_values.read)),
    (site_list.matches, SITE_LIST),
)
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


def recognise(sheet: UnreadTable, columns: dict[str, str]) -> tuple[Format, UnreadTable]:
    """A sheet's layout, and the sheet with its columns under the keys that the layout reads."""
    sheet = own.with_named_columns(sheet, columns)
    if "value" not in sheet.keys:
        for matches, layout in _EPA_FORMATS:
            if matches(sheet.keys):
                return layout, sheet
    keys, sheet = sheet.keys, own.with_usual_columns(sheet)
    if not (missing := own.missing(sheet.keys)):
        return OWN_DAILY if own.is_daily(sheet) else TIDY, sheet
    for pattern, cause in _REFUSALS.items():
        for key in sorted(keys):
            if found := re.fullmatch(pattern, key):
                pollutant = found.groupdict().get("pollutant", "").upper().replace("_", ".")
                raise SSTQRError(
                    f"{sheet.name} {cause.format(pollutant=pollutant)}. {_GIVE_ANNUAL}."
                )
    shown = ", ".join(repr(title[:30]) for title in sheet.titles[:8])
    raise SSTQRError(
        f"{sheet.name} has no column {', '.join(missing)} (its header starts {shown}). "
        f"{_GIVE_ANNUAL}, or a table with the columns site, lon, lat, year or date, and value. "
        "Name other titles like this: --columns site=Station,value=O3."
    )
