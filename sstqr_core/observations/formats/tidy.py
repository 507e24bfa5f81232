"""The tidy table: ``site,lon,lat,year,value``, as ``sstqr prepare`` writes it."""

import re

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.metrics import METRICS
from sstqr_core.observations import fields, rules
from sstqr_core.observations.account import Account, counted
from sstqr_core.observations.cells import Table
from sstqr_core.observations.formats.common import keep_ozone, lacks_metric, refuse_event_rule
from sstqr_core.observations.request import Request

_VALUE_UNITS = {"value": "ppb", "value_ppb": "ppb", "value_ppm": "ppm"}
_UNDERSTOOD = {"site", "lon", "lat", "year", "name", "unit", "metric", "simulated", "caveat"}
_POLLUTANT_KEYS = ("pollutant", "parameter", "parameter_name", "parameter_code")
_WITHIN_YEAR_KEYS = ("date", "date_local", "datetime", "month", "day", "hour", "season")


def missing(keys: set[str]) -> list[str]:
    absent = [key for key in ("site", "lon", "lat", "year") if key not in keys]
    return absent if keys & _VALUE_UNITS.keys() else [*absent, "value"]


def matches(keys: set[str]) -> bool:
    return not missing(keys)


def declared_metrics(table: Table) -> list[str]:
    """The metrics named by the ``metric`` column or else by a DataFrame's attributes."""
    return list(_metrics(table)[lambda names: names != ""].unique())


def is_simulated(table: Table) -> bool:
    return bool(table.attrs.get("simulated")) or bool(table.flags("simulated").any())


def read(table: Table, request: Request, account: Account) -> pd.DataFrame:
    refuse_event_rule(table, request)
    # A simulation may use any scale, for time as for value, unless it names a unit.
    simulated = is_simulated(table)
    _keep_metric(table, request, account)
    for key in _POLLUTANT_KEYS:
        keep_ozone(table, table.text(key), account)
    key = next(key for key in _VALUE_UNITS if key in table)
    unscaled = simulated and key == "value" and "unit" not in table
    if "unit" not in table and re.search(r"(?i)[uµμ]g ?/? ?m|microgram", table.margins):
        raise SSTQRError(
            f"{table.name} mentions µg/m³ in a title or note. Convert the values to ppb, and say "
            "so in a column named unit."
        )
    rows = fields.located_sites(table, fields.own_sites(table, fields.positions(table))).assign(
        year=table.numbers("year") if simulated else fields.years(table),
        value=table.numbers(key) if unscaled else fields.ozone_ppb(table, key, _VALUE_UNITS[key]),
        caveat=table.text("caveat"),
    )
    for other in [other for other in table.titles if other not in {key, *_UNDERSTOOD}]:
        from_file = table.index_word == "line"
        title = "poc" if other == "poc" else table.titles[other]
        rows[title] = table.text(other) if from_file else table.cells[other]
    rows = rules.usable(rows, request, account)
    if "poc" in table:
        repeats = rows.astype(str).duplicated() & (table.text("poc")[rows.index] != "")
        rows = account.drop(rows, repeats, "repeat of an earlier row")
    _check_repeats(table, rows.duplicated(rules.SITE_YEAR))
    return rows


def _metrics(table: Table) -> pd.Series:
    names = table.text("metric").str.lower()
    if "metric" not in table:
        names[:] = str(table.attrs.get("metric", ""))
    known = names.isin(METRICS) | (names == "").all()
    table.refuse(~known, "metric", f"is not a metric. Write one of {', '.join(METRICS)}.")
    return names


def _keep_metric(table: Table, request: Request, account: Account) -> None:
    declared = declared_metrics(table)
    if not declared:
        table.remarks.append(f"No metric column: the values are taken as {request.metric.name}.")
    elif request.metric.name not in declared:
        raise lacks_metric(table, request, declared)
    else:
        account.drop_cells(table, _metrics(table) != request.metric.name, "another metric")


def _check_repeats(table: Table, repeats: pd.Series) -> None:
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
