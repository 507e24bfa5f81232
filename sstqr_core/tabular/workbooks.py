"""The sheets of an xlsx workbook, as text."""

import csv
import io
import warnings
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from sstqr_core.errors import SSTQRError
from sstqr_core.tabular import limits
from sstqr_core.tabular.text import TextFile
from sstqr_core.tabular.unpacking import check_entries


def worksheets(
    content: bytes, name: str, is_data_sheet: Callable[[str], bool]
) -> Iterator[TextFile]:
    """As text, a worksheet gets the same search for its header and notes as any other table."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_entries(archive.infolist(), len(content), name, whole=True)
            if part := archive.testzip():
                raise zipfile.BadZipFile(part)
        # Its warnings are about styles and drawings, which are not read.
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            sheets = [sheet for sheet in sheets if is_data_sheet(sheet.title)] or sheets
            tables = dict(_as_csv(sheets, len(content), name))
    except SSTQRError:
        raise
    # openpyxl has no error of its own: damage surfaces as whatever its parsers raise.
    except Exception as error:
        raise SSTQRError(f"{name} is damaged, or is not a workbook. Save it as CSV.") from error
    if not tables:
        raise SSTQRError(f"{name} is empty. Give a table with a header and rows.")
    for title, table in tables.items():
        label = name if len(tables) == 1 else f"sheet {title!r} of {name}"
        yield TextFile(label, partial(io.BytesIO, table))


def _as_csv(sheets: list[Any], packed: int, name: str) -> Iterator[tuple[str, bytes]]:
    """Each sheet that has cells. One far cell stands for many blank ones, so those are counted."""
    cells = 0
    for sheet in sheets:
        sheet.reset_dimensions()
        rows, width = [], 0
        for row in sheet.iter_rows(values_only=True):
            rows.append(row)
            width = max(width, len(row))
            cells += len(row) + 1
            limits.check_expansion(cells * limits.CELL_BYTES, packed, name)
        # The padding costs a comma a cell.
        limits.check_expansion(width * sum(map(bool, rows)), packed, name)
        if width:
            text = io.StringIO()
            padded = ([*row, *[None] * (width - len(row))] if row else [] for row in rows)
            csv.writer(text).writerows(padded)
            yield sheet.title, text.getvalue().encode()
