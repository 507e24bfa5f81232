"""From any mix of files to one tidy table."""

from collections.abc import Sequence
from typing import TypeAlias

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.files import PathLike
from sstqr_core.metrics import DEFAULT_METRIC, metric_named
from sstqr_core.observations import caveats, fields, rules
from sstqr_core.observations.account import Account
from sstqr_core.observations.cells import Table
from sstqr_core.observations.formats import TIDY, Format, recognise, tidy
from sstqr_core.observations.request import Request, Years, parse_years
from sstqr_core.observations.sheets import open_sheets

Source: TypeAlias = PathLike | pd.DataFrame
_FIRST_COLUMNS = ["site", "lon", "lat", "year", "value", "name"]


def read_observations(
    source: Source | Sequence[Source],
    *,
    metric: str | None = None,
    years: Years | None = None,
    region: str | None = None,
    keep_incomplete: bool = False,
    exclude_events: bool = False,
    all_instruments: bool = False,
) -> pd.DataFrame:
    """Read yearly ozone from EPA's files or from a tidy table.

    Parameters
    ----------
    source
        A path, a DataFrame or a list of them. Files may be gzipped or zipped.
    metric
        ``8h-4th``, ``1h-4th``, ``8h-mean`` or ``1h-mean``. By default the one that a tidy table
        declares, or else ``8h-4th``.
    years
        ``"2006-2015"``, ``"2020,2022"``, ``2020`` or the tuple ``(first, last)``.
    region
        ``conus``, a state or a NOAA climate region. By default every site is kept.
    keep_incomplete
        Keep the years in which a monitor measured too few days.
    exclude_events
        Leave out the exceptional events that EPA concurred with.
    all_instruments
        Keep a row for each instrument instead of one for each site and year.

    Returns
    -------
    DataFrame
        ``site``, ``lon``, ``lat``, ``year`` and ``value`` in ppb, then any other columns, sorted by
        site and year. Its ``attrs`` hold ``metric``, ``unit``, ``source``, ``simulated``,
        ``account`` (what became of each row), ``cautions`` and, if one was given, ``region``.

    Raises
    ------
    SSTQRError
        If a file cannot be read without guessing, or if no row is left.
    """
    chosen_metric = None if metric is None else metric_named(metric)
    chosen_years = None if years is None else parse_years(years)
    tables = _load(source)
    own_tables = [table for layout, table in tables if layout is TIDY]
    simulated = any(map(tidy.is_simulated, own_tables))
    request = Request(
        chosen_metric or metric_named(_declared_metric(own_tables)),
        chosen_years,
        keep_incomplete,
        exclude_events,
        all_instruments,
    )
    account = Account(rows_read=sum(len(table.cells) for _, table in tables))
    parts = [layout.read(table, request, account) for layout, table in tables]
    for _, table in tables:
        account.remarks += [f"{table.name}: {remark}" for remark in table.remarks]
    filled = [part for part in parts if len(part)]
    rows = rules.combine(filled, account) if filled else parts[0]
    attrs = {}
    if region is not None:
        rows, attrs["region"] = _within(rows, region, account)
    elif len(tables) == 1 and "region" in tables[0][1].attrs:
        attrs["region"] = tables[0][1].attrs["region"]
    if rows.empty:
        raise SSTQRError(
            f"No {request.metric.name} value is left in {_names([t for _, t in tables])}. "
            f"{' '.join(account.drops())} Widen the selection or give other files."
        )
    rows = rows.sort_values(rules.SITE_YEAR, kind="stable", ignore_index=True)
    rows = rules.one_position_per_site(rows, account)
    if chosen_years and (absent := sorted(chosen_years - set(rows["year"] // 1))):
        account.remarks.append(f"No data for {', '.join(map(str, absent))}.")
    cautions = caveats.cautions(rows, request.metric, simulated)
    frame = _arranged(rows, request.metric.name, simulated)
    frame.attrs = {
        "metric": request.metric.name,
        "unit": "ppb",
        "source": _credit(tables, simulated),
        **attrs,
        "account": account.lines(rows, request.metric.name),
        "cautions": cautions,
        "simulated": simulated,
    }
    return frame


def _load(source: Source | Sequence[Source]) -> list[tuple[Format, Table]]:
    tables = []
    for item in source if isinstance(source, list | tuple) else [source]:
        for sheet in open_sheets(item):
            layout = recognise(sheet)
            tables.append((layout, sheet.load(layout.columns)))
    if not tables:
        raise SSTQRError("No file was given. Name at least one.")
    return tables


def _declared_metric(tables: list[Table]) -> str:
    declared = sorted({name for table in tables for name in tidy.declared_metrics(table)})
    if len(declared) > 1:
        raise SSTQRError(
            f"There is more than one metric in {_names(tables)}: {', '.join(declared)}. "
            "Choose one with --metric."
        )
    return declared[0] if declared else DEFAULT_METRIC


def _within(rows: pd.DataFrame, name: str, account: Account) -> tuple[pd.DataFrame, str]:
    # Outlines are slow to load, and most reads need none.
    from sstqr_core.geography import find_region

    region = find_region(name)
    if len(rows):
        inside = region.selects(*(rows[key].to_numpy() for key in ("site", "lon", "lat")))
        rows = account.drop(rows, ~pd.Series(inside, rows.index), f"outside {region.name}")
    return rows, region.name


def _arranged(rows: pd.DataFrame, metric: str, simulated: bool) -> pd.DataFrame:
    """The metric and the mark of simulation are columns, since no CSV keeps attributes."""
    others = [key for key in rows if key not in {*_FIRST_COLUMNS, "caveat"}]
    frame = rows[[*_FIRST_COLUMNS, *others, "caveat"]].assign(
        year=fields.whole_if_possible(rows["year"]), metric=metric
    )
    unused = [key for key in ("name", "caveat") if (rows[key] == "").all()]
    frame = frame.drop(columns=unused).infer_objects()
    return frame.assign(simulated=True) if simulated else frame


def _credit(tables: list[tuple[Format, Table]], simulated: bool) -> str:
    from_epa = [table for layout, table in tables if layout.from_epa]
    credits = [f"US EPA AQS ({_names(from_epa)})"] if from_epa else []
    for layout, table in tables:
        if not layout.from_epa:
            name = f"Simulated data ({table.name})" if simulated else table.name
            credits.append(str(table.attrs.get("source", name)))
    return "; ".join(dict.fromkeys(credits))


def _names(tables: list[Table]) -> str:
    names = list(dict.fromkeys(table.name for table in tables))
    return ", ".join(names) if len(names) <= 4 else f"{names[0]} and {len(names) - 1} more files"
