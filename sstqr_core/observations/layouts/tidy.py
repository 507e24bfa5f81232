"""The tidy table: ``site,lon,lat,year,value``, as ``sstqr prepare`` writes it."""

import re

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations import caveats, refusals, site_years
from sstqr_core.observations.account import RowAccount, counted
from sstqr_core.observations.columns import fields
from sstqr_core.observations.layouts import user_tables
from sstqr_core.observations.metrics import METRICS
from sstqr_core.observations.request import ReadRequest
from sstqr_core.tabular import LoadedTable

_UNDERSTOOD = {"site", "lon", "lat", "year", "name", "unit", "metric", "simulated", "caveat"}
_STATISTIC_KEYS = ("statistic", "statistic_shortname", "statistic_name")
_WITHIN_YEAR_KEYS = ("date", "date_local", "datetime", "month", "day", "hour", "season")


def declared_metrics(table: LoadedTable) -> list[str]:
    """The metrics named by the ``metric`` column or else by a DataFrame's attributes."""
    return list(_metrics(table)[lambda names: names != ""].unique())


def is_simulated(table: LoadedTable) -> bool:
    return bool(table.attrs.get("simulated")) or bool(table.flags("simulated").any())


def read(table: LoadedTable, request: ReadRequest, account: RowAccount) -> pd.DataFrame:
    refusals.refuse_event_rule(table, request)
    # A simulation may use any scale, for time as for value, unless it names a unit.
    simulated = is_simulated(table)
    _keep_metric(table, request, account)
    for key in refusals.POLLUTANT_KEYS:
        refusals.keep_ozone(table, table.text(key), account)
    if request.months:
        marked = table.text("caveat").str.contains(caveats.only_months(request.months))
        if not marked.all():
            raise refusals.needs_days(table)
    is_other_statistic = _is_another_statistic(table, request)
    site = fields.user_sites(table, fields.positions(table), request.site_list)
    rows = fields.located_sites(table, site, request.site_list)
    unscaled = simulated and table.titles["value"].lower() == "value" and "unit" not in table
    if unscaled and not request.unit:
        value = table.numbers("value")
    else:
        value = fields.ozone_ppb(table, "value", user_tables.unit_of(table, rows, request))
    rows = rows.assign(
        year=table.numbers("year") if simulated else fields.years(table),
        value=value,
        caveat=table.text("caveat"),
    )
    rows = caveats.add(rows, caveats.OTHER_STATISTIC, is_other_statistic)
    # Any other column is carried along under its own title.
    for other in [other for other in table.titles if other not in {"value", *_UNDERSTOOD}]:
        from_file = table.row_word == "line"
        title = "poc" if other == "poc" else table.titles[other]
        title = other if title in rows else title
        rows[title] = table.text(other) if from_file else table.cells[other]
    rows = site_years.drop_unusable(rows, request, account)
    if "poc" in table:
        repeats = rows.astype(str).duplicated() & (table.text("poc")[rows.index] != "")
        rows = account.drop(rows, repeats, "repeat of an earlier row")
    _check_repeats(table, rows.duplicated(site_years.SITE_YEAR))
    return rows


def _is_another_statistic(table: LoadedTable, request: ReadRequest) -> bool:
    """Percentiles and sums are none of the metrics, and stand in for one only on request."""
    names = {name for key in _STATISTIC_KEYS for name in table.text(key)} - {""}
    if "metric" in table or not names:
        return False
    if len(names) > 1 or not request.is_metric_chosen:
        raise SSTQRError(
            f"{table.name} holds the statistic {', '.join(sorted(names)[:4])}, which is not one of "
            "the four metrics. Keep one statistic, and name the nearest metric with --metric."
        )
    return True


def _metrics(table: LoadedTable) -> pd.Series:
    names = table.text("metric").str.lower()
    if "metric" not in table:
        names[:] = str(table.attrs.get("metric", ""))
    known = names.isin(METRICS) | (names == "").all()
    table.refuse(~known, "metric", f"is not a metric. Write one of {', '.join(METRICS)}.")
    return names


def _keep_metric(table: LoadedTable, request: ReadRequest, account: RowAccount) -> None:
    """Keep the rows of the metric asked for, and refuse values whose title names another."""
    declared = declared_metrics(table)
    title = table.titles["value"]
    hours = user_tables.averaging_hours(title)
    if hours not in (None, request.metric.hours):
        raise refusals.lacks_metric(table, request, [f"{hours}h-4th", f"{hours}h-mean"])
    says_mean = re.search("mean|avg|average", title.lower())
    says_fourth = re.search("4th|fourth", title.lower())
    if says_fourth if request.metric.is_mean else says_mean and not says_fourth:
        kind = "4th" if says_fourth else "mean"
        raise refusals.lacks_metric(table, request, [f"{request.metric.hours}h-{kind}"])
    if not declared:
        table.remarks.append(f"No metric column: the values are taken as {request.metric.name}.")
    elif request.metric.name not in declared:
        raise refusals.lacks_metric(table, request, declared)
    else:
        account.drop_cells(table, _metrics(table) != request.metric.name, "another metric")


def _check_repeats(table: LoadedTable, repeats: pd.Series) -> None:
    """Rows that repeat a site and year are instruments, unless a column dates them within it."""
    if not repeats.any():
        return
    for key in _WITHIN_YEAR_KEYS:
        if key in table:
            raise SSTQRError(
                f"{table.name} has several rows a year for a site, by {table.titles[key]}. "
                "Summarise them to one value a year."
            )
    table.remarks.append(
        f"Kept as further instruments: {counted(repeats.sum(), 'row')} repeating a site and year."
    )
