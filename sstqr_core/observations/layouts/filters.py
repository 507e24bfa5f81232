"""The rows of a table that ``--where`` keeps, in any layout."""

from collections.abc import Collection, Iterator

from sstqr_core.observations.account import RowAccount
from sstqr_core.observations.columns.titles import places_of
from sstqr_core.observations.request import ReadRequest, RowFilter
from sstqr_core.tabular import LoadedTable, UnreadTable


def by_key(table: UnreadTable, request: ReadRequest) -> list[tuple[str, RowFilter]]:
    """The filters that name one of the table's columns, each with that column's key."""
    return [
        (table.column_keys[place], chosen)
        for chosen in request.filters
        for place in places_of(chosen.title, table.titles)[:1]
    ]


def chunks(
    unread: UnreadTable, wanted: Collection[str] | None, request: ReadRequest, account: RowAccount
) -> Iterator[LoadedTable]:
    keys = [key for key, _ in by_key(unread, request)]
    for table in unread.chunks(None if wanted is None else {*wanted, *keys}):
        yield _kept(table, unread, request, account)


def load(
    unread: UnreadTable, wanted: Collection[str] | None, request: ReadRequest, account: RowAccount
) -> LoadedTable:
    keys = [key for key, _ in by_key(unread, request)]
    table = unread.load(None if wanted is None else {*wanted, *keys})
    return _kept(table, unread, request, account)


def _kept(
    table: LoadedTable, unread: UnreadTable, request: ReadRequest, account: RowAccount
) -> LoadedTable:
    account.rows_read += len(table.cells)
    for key, chosen in by_key(unread, request):
        reason = f"left out by --where on {chosen.title!r}"
        account.drop_cells(table, ~table.where(key, chosen.keeps), reason)
    return table
