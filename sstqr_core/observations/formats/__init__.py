"""One reader per layout, recognised by its columns and never by the file's name."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations.account import Account
from sstqr_core.observations.cells import Table
from sstqr_core.observations.formats import annual, monitor_years, tidy, trends
from sstqr_core.observations.request import Request
from sstqr_core.observations.sheets import Sheet


@dataclass(frozen=True)
class Format:
    matches: Callable[[set[str]], bool]
    read: Callable[[Table, Request, Account], pd.DataFrame]
    columns: Collection[str] | None = None
    """The columns worth loading; None for all."""
    from_epa: bool = True


TIDY = Format(tidy.matches, tidy.read, from_epa=False)
_FORMATS = (
    TIDY,
    Format(annual.matches, annual.read, annual.COLUMNS),
    Format(trends.matches, trends.read, trends.COLUMNS),
    Format(monitor_years.matches, monitor_years.read, monitor_years.COLUMNS),
)
_GIVE_ANNUAL = "Give EPA's annual_conc_by_monitor_YYYY.zip, which has all four metrics"
# Layouts that look usable and are not, each known by one column.
_REFUSALS = {
    r"daily_(mean|max)_(\d+_hour_)?(?!.*ozone)(?P<pollutant>.+)_concentration": (
        "holds {pollutant}, not ozone"
    ),
    r"date_local|daily_max_8_hour_ozone_concentration": "holds daily or hourly values, not yearly",
    r"dv|dv_8hr|dv_year": "holds design values, which are three-year means",
    r"max4_dmax8_may_sep_ppm": "covers May to September only, not whole years",
    r"site_established_date": "lists sites and holds no measurements",
    r"(\w+_)?aqi(_value)?": "holds AQI, which is an index and not a concentration",
}


def recognise(sheet: Sheet) -> Format:
    keys = sheet.keys
    for layout in _FORMATS:
        if layout.matches(keys):
            return layout
    for pattern, cause in _REFUSALS.items():
        for key in sorted(keys):
            if found := re.fullmatch(pattern, key):
                pollutant = found.groupdict().get("pollutant", "").upper().replace("_", ".")
                raise SSTQRError(
                    f"{sheet.name} {cause.format(pollutant=pollutant)}. {_GIVE_ANNUAL}."
                )
    shown = ", ".join(repr(title[:30]) for title in sheet.titles[:8])
    raise SSTQRError(
        f"{sheet.name} has no column {', '.join(tidy.missing(keys))} (its header starts {shown}). "
        f"{_GIVE_ANNUAL}, or a table with the columns site, lon, lat, year, value."
    )
