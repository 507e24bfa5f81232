"""Which layout a table has, judged by its columns and never by the name of its file."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations.account import RowAccount
from sstqr_core.observations.columns import fields, pollutants
from sstqr_core.observations.columns.titles import key_of, places_of
from sstqr_core.observations.downloads.cache import file_name
from sstqr_core.observations.layouts import stations
from sstqr_core.observations.layouts.epa import annual, daily, design_values, monitor_years, trends
from sstqr_core.observations.layouts.networks.known import network_of
from sstqr_core.observations.layouts.own import assigning, dated
from sstqr_core.observations.metrics import Metric
from sstqr_core.observations.request import ReadRequest
from sstqr_core.observations.understanding import TableUnderstanding
from sstqr_core.tabular import LoadedTable, UnreadTable


@dataclass(frozen=True, eq=False)
class FileLayout:
    """How the tables of one layout are read."""

    label: str
    read: Callable[[LoadedTable, ReadRequest, RowAccount], pd.DataFrame] | None = None
    """Gives yearly rows from one of EPA's layouts."""
    columns: Collection[str] | None = None
    """The columns worth loading; None for all."""
    by_month: bool = False
    """Whether ``read`` answers a request for some months itself. Otherwise that is refused."""


@dataclass
class RecognisedTable:
    """A table's layout, and the table with its columns under the keys that the layout reads."""

    layout: FileLayout
    table: UnreadTable
    understood: TableUnderstanding
    own: assigning.OwnTable | None = None
    """What was worked out about a table that is not EPA's."""


TIDY = FileLayout("yearly values")
DATED = FileLayout("daily or hourly values")
ONE_DATE = FileLayout("values for one date")
NO_VALUES = FileLayout("a table with no ozone or no time")
EPA_DAILY = FileLayout("EPA's daily or hourly values", columns=daily.COLUMNS)
STATIONS = FileLayout("a list of stations", columns={*fields.CODE_KEYS, "lon", "lat", "name"})
_ANNUAL = FileLayout("EPA's annual summary", annual.read, annual.COLUMNS)
_MONITOR_YEARS = FileLayout("monitor-years", monitor_years.read, monitor_years.COLUMNS, True)
_EPA_LAYOUTS = (
    (daily.matches, EPA_DAILY),
    (annual.matches, _ANNUAL),
    (trends.matches, FileLayout("EPA's Air Trends table", trends.read, trends.COLUMNS)),
    (monitor_years.matches, _MONITOR_YEARS),
    (design_values.matches, FileLayout("EPA's design values", design_values.read)),
    (stations.is_epas, STATIONS),
)
# The role that each of EPA's columns is shown to have.
_EPA_ROLES = {
    "site": r"site(_id|_num)?|state_code|county_code",
    "date": "date(_local)?",
    "hour": "hour|time_local",
    "year": "(dv_)?year",
    "pollutant": "parameter(_code|_name)?",
    "statistic": "statistic|pollutant_standard|sample_duration",
    "flag": "event_type|source",
    "coverage": r"observation_percent|n_days.*|percent_yr\d|.*completeness.*|\d{4}_.*complete",
    **{role: role for role in ("lon", "lat", "name", "unit", "poc")},
}
_LONG_STEP = r"(?:year_?)?(month|quarter|week)"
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


def recognise(
    table: UnreadTable, request: ReadRequest, understood: TableUnderstanding
) -> RecognisedTable:
    """A table with positions but no ozone or no time is left as `NO_VALUES`, for later."""
    if found := _epas(table, request, understood):
        return found
    own = assigning.assign(table, request, network_of(table))
    understood.roles = own.roles
    if missing := own.missing():
        if "site" in missing or not own.table.keys >= {"lon", "lat"}:
            raise refusal(own, request.metric)
        return RecognisedTable(NO_VALUES, own.table, understood, own)
    # EPA's archive of design values has a column for the single years, with 0 in every row.
    if set(own.sample.get("value", ())) == {"0"} and (
        unusable := _unusable(own.table, request.metric)
    ):
        raise unusable
    layout = {"years": TIDY, "days": DATED, "either": ONE_DATE}[dated.rows_are(own)]
    if dated.declared_seasons(own):
        understood.roles[own.table.column_keys.index("months")] = "month"
    return RecognisedTable(layout, own.table, understood, own)


def _epas(
    table: UnreadTable, request: ReadRequest, understood: TableUnderstanding
) -> RecognisedTable | None:
    """EPA's rules hold for EPA's columns, whichever of them the caller has named."""
    keys, value_title = list(table.column_keys), None
    is_known = any(matches(table.keys) for matches, _ in _EPA_LAYOUTS)
    for role, title in request.columns:
        for place in places_of(title, table.titles):
            if role == "value":
                value_title, value_place = title, place
            elif role == "ignore":
                keys[place] = f"ignored_{place}"
            elif not (is_known and _epa_role(keys[place]) == role):
                keys = [f"other_{role}" if key == role else key for key in keys]
                keys[place] = role
    table = replace(table, column_keys=keys)
    if value_title:
        table = _with_epas_value(table, value_place, request)
    elif "value" in table.keys:
        return None
    if {"quarter", "pollutant_standard"} <= table.keys and "date_local" not in table.keys:
        raise SSTQRError(
            f"{table.name} has rows for quarters, which give no year's value. "
            f"{_give_epas(request.metric)}."
        )
    for matches, layout in _EPA_LAYOUTS:
        if matches(table.keys) and not (value_title and layout is STATIONS):
            values = _value_keys(layout, table, request)
            if value_title and table.column_keys[value_place] not in values:
                if layout not in (_ANNUAL, EPA_DAILY):
                    return None
                raise SSTQRError(
                    f"{table.name} has EPA's layout, in which {value_title!r} is not the column "
                    f"for {request.metric.name}. Leave out value= from --columns, and choose "
                    "with --metric."
                )
            if layout.read is trends.read and not trends.has_aqs_sites(table):
                return None
            understood.roles = [
                "value" if key in values else _epa_role(key) for key in table.column_keys
            ]
            return RecognisedTable(layout, table, understood)
    return None


def _with_epas_value(table: UnreadTable, place: int, request: ReadRequest) -> UnreadTable:
    """A column of values that the caller retitled stands in for the one that EPA's layout lacks."""
    key = table.column_keys[place]
    if "pollutant_standard" not in table.keys or re.search("max_value|arithmetic_mean", key):
        return table
    usual = "1st_max_value" if "date_local" in table.keys else annual.value_key(request.metric)
    is_lacking = usual not in table.keys and key not in daily.VALUE_KEYS
    return table.renamed({key: usual}) if is_lacking and "unit" in table.keys else table


def _value_keys(layout: FileLayout, table: UnreadTable, request: ReadRequest) -> set[str]:
    if layout is EPA_DAILY:
        return {daily.value_key(table.keys, request)}
    if layout is _ANNUAL:
        return {annual.value_key(request.metric)}
    if layout is _MONITOR_YEARS:
        return {monitor_years.value_keys(request).get(request.metric.name, "")}
    return {key for key in table.keys if re.fullmatch(r"val\d{4}|\d{4}_4th.*|max4_yr\d", key)}


def _epa_role(key: str) -> str:
    return next((role for role, keys in _EPA_ROLES.items() if re.fullmatch(keys, key)), "")


def _give_epas(metric: Metric) -> str:
    of_years = ", which has all four metrics" * (not metric.is_daily)
    return f"Give EPA's {file_name('YYYY', metric)}{of_years}"


def _unusable(table: UnreadTable, metric: Metric) -> SSTQRError | None:
    for pattern, cause in _REFUSALS.items():
        for key in sorted(table.keys):
            if found := re.fullmatch(pattern, key):
                pollutant = found.groupdict().get("pollutant", "").upper().replace("_", ".")
                return SSTQRError(
                    f"{table.name} {cause.format(pollutant=pollutant)}. {_give_epas(metric)}."
                )
    return None


def refusal(own: assigning.OwnTable, metric: Metric) -> SSTQRError:
    """Why a table that lacks a site, a time or a value cannot be read."""
    table, missing = own.table, own.missing()
    if "value" in missing and (unusable := _unusable(table, metric)):
        return unusable
    for title in table.titles:
        if missing == ["year"] and (step := re.fullmatch(_LONG_STEP, key_of(title))):
            return SSTQRError(
                f"{table.name} has rows for {step[1]}s, which give no daily maxima. Give hourly or "
                "daily values, or one value a year."
            )
    others = [title[:30] for title in table.titles if pollutants.is_another(title)]
    if missing == ["value"] and others:
        return SSTQRError(
            f"{table.name} holds {', '.join(others[:4])}, not ozone. Give a file of ozone, or "
            "name its column with --columns value=TITLE."
        )
    shown = ", ".join(repr(title[:30]) for title in table.titles[:8])
    return SSTQRError(
        f"{table.name} has no column {', '.join(missing)} (its header starts {shown}). "
        f"{_give_epas(metric)}, or a table with the columns site, lon, lat, year or date, and "
        "value. Name other titles like this: --columns site=Station,value=O3."
    )
