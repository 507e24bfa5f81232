"""Yearly summaries of daily 8-hour maxima, one row per monitor, with counts of valid days."""

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations import basis, caveats, refusals, site_years
from sstqr_core.observations.account import RowAccount
from sstqr_core.observations.columns import fields
from sstqr_core.observations.request import ReadRequest
from sstqr_core.tabular import LoadedTable

_VALUE_KEYS = {"8h-4th": "max4_dmax8_ppm", "8h-mean": "mean_dmax8_ppm"}
_SUMMER_KEYS = {"8h-4th": "max4_dmax8_may_sep_ppm", "8h-mean": "mean_dmax8_may_sep_ppm"}
_SUMMER = (5, 6, 7, 8, 9)
_ANY_VALUE = {*_VALUE_KEYS.values(), *_SUMMER_KEYS.values()}
_NEEDED = {"site", "year", "n_days_may_sep"}
COLUMNS = {*_NEEDED, *_ANY_VALUE, "lon", "lat", "poc", "name", "unit"}


def matches(keys: set[str]) -> bool:
    return keys >= _NEEDED and not keys.isdisjoint(_ANY_VALUE)


def value_keys(request: ReadRequest) -> dict[str, str]:
    return _SUMMER_KEYS if request.months else _VALUE_KEYS


def read(table: LoadedTable, request: ReadRequest, account: RowAccount) -> pd.DataFrame:
    keys = value_keys(request)
    held = [metric for metric, key in keys.items() if key in table]
    if request.months and (request.months != _SUMMER or not held):
        raise refusals.needs_days(table)
    if not held:
        raise SSTQRError(f"{table.name} covers May to September only. Read it with --months 5-9.")
    if request.metric.name not in held:
        raise refusals.lacks_metric(table, request, held)
    refusals.refuse_event_rule(table, request)
    table.remarks.append(
        f"The required season is not given, so a year is complete with {basis.FEWEST_DAYS} valid "
        "days of the 153 in May to September (75%). The standard and event rule are not stated."
    )
    rows = fields.located_sites(table, fields.aqs_sites(table, "site"), request.site_list).assign(
        year=fields.years(table),
        value=fields.ozone_ppb(table, keys[request.metric.name], "ppm"),
        poc=fields.whole_code(table, "poc"),
        complete=table.numbers("n_days_may_sep").between(basis.FEWEST_DAYS, 153),
        caveat=caveats.only_months(_SUMMER) if request.months else "",
    )
    rows = basis.marked(rows, request.metric, basis.of_days(request.months))
    return site_years.merge_instruments(rows, request, account)
