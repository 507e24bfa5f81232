"""From any mix of files to one tidy table."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations import basis, caveats, refusals, site_years
from sstqr_core.observations.account import RowAccount
from sstqr_core.observations.columns import fields, roles, units
from sstqr_core.observations.daily import clocks, steps
from sstqr_core.observations.daily.measured import SHORT_SEASON, MeasuredDays
from sstqr_core.observations.daily.pooling import PooledDays
from sstqr_core.observations.daily.season import Season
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
    """Read ozone from a network's files or from your own yearly, daily or hourly table.

    Parameters
    ----------
    source : path, DataFrame, or a list of them
        Text tables, xlsx workbooks, JSON, Parquet or NASA Ames. Files may be gzipped or zipped. A
        list of stations among them gives positions to the others.
    metric : str, optional
        ``8h-4th``, ``1h-4th``, ``8h-mean`` or ``1h-mean`` for one value a year; ``8h-day`` or
        ``1h-day`` for each day. By default the one that a tidy table declares, or else ``8h-4th``.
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
        ``"5-9"`` or ``(5, 9)``: the months of daily or hourly data that count. For a metric of
        days it is the season, by default summer, and ``"11-3"`` runs over the new year.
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
        ``cautions`` and, if one was given, ``region``. For a metric of days the columns are
        ``site``, ``lon``, ``lat``, ``date``, ``value``, ``metric`` and the season's ``year``, and
        ``attrs`` also hold the ``months``.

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
        season=parsed("months", Season.parse),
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
    request = _as_declared(request, tables, list(loaded.values()))
    account.is_simulated = any(map(tidy.is_simulated, loaded.values()))
    read = _read_days if request.metric.is_daily else _read_years
    frame, rows, attrs = read(tables, loaded, request, region, account)
    simulated = account.is_simulated
    if request.years and (absent := sorted(request.years - set(rows["year"] // 1))):
        account.remarks.append(f"No data for {', '.join(map(str, absent))}.")
    cautions = caveats.cautions(rows, request.metric, simulated)
    cautions += [] if simulated else site_years.mirrored_sites(rows)
    frame.attrs = {
        "metric": request.metric.name,
        "unit": "ppb",
        "source": credit(tables, simulated),
        **attrs,
        "understood": sentences(account.tables),
        "account": account.lines(frame, request.metric.name),
        "cautions": cautions,
        "simulated": simulated,
    }
    return frame


def _read_years(
    tables: list[RecognisedTable],
    loaded: dict[int, LoadedTable],
    request: ReadRequest,
    region: str | None,
    account: RowAccount,
) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, str]]:
    """The table, its site-years with all their columns, and the attributes that it alone knows."""
    if request.season and request.season.spans_new_year:
        raise SSTQRError(
            f"Cannot read the months {request.season.label} as part of one year. Write them like "
            "1-3,11-12, or choose a metric of days, whose season may run over the new year."
        )
    parts = _yearly_parts(tables, loaded, request, account)
    filled = [part for part in parts if len(part)]
    rows = site_years.combine_files(filled, account) if filled else parts[0]
    attrs = {}
    if region is not None:
        outside, attrs["region"] = _outside(rows, region)
        rows = account.drop(rows, outside, f"outside {attrs['region']}")
    elif len(tables) == 1 and loaded and "region" in loaded[0].attrs:
        attrs["region"] = loaded[0].attrs["region"]
    if rows.empty:
        raise _nothing_left(names_of(each.table for each in tables), request, account)
    basis.one_basis(rows)
    rows = rows.sort_values(site_years.SITE_YEAR, kind="stable", ignore_index=True)
    rows = site_years.one_position_per_site(rows, account)
    return _arranged(rows, request.metric.name, account.is_simulated), rows, attrs


def _read_days(
    tables: list[RecognisedTable],
    loaded: dict[int, LoadedTable],
    request: ReadRequest,
    region: str | None,
    account: RowAccount,
) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, str]]:
    """As `_read_years`, for a metric of days."""
    if yearly := [each.table for each in tables if each.layout not in (DATED, EPA_DAILY)]:
        raise refusals.holds_years(names_of(yearly), request.metric)
    pool = PooledDays(request, account)
    _pool_days(tables, pool)
    days = MeasuredDays.pooled(pool, account)
    attrs = {"months": days.season.code}
    if region is not None:
        outside, attrs["region"] = _outside(days.seasons, region)
        days = days.without(outside, f"outside {attrs['region']}", account)
    if days.seasons.empty:
        raise _nothing_left(names_of(each.table for each in tables), request, account)
    days = days.keeping(days.seasons.sort_values(site_years.SITE_YEAR, kind="stable"))
    return days.table(request.metric.name, account.is_simulated), days.seasons, attrs


def _yearly_parts(
    tables: list[RecognisedTable],
    loaded: dict[int, LoadedTable],
    request: ReadRequest,
    account: RowAccount,
) -> list[pd.DataFrame]:
    """Yearly rows in the order of the files. All days stand where the first daily file does."""
    parts: list[pd.DataFrame] = []
    is_daily = [each.layout in (DATED, EPA_DAILY) for each in tables]
    for position, each in enumerate(tables):
        if not is_daily[position]:
            _begin(each, request, account)
            parts.append(_years_of(each, loaded.get(position), request, account))
    if any(is_daily):
        pool = PooledDays(request, account)
        _pool_days(list(compress(tables, is_daily)), pool)
        parts.insert(is_daily.index(True), pool.yearly())
    return parts


def _pool_days(tables: list[RecognisedTable], pool: PooledDays) -> None:
    waiting: list[dated.DatedReader] = []
    has_positions = any(each.layout is DATED and "lon" in each.table.keys for each in tables)
    for each in tables:
        _begin(each, pool.request, pool.account)
        if each.own is None:
            _finish(waiting)
            DailyFileReader(each.table, pool).read()
        else:
            waiting.append(dated.DatedReader(each.own, pool, has_positions))
            waiting[-1].collect()
    _finish(waiting)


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


def _begin(each: RecognisedTable, request: ReadRequest, account: RowAccount) -> None:
    """What is found out from here on is about this table."""
    account.facts = each.understood.facts
    if each.own is None:
        account.facts |= {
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
    elif {site_years.INCOMPLETE_YEAR, SHORT_SEASON} & set(account.dropped):
        cure = "Give files that cover the season, or --keep-incomplete."
    elif request.metric.is_daily and "other months" in account.dropped:
        cure = "Choose the season with --months."
    elif {"year of fewer than four valid days", "day with too few hours"} & set(account.dropped):
        cure = "A year's value needs most days of a season: give the files for all of them."
    drops = " ".join(line for line in account.drops() if ": merged into" not in line)
    return SSTQRError(f"No {request.metric.name} value is left in {names}. {drops} {cure}")


def _as_declared(
    request: ReadRequest, tables: list[RecognisedTable], loaded: list[LoadedTable]
) -> ReadRequest:
    """With the metric and the season that the tables name, where the caller chose none."""
    of_days = [each.own for each in tables if each.own and each.layout is DATED]
    names = names_of([*loaded, *(own.table for own in of_days)])
    if not request.is_metric_chosen:
        declared = {name for table in loaded for name in tidy.declared_metrics(table)}
        declared = declared.union(*map(dated.declared_metrics, of_days))
        if len(declared) > 1:
            raise SSTQRError(
                f"There is more than one metric in {names}: {', '.join(sorted(declared))}. "
                "Choose one with --metric."
            )
        request = replace(request, metric=metric_named(min(declared, default=DEFAULT_METRIC)))
    if request.season or not request.metric.is_daily:
        return request
    seasons = {season for own in of_days for season in dated.declared_seasons(own)}
    if len(seasons) > 1:
        raise SSTQRError(f"There is more than one season in {names}. Choose one with --months.")
    return replace(request, season=next(iter(seasons), None))


def _outside(rows: pd.DataFrame, name: str) -> tuple[pd.Series, str]:
    """Which rows are not in a region, and the region's proper name."""
    # Outlines are slow to load, and most reads need none.
    from sstqr_core.geography import find_region

    region = find_region(name)
    where = (rows[key].to_numpy() for key in ("site", "lon", "lat"))
    return ~pd.Series(region.selects(*where) if len(rows) else [], rows.index, bool), region.name


def _arranged(rows: pd.DataFrame, metric: str, simulated: bool) -> pd.DataFrame:
    """The metric and the mark of simulation are columns, since no CSV keeps attributes."""
    others = [key for key in rows if key not in {*_FIRST_COLUMNS, "caveat"}]
    frame = rows[[*_FIRST_COLUMNS, *others, "caveat"]].assign(
        year=fields.whole_if_possible(rows["year"]), metric=metric
    )
    unused = [key for key in ("name", "caveat") if (rows[key] == "").all()]
    frame = pd.DataFrame({key: frame[key].infer_objects() for key in frame if key not in unused})
    return frame.assign(simulated=True) if simulated else frame
