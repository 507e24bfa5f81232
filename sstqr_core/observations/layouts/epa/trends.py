"""EPA's Air Trends file: one row per site, one column per year, 4th highest in ppm."""

import pandas as pd

from sstqr_core.observations import refusals, site_years
from sstqr_core.observations.account import RowAccount
from sstqr_core.observations.columns import fields
from sstqr_core.observations.request import FIRST_YEAR, LAST_YEAR, ReadRequest
from sstqr_core.tabular import LoadedTable, UnreadTable

_YEAR_KEYS = {f"val{year}": year for year in range(FIRST_YEAR, LAST_YEAR + 1)}
COLUMNS = {"site_id", "site", "lon", "lat", "name", "unit", "statistic", "parameter_name"}
COLUMNS.update(_YEAR_KEYS)


def matches(keys: set[str]) -> bool:
    return bool(keys & {"site_id", "site"} and keys & _YEAR_KEYS.keys())


def has_aqs_sites(table: UnreadTable) -> bool:
    """Anyone may title their years so, but only EPA's sites make the values EPA's."""
    place = table.column_keys.index("site_id" if "site_id" in table.keys else "site")
    return any(map(fields.aqs_code, table.first_columns(20)[place]))


def read(table: LoadedTable, request: ReadRequest, account: RowAccount) -> pd.DataFrame:
    refusals.keep_ozone(table, table.text("parameter_name"), account)
    table.refuse(
        ~table.text("statistic").str.upper().isin(["MAX4V", ""]),
        "statistic",
        "is not the 4th highest value. Give the trends file for 44201 and MAX4V.",
    )
    if request.metric.name != "8h-4th":
        raise refusals.lacks_metric(table, request, ["8h-4th"])
    refusals.refuse_event_rule(table, request)
    code = fields.aqs_sites(table, "site_id" if "site_id" in table else "site")
    sites = fields.located_sites(table, code, request.site_list)
    columns = {key: year for key, year in _YEAR_KEYS.items() if key in table}
    each_year, unwanted = [sites.assign(year=0, value=0.0)[:0]], 0
    for key, year in columns.items():
        filled = table.text(key) != ""
        if request.years is None or year in request.years:
            value = fields.ozone_ppb(table, key, "ppm")
            each_year.append(sites.assign(year=year, value=value)[filled])
        else:
            unwanted += int(filled.sum())
    rows = pd.concat(each_year, ignore_index=True)
    account.rows_read += len(rows) + unwanted - len(sites)
    account.count(unwanted, "other years")
    table.remarks.append(
        "Each filled year of a site counts as a row. The standard, event rule and completeness "
        "are as EPA published them."
    )
    rows = site_years.drop_unusable(rows, request, account)
    return account.drop(rows, rows.duplicated(site_years.SITE_YEAR), "repeat of an earlier row")
