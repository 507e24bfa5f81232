"""Which tables the sources hold, and whom to credit for them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeAlias

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.files import PathLike
from sstqr_core.observations.account import Account
from sstqr_core.observations.cells import Table
from sstqr_core.observations.formats import SITE_LIST, Format, recognise, site_list
from sstqr_core.observations.sheets import Sheet, open_sheets
from sstqr_core.observations.titles import key_of

Source: TypeAlias = PathLike | pd.DataFrame


def recognised(
    sources: Sequence[Source], columns: dict[str, str], account: Account
) -> list[tuple[Format, Sheet]]:
    """The tables of measurements, each with any list of sites that was given."""
    sheets: list[tuple[Format, Sheet]] = []
    unseen = {key_of(title): title for title in columns.values()}
    for item in sources:
        before, refusals = len(sheets), []
        for sheet in open_sheets(item, columns.values()):
            unseen = {key: title for key, title in unseen.items() if key not in sheet.keys}
            try:
                sheets.append(recognise(sheet, columns))
            except SSTQRError as refusal:
                if not sheet.is_one_of_several:
                    raise
                refusals.append(refusal)
                account.remarks.append(f"Skipped {sheet.name}: not a table of ozone.")
        if refusals and len(sheets) == before:
            raise refusals[0]
    if not sheets:
        raise SSTQRError("No file was given. Name at least one.")
    if unseen:
        titles = ", ".join(map(repr, unseen.values()))
        raise SSTQRError(f"No file has a column {titles}. Check the spelling in --columns.")
    lists = [sheet for layout, sheet in sheets if layout is SITE_LIST]
    if len(lists) == len(sheets):
        raise SSTQRError(
            f"{names_of(lists)} lists sites and holds no measurements. Give it beside a file of "
            "ozone that lacks coordinates."
        )
    places = site_list.places(lists) if lists else None
    return [(kind, replace(s, places=places)) for kind, s in sheets if kind is not SITE_LIST]


def credit(tables: list[tuple[Format, Sheet]], simulated: bool) -> str:
    from_epa = [table for layout, table in tables if layout.from_epa]
    credits = [f"US EPA AQS ({names_of(from_epa)})"] if from_epa else []
    for layout, table in tables:
        if not layout.from_epa:
            name = f"Simulated data ({table.name})" if simulated else table.name
            attrs = table.body.attrs if isinstance(table.body, pd.DataFrame) else {}
            credits.append(str(attrs.get("source", name)))
    return "; ".join(dict.fromkeys(credits))


def names_of(tables: Sequence[Table | Sheet]) -> str:
    return _listed([table.name for table in tables])


@contextmanager
def within_memory(sources: Sequence[Source]) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        names = ["the DataFrame" if isinstance(s, pd.DataFrame) else str(s) for s in sources]
        raise SSTQRError(
            f"There is too little memory to read {_listed(names)}. Read fewer years at a time."
        ) from None


def _listed(names: list[str]) -> str:
    names = list(dict.fromkeys(names))
    return ", ".join(names) if len(names) <= 4 else f"{names[0]} and {len(names) - 1} more files"
