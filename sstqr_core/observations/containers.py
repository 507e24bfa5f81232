"""Tell text from JSON, Parquet and workbooks by content, and get the tables out of each."""

import io
import json
import re
from typing import Any

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations import limits
from sstqr_core.observations.text import AS_LATIN, Text, encoding_of
from sstqr_core.observations.unpacking import ZIP_MARKS, Member
from sstqr_core.observations.workbooks import worksheets

SNIFFED_BYTES = 1 << 18
_PARQUET_ROWS_AT_ONCE = 2_000
# Columns pack better than rows: EPA's daily file shrinks by 90 times as Parquet, 27 as a zip.
_PARQUET_LEEWAY = 10


def contents(member: Member) -> list[Text | pd.DataFrame]:
    """One table, or one for each sheet of a workbook."""
    name = member.name
    with member.open() as file:
        head = file.read(SNIFFED_BYTES)
    if head.startswith(ZIP_MARKS):
        return list(worksheets(member.whole(), name))
    if head.startswith(b"PAR1"):
        return [_parquet(member.whole(), name)]
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        raise SSTQRError(f"{name} is an old or locked workbook. Save it as xlsx or CSV.")
    encoding, doubt = encoding_of(head)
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
        return [_records(member.whole().decode(encoding, AS_LATIN), name)]
    return [Text(name, member.open, encoding, doubt, is_large=len(head) == SNIFFED_BYTES)]


def _records(text: str, name: str) -> pd.DataFrame:
    """The rows of an API reply. Its header echoes the user's key, so none of it is ever quoted."""
    try:
        reply = json.loads(text)
    except (ValueError, RecursionError):
        reply = None
    # Raised out here, since the parser's own error holds the whole document.
    if reply is None:
        raise SSTQRError(f"{name} is JSON that is damaged or cut off. Download it again.")
    header: Any = {}
    if isinstance(reply, dict):
        parts = {key.lower(): part for key, part in reply.items()}
        header, reply = parts.get("header"), parts.get("data", parts.get("body"))
        header = header[0] if isinstance(header, list) and header else header
        header = header if isinstance(header, dict) else {}
    if str(header.get("status")).lower() == "failed":
        raise SSTQRError(f"{name} is the reply to a failed request. Correct it and ask again.")
    if header and not reply:
        raise SSTQRError(f"{name} is a reply with no data. Ask for other places or dates.")
    if not (isinstance(reply, list) and reply and all(isinstance(row, dict) for row in reply)):
        raise SSTQRError(f"{name} is JSON without a list of records. Give an AQS API reply.")
    return pd.DataFrame(reply, dtype=object).drop(columns="url", errors="ignore")


def _parquet(content: bytes, name: str) -> pd.DataFrame:
    from pyarrow import ArrowException, Table, parquet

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
        return Table.from_batches(batches, file.schema_arrow).to_pandas()
    except SSTQRError:
        raise
    except (ArrowException, OSError, ValueError, KeyError, TypeError) as error:
        raise SSTQRError(f"{name} is damaged or cut off. Save the Parquet file again.") from error
