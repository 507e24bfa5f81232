"""The single years behind EPA's design values, from a workbook's site sheet or a flat table."""

import re

import pandas as pd

from sstqr_core.observations import caveats, refusals, site_years
from sstqr_core.observations.account import RowAccount
from sstqr_core.observations.columns import fields
from sstqr_core.observations.request import ReadRequest
from sstqr_core.tabular import LoadedTable

_FOURTH = re.compile(r"([0-9]{4})_4th_(?:highest|max).*|max4_yr([123])")


def is_status_sheet(sheet_name: str) -> bool:
    """Of the dozen sheets in EPA's workbook, only this one has single years."""
    return bool(re.match(r"Table ?\d\w?\. (Site|Monitor) Status", sheet_name))


def matches(keys: set[str]) -> bool:
    has_site = "site_id" in keys or keys >= {*fields.CODE_KEYS, "dv_year"}
    return has_site and any(map(_FOURTH.fullmatch, keys))


def read(table: LoadedTable, request: ReadRequest, account: RowAccount) -> pd.DataFrame:
    if request.metric.name != "8h-4th":
        raise refusals.lacks_metric(table, request, ["8h-4th"])
    coded = "site_id" in table
    code = fields.aqs_sites(table, "site_id") if coded else fields.aqs_sites_from_parts(table)
    sites = fields.located_sites(table, code, request.site_list)
    sites = sites.assign(poc=fields.whole_code(table, "poc"))
    each_year = [
        _one_year(table, sites, found) for found in map(_FOURTH.fullmatch, table.titles) if found
    ]
    rows = pd.concat(each_year, ignore_index=True)
    account.rows_read += len(rows) - len(sites)
    table.remarks.append(
        "Each of a design value's three years counts as a row, complete with 75% of its season."
    )
    rows = site_years.drop_unusable(caveats.add(rows, caveats.EVENTS_EXCLUDED), request, account)
    rows = account.drop(rows, rows.duplicated([*site_years.SITE_YEAR, "poc"]), "repeat of a year")
    return site_years.merge_instruments(rows, request, account)


def _one_year(table: LoadedTable, sites: pd.DataFrame, column: re.Match[str]) -> pd.DataFrame:
    if column[1]:
        year, unit, percent = float(column[1]), "ppm", rf"{column[1]}_(data_|percent_)?complete.*"
    else:
        year, unit = table.numbers("dv_year") - 3 + int(column[2]), "ppb"
        percent = f"percent_yr{column[2]}"
    rows = sites.assign(year=year, value=fields.ozone_ppb(table, column[0], unit))
    for key in table.titles:
        if re.fullmatch(percent, key):
            completeness = table.numbers(key)
            return rows.assign(completeness=completeness, complete=completeness >= 75)
    return caveats.add(rows, caveats.UNCHECKED).assign(complete=True)
