"""Tell text from JSON, Parquet, NASA Ames and workbooks by content, and get their tables."""

import io
import json
import re
from typing import Any

import pandas as pd
import pyarrow as pa

from sstqr_core.errors import SSTQRError
from sstqr_core.tabular import limits
from sstqr_core.tabular.hints import TableHints
from sstqr_core.tabular.nasa_ames import is_ames, read_ames
from sstqr_core.tabular.text import AS_LATIN, TextFile, encoding_of
from sstqr_core.tabular.unpacking import ZIP_MARKS, InputFile
from sstqr_core.tabular.workbooks import worksheets

SNIFFED_BYTES = 1 << 18
_PARQUET_ROWS_AT_ONCE = 2_000
# Columns pack better than rows: one real table shrinks by 90 times as Parquet, 27 as a zip.
_PARQUET_LEEWAY = 10


def tables_in(input_file: InputFile, hints: TableHints) -> list[TextFile | pd.DataFrame]:
    """One table, or one for each sheet of a workbook."""
    name = input_file.name
    with input_file.open() as file:
        head = file.read(SNIFFED_BYTES)
    if head.startswith(ZIP_MARKS):
        return list(worksheets(input_file.whole(), name, hints.is_data_sheet))
    if head.startswith(b"PAR1"):
        return [_parquet(input_file.whole(), name)]
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        raise SSTQRError(f"{name} is an old or locked workbook. Save it as xlsx or CSV.")
    encoding, note = encoding_of(head, hints.encoding)
    start = head.decode(encoding, "replace").lstrip()[:4096]
    if not start:
        raise SSTQRError(f"{name} is empty. Give a table with a header and rows.")
    if "\0" in start:
        raise SSTQRError(
            f"{name} holds binary data, not a text table. Give a CSV, plain or zipped."
        )
    if start.startswith("<"):
        raise SSTQRError(f"{name} is a web page or XML, not a table. Download the data as CSV.")
    if re.match(r"\{|\[\s*[{\]]", start):
        document = _parsed_json(input_file.whole().decode(encoding, AS_LATIN), name)
        return [pd.DataFrame(hints.json_records(document, name), dtype=object)]
    text = TextFile(name, input_file.open, encoding, note, is_large=len(head) == SNIFFED_BYTES)
    return [hints.ames_table(read_ames(text)) if is_ames(start) else text]


def _parsed_json(text: str, name: str) -> Any:
    """A saved reply may echo the user's API key, so no error quotes any of the document."""
    try:
        document = json.loads(text)
    except (ValueError, RecursionError):
        document = None
    # Raised outside the handler, so as not to chain the parser's error, which holds the document.
    if document is None:
        raise SSTQRError(f"{name} is JSON that is damaged or cut off. Download it again.")
    return document


def _parquet(content: bytes, name: str) -> pd.DataFrame:
    """The whole table, read in batches so that the limits stop it before memory runs out."""
    from pyarrow import parquet

    try:
        file = parquet.ParquetFile(io.BytesIO(content))
        limits.check_rows(file.metadata.num_rows, name)
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        limits.check_size(sum(group.total_byte_size for group in groups), name, whole=True)
        # A value that repeats is stored once, so the declared sizes say little.
        limits.check_expansion(file.metadata.num_rows * limits.CELL_BYTES, len(content), name)
        batches, size = [], 0
        for batch in file.iter_batches(_PARQUET_ROWS_AT_ONCE):
            batches.append(batch)
            size += batch.nbytes
            limits.check_size(size, name, whole=True)
            limits.check_expansion(size // _PARQUET_LEEWAY, len(content), name)
        table = pa.Table.from_batches(batches, file.schema_arrow)
        # As Python objects, decimals and dates would take ten times the memory.
        for place, column in enumerate(table.schema):
            if pa.types.is_decimal(column.type):
                numbers = table[place].cast(pa.string()).cast(pa.float64())
                table = table.set_column(place, column.name, numbers)
        return table.to_pandas(date_as_object=False)
    except SSTQRError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError) as error:
        raise SSTQRError(f"{name} is damaged or cut off. Save the Parquet file again.") from error
