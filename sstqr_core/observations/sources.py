"""Which tables the sources hold, and whom to credit for them."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.files import PathLike
from sstqr_core.observations.account import RowAccount
from sstqr_core.observations.columns.roles import is_familiar
from sstqr_core.observations.columns.titles import key_of, places_of
from sstqr_core.observations.layouts import recognition, stations
from sstqr_core.observations.layouts.epa import api_replies, design_values
from sstqr_core.observations.layouts.networks import airnow, ebas
from sstqr_core.observations.layouts.recognition import (
    DATED,
    EPA_DAILY,
    NO_VALUES,
    ONE_DATE,
    STATIONS,
    TIDY,
    RecognisedTable,
)
from sstqr_core.observations.request import ReadRequest
from sstqr_core.observations.understanding import TableUnderstanding
from sstqr_core.tabular import LoadedTable, TableHints, UnreadTable, open_tables

Source: TypeAlias = PathLike | pd.DataFrame
_ROWS_SHOWN = 8


def tables_of(
    source: Source, named_titles: Iterable[str] = (), encoding: str | None = None
) -> Iterator[UnreadTable]:
    """Each table in ``source``. Titles that the user named help to find its header."""
    named = set(map(key_of, named_titles))
    hints = TableHints(
        key_of=key_of,
        is_known_key=lambda key: key in named or is_familiar(key),
        is_data_sheet=design_values.is_status_sheet,
        json_records=api_replies.records,
        titles_for=airnow.titles_for,
        ames_table=ebas.table_of,
        encoding=encoding,
    )
    return open_tables(source, hints)


def recognised(
    sources: Sequence[Source], request: ReadRequest, account: RowAccount
) -> tuple[list[RecognisedTable], pd.DataFrame | None]:
    """The tables of measurements with their layouts, and the sites of any list of stations."""
    options = {title: "--columns" for _, title in request.columns}
    options |= {chosen.title: "--where" for chosen in request.filters}
    found = [_recognised_in(item, list(options), request, account) for item in sources]
    tables = [table for each in found for table in each]
    if not tables:
        raise SSTQRError("No file was given. Name at least one.")
    for title, option in options.items():
        if not any(places_of(title, table.titles) for table in account.tables):
            raise SSTQRError(f"No file has a column {title!r}. Check the spelling in {option}.")
    _settle_layouts(tables, request, account)
    lists = [each.table for each in tables if each.layout is STATIONS]
    measurements = [each for each in tables if each.layout not in (STATIONS, NO_VALUES)]
    if not measurements:
        raise SSTQRError(
            f"{names_of(lists)} lists sites and holds no measurements. Give it beside a file of "
            "ozone that lacks coordinates, or name its columns with --columns year=...,value=...."
        )
    return measurements, stations.read(lists) if lists else None


def _recognised_in(
    source: Source, named: list[str], request: ReadRequest, account: RowAccount
) -> list[RecognisedTable]:
    tables, errors = [], []
    for unread in tables_of(source, named, request.encoding):
        understood = TableUnderstanding(unread.name, titles=unread.titles)
        understood.roles = [""] * len(unread.titles)
        rows = zip(*unread.first_columns(_ROWS_SHOWN), strict=True)
        understood.first_rows = [list(row) for row in rows]
        if unread.encoding not in ("", "utf-8"):
            understood.facts["encoding"] = unread.encoding
        account.tables.append(understood)
        try:
            tables.append(recognition.recognise(unread, request, understood))
        except SSTQRError as error:
            if not unread.is_one_of_several:
                raise
            errors.append(error)
            account.remarks.append(f"Skipped {error}")
    if errors and all(each.layout is NO_VALUES for each in tables):
        raise errors[0]
    return tables


def _settle_layouts(
    tables: list[RecognisedTable], request: ReadRequest, account: RowAccount
) -> None:
    """Decide what only the other tables can show: a list of stations, and a day or a year."""
    has_days = request.metric.is_daily or any(each.layout in (DATED, EPA_DAILY) for each in tables)
    has_values = any(each.layout not in (NO_VALUES, STATIONS) for each in tables)
    needs_positions = any("lon" not in each.table.keys for each in tables)
    for each in tables:
        if each.layout is ONE_DATE:
            each.layout = DATED if has_days else TIDY
        elif each.layout is NO_VALUES and each.own:
            if needs_positions or len(each.own.missing()) == 2 or stations.is_eeas(each.table):
                each.layout = STATIONS
            elif each.table.is_one_of_several and has_values:
                account.remarks.append(f"Skipped {each.table.name}: not a table of ozone.")
            else:
                raise recognition.refusal(each.own, request.metric)
        if each.layout is STATIONS:
            told = each.understood.roles
            told[:] = [
                role if role in ("site", "name", "lon", "lat", "poc") else "" for role in told
            ]
        network = each.own.network.name if each.own else ""
        each.understood.layout = each.layout.label + (f" from {network}" if network else "")


def credit(tables: list[RecognisedTable], simulated: bool) -> str:
    by_publisher: dict[str, list[UnreadTable]] = {}
    credits = []
    for each in tables:
        table = each.table
        if publisher := each.own.network.name if each.own else "US EPA AQS":
            by_publisher.setdefault(publisher, []).append(table)
        else:
            name = f"Simulated data ({table.name})" if simulated else table.name
            attrs = table.body.attrs if isinstance(table.body, pd.DataFrame) else {}
            credits.append(str(attrs.get("source", name)))
    published = [f"{name} ({names_of(files)})" for name, files in by_publisher.items()]
    return "; ".join(dict.fromkeys(published + credits))


def names_of(sources: Iterable[LoadedTable | UnreadTable]) -> str:
    return listed(source.name for source in sources)


def listed(file_names: Iterable[str]) -> str:
    names = list(dict.fromkeys(file_names))
    return ", ".join(names) if len(names) <= 4 else f"{names[0]} and {len(names) - 1} more files"
