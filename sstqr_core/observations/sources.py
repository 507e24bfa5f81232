"""Which tables the sources hold, and whom to credit for them."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.files import PathLike
from sstqr_core.observations.account import RowAccount
from sstqr_core.observations.columns.titles import is_familiar, key_of
from sstqr_core.observations.layouts.epa import api_replies, design_values, site_list
from sstqr_core.observations.layouts.recognition import SITE_LIST, RecognisedTable, recognise
from sstqr_core.tabular import LoadedTable, TableHints, UnreadTable, open_tables

Source: TypeAlias = PathLike | pd.DataFrame


def tables_of(source: Source, named_titles: Iterable[str] = ()) -> Iterator[UnreadTable]:
    """Each table in ``source``. Titles that the user named help to find its header."""
    named = set(map(key_of, named_titles))
    hints = TableHints(
        key_of=key_of,
        is_known_key=lambda key: key in named or is_familiar(key),
        is_data_sheet=design_values.is_status_sheet,
        json_records=api_replies.records,
    )
    return open_tables(source, hints)


def recognised(
    sources: Sequence[Source], columns: dict[str, str], account: RowAccount
) -> tuple[list[RecognisedTable], pd.DataFrame | None]:
    """The tables of measurements with their layouts, and the sites of any list of sites."""
    tables: list[RecognisedTable] = []
    unseen = {key_of(title): title for title in columns.values()}
    for item in sources:
        before, errors = len(tables), []
        for unread in tables_of(item, columns.values()):
            unseen = {key: title for key, title in unseen.items() if key not in unread.keys}
            try:
                tables.append(recognise(unread, columns))
            except SSTQRError as error:
                if not unread.is_one_of_several:
                    raise
                errors.append(error)
                account.remarks.append(f"Skipped {unread.name}: not a table of ozone.")
        if errors and len(tables) == before:
            raise errors[0]
    if not tables:
        raise SSTQRError("No file was given. Name at least one.")
    if unseen:
        titles = ", ".join(map(repr, unseen.values()))
        raise SSTQRError(f"No file has a column {titles}. Check the spelling in --columns.")
    lists = [unread for layout, unread in tables if layout is SITE_LIST]
    if len(lists) == len(tables):
        raise SSTQRError(
            f"{names_of(lists)} lists sites and holds no measurements. Give it beside a file of "
            "ozone that lacks coordinates."
        )
    measurements = [(layout, unread) for layout, unread in tables if layout is not SITE_LIST]
    return measurements, site_list.read(lists) if lists else None


def credit(tables: list[RecognisedTable], simulated: bool) -> str:
    from_epa = [table for layout, table in tables if layout.from_epa]
    credits = [f"US EPA AQS ({names_of(from_epa)})"] if from_epa else []
    for layout, table in tables:
        if not layout.from_epa:
            name = f"Simulated data ({table.name})" if simulated else table.name
            attrs = table.body.attrs if isinstance(table.body, pd.DataFrame) else {}
            credits.append(str(attrs.get("source", name)))
    return "; ".join(dict.fromkeys(credits))


def names_of(sources: Iterable[LoadedTable | UnreadTable]) -> str:
    return listed(source.name for source in sources)


def listed(file_names: Iterable[str]) -> str:
    names = list(dict.fromkeys(file_names))
    return ", ".join(names) if len(names) <= 4 else f"{names[0]} and {len(names) - 1} more files"
