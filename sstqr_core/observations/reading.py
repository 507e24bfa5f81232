"""From any mix of files to one tidy table."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations import caveats, refusals, site_years
from sstqr_core.observations.account import RowAccount
from sstqr_core.observations.columns import fields, titles, units
from sstqr_core.observations.daily.pooling import PooledDays
from sstqr_core.observations.layouts import daily, tidy
from sstqr_core.observations.layouts.recognition import TIDY, RecognisedTable
from sstqr_core.observations.metrics import DEFAULT_METRIC, metric_named
from sstqr_core.observations.request import ReadRequest, Years, parse_months, parse_years
from sstqr_core.observations.sources import Source, credit, listed, names_of, recognised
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
    columns: str | Mapping[str, str] | None = None,
) -> pd.DataFrame:
    """Read yearly ozone from EPA's files or from your own yearly, daily or hourly table.

    Parameters
    ----------
    source : path, DataFrame, or a list of them
        Text tables, xlsx workbooks, JSON or Parquet. Files may be gzipped or zipped.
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

    Returns
    -------
    DataFrame
        ``site``, ``lon``, ``lat``, ``year`` and ``value`` in ppb, then any other columns, sorted by
        site and year. Its ``attrs`` hold ``metric``, ``unit``, ``source``, ``simulated``,
        ``account`` (what became of each row), ``cautions`` and, if one was given, ``region``.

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
    request = ReadRequest(
        metric_named(DEFAULT_METRIC if metric is None else metric),
        None if years is None else parse_years(years),
        keep_incomplete,
        exclude_events,
        all_instruments,
        None if months is None else parse_months(months),
        None if unit is None else units.parse_unit(unit),
        is_metric_chosen=metric is not None,
    )
    sources = source if isinstance(source, list | tuple) else [source]
    named_columns = {} if columns is None else titles.parse_columns(columns)
    try:
        return _read(sources, request, named_columns, region)
    except MemoryError:
        names = listed("the DataFrame" if isinstance(s, pd.DataFrame) else str(s) for s in sources)
        raise SSTQRError(
            f"There is too little memory to read {names}. Read fewer years at a time."
        ) from None


def _read(
    sources: Sequence[Source], request: ReadRequest, columns: dict[str, str], region: str | None
) -> pd.DataFrame:
    account = RowAccount()
    tables, site_list = recognised(sources, columns, account)
    request = replace(request, site_list=site_list)
    # Tidy tables are loaded first, because they may declare the metric for all the files.
    loaded = {n: unread.load() for n, (layout, unread) in enumerate(tables) if layout is TIDY}
    simulated = any(map(tidy.is_simulated, loaded.values()))
    if not request.is_metric_chosen:
        request = replace(request, metric=metric_named(_declared_metric(list(loaded.values()))))
    parts = _yearly_parts(tables, loaded, request, account)
    filled = [part for part in parts if len(part)]
    rows = site_years.combine_files(filled, account) if filled else parts[0]
    attrs = {}
    if region is not None:
        rows, attrs["region"] = _within(rows, region, account)
    elif len(tables) == 1 and loaded and "region" in loaded[0].attrs:
        attrs["region"] = loaded[0].attrs["region"]
    if rows.empty:
        raise SSTQRError(
            f"No {request.metric.name} value is left in {names_of(table for _, table in tables)}. "
            f"{' '.join(account.drops())} Widen the selection or give other files."
        )
    rows = rows.sort_values(site_years.SITE_YEAR, kind="stable", ignore_index=True)
    rows = site_years.one_position_per_site(rows, account)
    if request.years and (absent := sorted(request.years - set(rows["year"] // 1))):
        account.remarks.append(f"No data for {', '.join(map(str, absent))}.")
    cautions = caveats.cautions(rows, request.metric, simulated)
    frame = _arranged(rows, request.metric.name, simulated)
    frame.attrs = {
        "metric": request.metric.name,
        "unit": "ppb",
        "source": credit(tables, simulated),
        **attrs,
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
    for position, (layout, unread) in enumerate(tables):
        if layout.read is None:
            daily.DailyFileReader(unread, days).read()
            first_daily = len(parts) if first_daily is None else first_daily
            continue
        table = loaded[position] if position in loaded else unread.load(layout.columns)
        if request.months and not layout.by_month:
            raise refusals.needs_days(table)
        account.rows_read += len(table.cells)
        parts.append(layout.read(table, request, account))
        account.add_remarks_of(table)
    if first_daily is not None:
        parts.insert(first_daily, days.yearly())
    return parts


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
    frame = frame.drop(columns=unused).infer_objects()
    return frame.assign(simulated=True) if simulated else frame
