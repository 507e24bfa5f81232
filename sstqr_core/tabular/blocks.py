"""The quick way through a large, regular file: Arrow splits it a block at a time.

It stops before the first block with anything unusual, where ``splitting`` takes over.
"""

import codecs
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from sstqr_core.tabular import limits
from sstqr_core.tabular.text import AS_LATIN, TextFile

BLOCK_BYTES = 1 << 20
CHUNK_ROWS = 1 << 17
_THREADS, _BLOCKS_AHEAD = 2, 40
_CODED = pa.dictionary(pa.int32(), pa.binary())


def regular_chunks(
    text: TextFile, header_line: int, separator: str, width: int, positions: dict[str, int]
) -> Iterator[tuple[pd.DataFrame, bool]]:
    """Categorical cells indexed by line, each with whether the file ends there.

    ``width`` is the number of columns in the file, and ``positions`` says where each wanted key is.
    """
    # In these encodings no byte of a letter can be mistaken for a separator or a quotation mark.
    if not text.encoding.startswith(("utf-8", "cp125", "iso8859", "koi8", "euc")):
        return
    names = [str(position) for position in range(width)]
    wanted = [names[position] for position in positions.values()]
    options = (
        csv.ReadOptions(column_names=names, use_threads=False, block_size=4 * BLOCK_BYTES),
        csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
        csv.ConvertOptions(include_columns=wanted, column_types=dict.fromkeys(wanted, _CODED)),
    )
    line, pending = header_line + 1, []
    with text.open() as file:
        above = [file.readline(limits.MAX_LINE_BYTES) for _ in range(header_line)]
        if any(b"\r" in row.rstrip(b"\r\n") or b"\r\r" in row for row in above):
            return
        # A row that starts with this title is the header again, as in files joined end to end.
        header = (above or [b"\0"])[-1].removeprefix(codecs.BOM_UTF8).split(separator.encode())
        title = header[min(min(positions.values()), len(header) - 1)].strip(b'"\r\n')
        for part, is_last in _parsed_ahead(file, text.name, options):
            if part is None:
                return
            pending.append(part)
            if is_last or sum(map(len, pending)) >= CHUNK_ROWS:
                cells = _as_frame(pa.concat_tables(pending), list(positions), text.encoding)
                if not _is_regular(cells, title.decode(text.encoding, AS_LATIN)):
                    return
                yield cells.set_axis(pd.RangeIndex(line, line + len(cells))), is_last
                line, pending = line + len(cells), []


def _parsed_ahead(file: Any, name: str, options: tuple) -> Iterator[tuple[pa.Table | None, bool]]:
    """Arrow parses the next blocks while Python is busy with the last."""
    waiting: deque[Future[pa.Table | None]] = deque()
    size = 0
    with ThreadPoolExecutor(_THREADS) as pool:
        while block := _whole_lines(file):
            size += len(block)
            limits.check_size(size, name)
            waiting.append(pool.submit(_parsed, block, options, is_last=not file.peek(1)))
            if len(waiting) > _BLOCKS_AHEAD:
                yield waiting.popleft().result(), False
        while waiting:
            yield waiting.popleft().result(), not waiting


def _whole_lines(file: Any) -> bytearray:
    # Room is left for the rest of the last line, so that the block is not copied to add it.
    block = bytearray(BLOCK_BYTES + 4096)
    size = file.readinto(memoryview(block)[:BLOCK_BYTES])
    block[size:] = file.readline(limits.MAX_LINE_BYTES)
    return block


def _parsed(block: bytearray, options: tuple, is_last: bool) -> pa.Table | None:
    """The block as a table, or None unless each line is one whole row."""
    try:
        part = csv.read_csv(pa.BufferReader(pa.py_buffer(block)), *options)
    except pa.ArrowInvalid:
        return None
    breaks = np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n"))
    return part if len(part) == breaks + (is_last and not block.endswith(b"\n")) else None


def _as_frame(table: pa.Table, keys: list[str], encoding: str) -> pd.DataFrame:
    columns = {}
    encoding = encoding.removesuffix("-sig")
    for key, column in zip(keys, table.columns, strict=True):
        coded = column.combine_chunks()
        texts = [cell.decode(encoding, AS_LATIN) for cell in coded.dictionary.to_pylist()]
        # Two spellings in bytes can be one text.
        codes, distinct = pd.factorize(pd.Index(texts, dtype=object))
        codes = codes.astype(np.min_scalar_type(-len(codes) - 1)).take(coded.indices.to_numpy())
        columns[key] = pd.Categorical.from_codes(codes, distinct, validate=False)
    return pd.DataFrame(columns)


def _is_regular(cells: pd.DataFrame, title: str) -> bool:
    """No row is empty, a note or the header again, and no quotation mark is out of place."""
    texts = [cells[key].cat.categories.tolist() for key in cells]
    if any('"' in cell and cell[0] == " " for column in texts for cell in column):
        return False
    if any("\n" in cell or "\x1a" in cell for column in texts for cell in column):
        return False
    return title not in texts[0] and sum(all(map(str.strip, column)) for column in texts) >= 3
