"""EPA's AirData annual summaries, whole or cut down to a few columns."""

import pandas as pd

from sstqr_core.observations import basis, caveats, refusals, site_years
from sstqr_core.observations.account import RowAccount
from sstqr_core.observations.columns import fields
from sstqr_core.observations.metrics import YEARLY_METRICS, Metric
from sstqr_core.observations.request import ReadRequest
from sstqr_core.tabular import LoadedTable

_NEEDED = {"year", "pollutant_standard"}
_VALUE_KEYS = {"arithmetic_mean", "4th_max_value"}
_POLLUTANT_KEYS = ("parameter_name", "parameter", "parameter_code", "pollutant_standard")
COLUMNS = {*_NEEDED, *_VALUE_KEYS, *_POLLUTANT_KEYS, *fields.CODE_KEYS, "lon", "lat", "poc", "name"}
COLUMNS |= {"unit", "event_type", "completeness_indicator", "observation_percent"}
# "Inclucded" is EPA's own spelling in some files.
_ALL_AIR = ("no events", "events included", "events inclucded")
_CONCURRED = "concurred events excluded"
_EVENT_TYPES = (*_ALL_AIR, _CONCURRED, "events excluded")
_MONITORS_TO_JUDGE_A_YEAR = 10


def matches(keys: set[str]) -> bool:
    return keys >= _NEEDED and bool(keys & _VALUE_KEYS) and "date_local" not in keys


def read(table: LoadedTable, request: ReadRequest, account: RowAccount) -> pd.DataFrame:
    pollutant_key = next(key for key in _POLLUTANT_KEYS if key in table)
    refusals.keep_ozone(table, table.text(pollutant_key), account)
    held = [name for name, metric in YEARLY_METRICS.items() if _rows_with(table, metric).any()]
    if request.metric.name not in held:
        raise refusals.lacks_metric(table, request, held)
    account.drop_cells(table, ~_rows_with(table, request.metric), "another standard")
    rows = fields.located_sites(table, _sites(table), request.site_list).assign(
        year=fields.years(table),
        value=fields.ozone_ppb(table, value_key(request.metric), "ppm"),
        poc=fields.whole_code(table, "poc"),
    )
    rows = basis.marked(rows, request.metric, basis.SEASON)
    rows = _newest_standard(table, rows, account)
    rows = _one_event_type(table, rows, request, account)
    if request.metric.name == "8h-4th" and "observation_percent" in table:
        rows = rows.assign(completeness=table.numbers("observation_percent"))
    return site_years.merge_instruments(_with_completeness(table, rows), request, account)


def value_key(metric: Metric) -> str:
    return "arithmetic_mean" if metric.is_mean else "4th_max_value"


def _rows_with(table: LoadedTable, metric: Metric) -> pd.Series:
    standard = table.text("pollutant_standard").str.normalize("NFKC")
    named = standard.str.match(rf"(?i)ozone\s+{metric.hours}.hour")
    return named & (value_key(metric) in table)


def _sites(table: LoadedTable) -> pd.Series:
    if all(key in table for key in fields.CODE_KEYS):
        return fields.aqs_sites_from_parts(table)
    table.remarks.append("No site codes: each position is taken as a site.")
    place = fields.positions(table)
    names = [
        f"{abs(lat):.4f}{'S' if lat < 0 else 'N'} {abs(lon):.4f}{'W' if lon < 0 else 'E'}"
        for lon, lat in zip(place["lon"], place["lat"], strict=True)
    ]
    return pd.Series(names, place.index, object)


def _by_monitor(values: pd.Series, rows: pd.DataFrame) -> pd.Series:
    """For each row, the highest of ``values`` in its monitor's year."""
    monitor = [rows["site"], rows["poc"], rows["year"]]
    return values.groupby(monitor, dropna=False).transform("max")


def _newest_standard(table: LoadedTable, rows: pd.DataFrame, account: RowAccount) -> pd.DataFrame:
    standard = table.text("pollutant_standard")
    issued = standard.str.extract(r"([0-9]{4})$")[0].astype(float).fillna(0)
    rows = account.drop(rows, issued < _by_monitor(issued, rows), "another standard")
    account.remarks.append(f"Standard: {', '.join(sorted(set(standard[rows.index])))}.")
    return rows


def _one_event_type(
    table: LoadedTable, rows: pd.DataFrame, request: ReadRequest, account: RowAccount
) -> pd.DataFrame:
    if "event_type" not in table:
        refusals.refuse_event_rule(table, request)
        table.remarks.append("The event rule is not stated.")
        return rows
    event = table.text("event_type")[rows.index].str.lower().str.split().str.join(" ")
    table.refuse(~event.isin(_EVENT_TYPES), "event_type", "is not one of EPA's. Restore it.")
    wanted = event.isin(_ALL_AIR)
    if request.exclude_events:
        concurred = event == _CONCURRED
        wanted = concurred | (wanted & ~_by_monitor(concurred, rows))
        rows = caveats.add(rows, caveats.EVENTS_EXCLUDED, concurred)
    account.remarks.append(refusals.event_rule(request))
    return account.drop(rows, ~wanted, "another event rule")


def _with_completeness(table: LoadedTable, rows: pd.DataFrame) -> pd.DataFrame:
    if "completeness_indicator" in table:
        complete = table.flags("completeness_indicator")[rows.index]
    elif "observation_percent" in table:
        complete = table.numbers("observation_percent")[rows.index] >= 75
    else:
        table.remarks.append("No count of days: incomplete years cannot be told or left out.")
        return caveats.add(rows, caveats.UNCHECKED).assign(complete=True)
    # In a finished year nine monitors in ten are complete, so under half means an unfinished one.
    by_year = complete.groupby(rows["year"], dropna=False)
    part_year = (by_year.transform("mean") < 0.5) & (
        by_year.transform("size") >= _MONITORS_TO_JUDGE_A_YEAR
    )
    return caveats.add(rows, caveats.PART_YEAR, part_year).assign(complete=complete)
