"""From any mix of files to one tidy table."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.metrics import DEFAULT_METRIC, metric_named
from sstqr_core.observations import caveats, fields, rules
from sstqr_core.observations.account import Account
from sstqr_core.observations.days import Days
from sstqr_core.observations.formats import TIDY, Format, daily, tidy
from sstqr_core.observations.formats.common import needs_days
from sstqr_core.observations.request import (
    Request,
    Years,
    parse_columns,
    parse_months,
    parse_unit,
    parse_years,
)
from sstqr_core.observations.sources import Source, credit, listed, names_of, recognised
from sstqr_core.tabular import LoadedTable, UnreadTable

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
    months
        ``"5-9"`` or ``(5, 9)``: the months of daily or hourly data that count.
    unit
        ``ppb``, ``ppm`` or ``ug/m3``, for a table of your own that does not say.
    columns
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
        If a file cannot be read without guessing, or if no row is left.
    """
    request = Request(
        metric_named(DEFAULT_METRIC if metric is None else metric),
        None if years is None else parse_years(years),
        keep_incomplete,
        exclude_events,
        all_instruments,
        None if months is None else parse_months(months),
        None if unit is None else parse_unit(unit),
        is_metric_chosen=metric is not None,
    )
    sources = source if isinstance(source, list | tuple) else [source]
    try:
        return _read(sources, request, {} if columns is None else parse_columns(columns), region)
    except MemoryError:
        names = listed("the DataFrame" if isinstance(s, pd.DataFrame) else str(s) for s in sources)
        raise SSTQRError(
            f"There is too little memory to read {names}. Read fewer years at a time."
        ) from None


def _read(
    sources: Sequence[Source], request: Request, columns: dict[str, str], region: str | None
) -> pd.DataFrame:
    account = Account()
    sheets, site_list = recognised(sources, columns, account)
    request = replace(request, site_list=site_list)
    own = {place: sheet.load() for place, (layout, sheet) in enumerate(sheets) if layout is TIDY}
    simulated = any(map(tidy.is_simulated, own.values()))
    if not request.is_metric_chosen:
        request = replace(request, metric=metric_named(_declared_metric(list(own.values()))))
    parts = _yearly_parts(sheets, own, request, account)
    filled = [part for part in parts if len(part)]
    rows = rules.combine(filled, account) if filled else parts[0]
    attrs = {}
    if region is not None:
        rows, attrs["region"] = _within(rows, region, account)
    elif len(sheets) == 1 and own and "region" in own[0].attrs:
        attrs["region"] = own[0].attrs["region"]
    if rows.empty:
        raise SSTQRError(
            f"No {request.metric.name} value is left in {names_of([s for _, s in sheets])}. "
            f"{' '.join(account.drops())} Widen the selection or give other files."
        )
    rows = rows.sort_values(rules.SITE_YEAR, kind="stable", ignore_index=True)
    rows = rules.one_position_per_site(rows, account)
    if request.years and (absent := sorted(request.years - set(rows["year"] // 1))):
        account.remarks.append(f"No data for {', '.join(map(str, absent))}.")
    cautions = caveats.cautions(rows, request.metric, simulated)
    frame = _arranged(rows, request.metric.name, simulated)
    frame.attrs = {
        "metric": request.metric.name,
        "unit": "ppb",
        "source": credit(sheets, simulated),
        **attrs,
        "account": account.lines(rows, request.metric.name),
        "cautions": cautions,
        "simulated": simulated,
    }
    return frame


def _yearly_parts(
    sheets: list[tuple[Format, UnreadTable]],
    loaded: dict[int, LoadedTable],
    request: Request,
    account: Account,
) -> list[pd.DataFrame]:
    """Yearly rows in the order of the files. All days stand where the first daily file does."""
    parts, days, place_of_days = {}, Days(request, account), None
    for place, (layout, sheet) in enumerate(sheets):
        if layout.read is None:
            daily.Reader(sheet, days).read()
            place_of_days = place if place_of_days is None else place_of_days
            continue
        table = loaded[place] if place in loaded else sheet.load(layout.columns)
        if request.months and not layout.knows_months:
            raise needs_days(table)
        account.rows_read += len(table.cells)
        parts[place] = layout.read(table, request, account)
        account.remarks += [f"{table.name}: {remark}" for remark in table.remarks]
    if place_of_days is not None:
        parts[place_of_days] = days.yearly()
    return [parts[place] for place in sorted(parts)]


def _declared_metric(tables: list[LoadedTable]) -> str:
    declared = sorted({name for table in tables for name in tidy.declared_metrics(table)})
    if len(declared) > 1:
        raise SSTQRError(
            f"There is more than one metric in {names_of(tables)}: {', '.join(declared)}. "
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
