"""Yearly summaries of daily 8-hour maxima, one row per monitor, with counts of valid days."""

import pandas as pd

from sstqr_core.observations import fields, rules
from sstqr_core.observations.account import Account
from sstqr_core.observations.cells import Table
from sstqr_core.observations.formats.common import lacks_metric, refuse_event_rule
from sstqr_core.observations.request import Request

_VALUE_KEYS = {"8h-4th": "max4_dmax8_ppm", "8h-mean": "mean_dmax8_ppm"}
_NEEDED = {"site", "year", "lon", "lat", "n_days_may_sep"}
COLUMNS = {*_NEEDED, *_VALUE_KEYS.values(), "poc", "name", "unit"}
# 75% of May to September, the months that every state must monitor.
_FEWEST_DAYS = 115


def matches(keys: set[str]) -> bool:
    return keys >= _NEEDED and not keys.isdisjoint(_VALUE_KEYS.values())


def read(table: Table, request: Request, account: Account) -> pd.DataFrame:
    held = [metric for metric, key in _VALUE_KEYS.items() if key in table]
    if request.metric.name not in held:
        raise lacks_metric(table, request, held)
    refuse_event_rule(table, request)
    table.remarks.append(
        f"The required season is not given, so a year is complete with {_FEWEST_DAYS} valid days "
        "of the 153 in May to September (75%). The standard and event rule are not stated."
    )
    rows = fields.located_sites(table, fields.aqs_sites(table, "site")).assign(
        year=fields.years(table),
        value=fields.ozone_ppb(table, _VALUE_KEYS[request.metric.name], "ppm"),
        poc=fields.whole_code(table, "poc"),
        complete=table.numbers("n_days_may_sep").between(_FEWEST_DAYS, 153),
        caveat="",
    )
    return rules.settle_instruments(rows, request, account)
