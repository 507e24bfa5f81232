"""From any mix of files to one tidy table."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations import basis, caveats, refusals, site_years
from sstqr_core.observations.account import RowAccount
from sstqr_core.observations.columns import fields, roles, units
from sstqr_core.observations.daily import clocks, steps
from sstqr_core.observations.daily.pooling import PooledDays
from sstqr_core.observations.layouts import filters
from sstqr_core.observations.layouts.epa.daily import DailyFileReader
from sstqr_core.observations.layouts.own import dated, tidy
from sstqr_core.observations.layouts.recognition import DATED, EPA_DAILY, TIDY, RecognisedTable
from sstqr_core.observations.metrics import DEFAULT_METRIC, metric_named
from sstqr_core.observations.request import (
    ReadRequest,
    Where,
    Years,
    parse_choice,
    parse_encoding,
    parse_months,
    parse_where,
    parse_years,
)
from sstqr_core.observations.sources import Source, credit, listed, names_of, recognised
from sstqr_core.observations.understanding import Understanding, sentences
from sstqr_core.tabular import LoadedTable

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
    months: str | int | tuple[int, int] | None = None,
    unit: str | None = None,
    columns: roles.Columns | None = None,
    where: Where | None = None,
    reference_temperature: float | None = None,
    clock: str | None = None,
    stamped: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read yearly ozone from a network's files or from your own yearly, daily or hourly table.

    Parameters
    ----------
    source : path, DataFrame, or a list of them
        Text tables, xlsx workbooks, JSON, Parquet or NASA Ames. Files may be gzipped or zipped. A
        list of stations among them gives positions to the others.
    metric : str, optional
        ``8h-4th``, ``1h-4th``, ``8h-mean`` or ``1h-mean``. By default the one that a tidy table
        declares, or else ``8h-4th``.
    years : str, int or (int, int), optional
        ``"2006-2015"``, ``"2020,2022"``, ``2020`` or the tuple ``(first, last)``.
    region : str, optional
        ``conus``, a state or a NOAA climate region. By default every site is kept.
    keep_incomplete : bool, default False
        Keep the years in which a monitor measured too few days.
    exclude_events : bool, default False
        Leave out the exceptional events that EPA concurred with.
    all_instruments : bool, default False
        Keep a row for each instrument instead of one for each site and year.
    months : str, int or (int, int), optional
        ``"5-9"`` or ``(5, 9)``: the months of daily or hourly data that count.
    unit : str, optional
        ``ppb``, ``ppm`` or ``ug/m3``, for a table of your own that does not say.
    columns : mapping or str, optional
        The titles in a table of your own, as ``{"site": "Station", "value": "O3"}``.
    where : mapping, str or list of str, optional
        The rows to keep, as ``{"Flag": ["A", "B"]}``, ``"Flag=A,B"`` or ``"Flag!=C"``.
    reference_temperature : float, optional
        The temperature in °C at which µg/m³ are stated, if not 20.
    clock : str, optional
        The clock of the hours: ``standard``, ``local`` (with summer time), ``utc``, an offset such
        as ``UTC+1`` or a zone such as ``Europe/Prague``. By default the one that the table shows.
    stamped : str, optional
        ``start`` or ``end``: which end of its hour a time marks.
    date_order : str, optional
        ``dmy`` or ``mdy``, for dates that do not show it.
    encoding : str, optional
        The encoding of text that is not Unicode, such as ``cp1250``.

    Returns
    -------
    DataFrame
        ``site``, ``lon``, ``lat``, ``year`` and ``value`` in ppb, then any other columns, sorted by
        site and year. Its ``attrs`` hold ``metric``, ``unit``, ``source``, ``simulated``,
        ``understood`` (what each column was taken for), ``account`` (what became of each row),
        ``cautions`` and, if one was given, ``region``.

    Raises
    ------
    SSTQRError
        If an option is malformed, if a file is missing, too large or cannot be read without
        guessing, or if no row is left. The message names the cause and the cure.

    Warns
    -----
    None
        Reading gives no warning. What it assumed is told in ``attrs["account"]``, and what limits
        the use of the values in ``attrs["cautions"]``.

    Examples
    --------
    A made-up table in ppm, with titles of its own and a code for a missing value:

    >>> import pandas as pd
    >>> from sstqr_core import read_observations
    >>> table = pd.DataFrame(
    ...     {
    ...         "Station": ["Hill", "Hill", "Lake", "Lake"],
    ...         "Longitude": [-118.2, -118.2, -116.5, -116.5],
    ...         "Latitude": [34.5, 34.5, 38.2, 38.2],
    ...         "Year": [2019, 2020, 2019, 2020],
    ...         "Ozone (ppm)": [0.071, 0.069, -999, 0.064],
    ...     }
    ... )
    >>> observations = read_observations(table, metric="8h-4th")
    >>> observations
       site    lon   lat  year  value  metric
    0  Hill -118.2  34.5  2019   71.0  8h-4th
    1  Hill -118.2  34.5  2020   69.0  8h-4th
    2  Lake -116.5  38.2  2020   64.0  8h-4th
    >>> print(*observations.attrs["account"], sep="\\n")
    Read 4 rows.
    Dropped 1: no value, or a missing-value code.
    Kept 3 rows of 8h-4th in ppb: 2 sites, 2019-2020.
    the DataFrame: No metric column: the values are taken as 8h-4th.
    """
    return _guarded_read(
        source,
        RowAccount(),
        region,
        metric=metric,
        years=years,
        keep_incomplete=keep_incomplete,
        exclude_events=exclude_events,
        all_instruments=all_instruments,
        months=months,
        unit=unit,
        columns=columns,
        where=where,
        reference_temperature=reference_temperature,
        clock=clock,
        stamped=stamped,
        date_order=date_order,
        encoding=encoding,
    )


def preview_observations(source: Source | Sequence[Source], **options: Any) -> Understanding:
    """Read as `read_observations` does, and tell what was understood even if it refuses."""
    account, observations, question = RowAccount(), None, ""
    try:
        observations = _guarded_read(source, account, **options)
    except SSTQRError as error:
        question = str(error)
    places = [(site, *position) for site, position in account.places.items()]
    sites = pd.DataFrame(places, columns=["site", "lon", "lat"])
    if observations is not None:
        sites = observations[list(sites)].drop_duplicates("site", ignore_index=True)
    return Understanding(
        observations,
        question,
        account.tables,
        account.rows_read,
        dict(account.dropped),
        list(dict.fromkeys(account.remarks)),
        sites,
    )


def _request(**options: Any) -> ReadRequest:
    def parsed(name: str, parse: Any, default: Any = None) -> Any:
        return default if (given := options.pop(name, None)) is None else parse(given)

    request = ReadRequest(
        is_metric_chosen=options.get("metric") is not None,
        metric=parsed("metric", metric_named, metric_named(DEFAULT_METRIC)),
        years=parsed("years", parse_years),
        keep_incomplete=parsed("keep_incomplete", bool, False),
        exclude_events=parsed("exclude_events", bool, False),
        all_instruments=parsed("all_instruments", bool, False),
        months=parsed("months", parse_months),
        unit=parsed("unit", units.parse_unit),
        columns=parsed("columns", roles.parse_columns, ()),
        filters=parsed("where", parse_where, ()),
        celsius=parsed("reference_temperature", units.parse_celsius),
        clock=parsed("clock", clocks.parse_clock),
        stamped=parse_choice("--stamped", options.pop("stamped", None), ("start", "end")),
        date_order=parse_choice("--date-order", options.pop("date_order", None), ("dmy", "mdy")),
        encoding=parsed("encoding", parse_encoding),
    )
    if options:
        raise TypeError(f"unexpected options: {', '.join(options)}")
    return request


def _guarded_read(
    source: Source | Sequence[Source],
    account: RowAccount,
    region: str | None = None,
    **options: Any,
) -> pd.DataFrame:
    sources = source if isinstance(source, list | tuple) else [source]
    try:
        return _read(sources, _request(**options), region, account)
    except MemoryError:
        names = listed("the DataFrame" if isinstance(s, pd.DataFrame) else str(s) for s in sources)
        raise SSTQRError(
            f"There is too little memory to read {names}. Read fewer years at a time."
        ) from None


def _read(
    sources: Sequence[Source], request: ReadRequest, region: str | None, account: RowAccount
) -> pd.DataFrame:
    tables, site_list = recognised(sources, request, account)
    request = replace(request, site_list=site_list)
    # Tidy tables are loaded first, because they may declare the metric for all the files.
    loaded = {
        position: filters.load(each.table, None, request, account)
        for position, each in enumerate(tables)
        if each.layout is TIDY
    }
    if not request.is_metric_chosen:
        request = replace(request, metric=metric_named(_declared_metric(list(loaded.values()))))
    account.is_simulated = any(map(tidy.is_simulated, loaded.values()))
    parts = _yearly_parts(tables, loaded, request, account)
    simulated = account.is_simulated
    filled = [part for part in parts if len(part)]
    rows = site_years.combine_files(filled, account) if filled else parts[0]
    attrs = {}
    if region is not None:
        rows, attrs["region"] = _within(rows, region, account)
    elif len(tables) == 1 and loaded and "region" in loaded[0].attrs:
        attrs["region"] = loaded[0].attrs["region"]
    if rows.empty:
        raise _nothing_left(names_of(each.table for each in tables), request, account)
    basis.one_basis(rows)
    rows = rows.sort_values(site_years.SITE_YEAR, kind="stable", ignore_index=True)
    rows = site_years.one_position_per_site(rows, account)
    if request.years and (absent := sorted(request.years - set(rows["year"] // 1))):
        account.remarks.append(f"No data for {', '.join(map(str, absent))}.")
    cautions = caveats.cautions(rows, request.metric, simulated)
    cautions += [] if simulated else site_years.mirrored_sites(rows)
    frame = _arranged(rows, request.metric.name, simulated)
    frame.attrs = {
        "metric": request.metric.name,
        "unit": "ppb",
        "source": credit(tables, simulated),
        **attrs,
        "understood": sentences(account.tables),
        "account": account.lines(rows, request.metric.name),
        "cautions": cautions,
        "simulated": simulated,
    }
    return frame


def _yearly_parts(
    tables: list[RecognisedTable],
    loaded: dict[int, LoadedTable],
    request: ReadRequest,
    account: RowAccount,
) -> list[pd.DataFrame]:
    """Yearly rows in the order of the files. All days stand where the first daily file does."""
    parts: list[pd.DataFrame] = []
    days, first_daily = PooledDays(request, account), None
    waiting: list[dated.DatedReader] = []
    has_positions = any(each.layout is DATED and "lon" in each.table.keys for each in tables)
    for position, each in enumerate(tables):
        account.facts = each.understood.facts
        if each.own is None:
            account.facts |= _epas_facts(each, request)
        if each.layout in (DATED, EPA_DAILY) and first_daily is None:
            first_daily = len(parts)
        if each.layout is EPA_DAILY:
            _finish(waiting)
            DailyFileReader(each.table, days).read()
        elif each.own and each.layout is DATED:
            waiting.append(dated.DatedReader(each.own, days, has_positions))
            waiting[-1].collect()
        else:
            parts.append(_years_of(each, loaded.get(position), request, account))
    _finish(waiting)
    if first_daily is not None:
        parts.insert(first_daily, days.yearly())
    return parts


def _finish(waiting: list[dated.DatedReader]) -> None:
    """Tables wait for each other, since one of a single hour cannot show its step alone."""
    lone_step = steps.lone_step([reader.series for reader in waiting])
    while waiting:
        waiting.pop(0).finish(lone_step)


def _years_of(
    each: RecognisedTable, table: LoadedTable | None, request: ReadRequest, account: RowAccount
) -> pd.DataFrame:
    table = table or filters.load(each.table, each.layout.columns, request, account)
    if each.own:
        rows = tidy.read(table, each.own, request, account)
    elif each.layout.read is None or (request.months and not each.layout.by_month):
        raise refusals.needs_days(table)
    elif table.cells.empty:
        raise _nothing_left(table.name, request, account)
    else:
        rows = each.layout.read(table, request, account)
    account.add_remarks_of(table)
    return rows


def _epas_facts(each: RecognisedTable, request: ReadRequest) -> dict[str, str]:
    return {
        "pollutant": "ozone",
        "unit": "as in its column" if "unit" in each.table.keys else "EPA's for this layout",
        "statistic": request.metric.name,
        "step": "a year",
        "validity": "by EPA's rules",
    }


def _nothing_left(names: str, request: ReadRequest, account: RowAccount) -> SSTQRError:
    cure = "Widen the selection or give other files."
    if "no coordinates" in account.dropped and not account.places:
        cure = "Give the sites' coordinates, or a file of stations that has these codes."
    elif site_years.INCOMPLETE_YEAR in account.dropped:
        cure = "Give files that cover the season, or --keep-incomplete."
    elif {"year of fewer than four valid days", "day with too few hours"} & set(account.dropped):
        cure = "A year's value needs most days of a season: give the files for all of them."
    drops = " ".join(line for line in account.drops() if ": merged into" not in line)
    return SSTQRError(f"No {request.metric.name} value is left in {names}. {drops} {cure}")


def _declared_metric(tables: list[LoadedTable]) -> str:
    declared = sorted({name for table in tables for name in tidy.declared_metrics(table)})
    if len(declared) > 1:
        raise SSTQRError(
            f"There is more than one metric in {names_of(tables)}: {', '.join(declared)}. "
            "Choose one with --metric."
        )
    return declared[0] if declared else DEFAULT_METRIC


def _within(rows: pd.DataFrame, name: str, account: RowAccount) -> tuple[pd.DataFrame, str]:
    """The rows in a region, and the region's proper name."""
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
    frame = pd.DataFrame({key: frame[key].infer_objects() for key in frame if key not in unused})
    return frame.assign(simulated=True) if simulated else frame
