"""How much one file may hold. For scale, ten years of a nation's daily data are 4 million rows."""

from sstqr_core.errors import SSTQRError

MAX_BYTES = 10_000_000_000
MAX_ROWS = 50_000_000
# Workbooks, JSON and Parquet are held in memory whole, whereas text is streamed.
MAX_WHOLE_BYTES = 1_500_000_000
MAX_LINE_BYTES = 1_000_000
CELL_BYTES = 8
"""The least memory that a cell of a workbook or a Parquet file is taken to need."""
MAX_TABLES = 2_000
# Real tables shrink by up to 65 times, and one row repeated for ever by 400 to 1,000.
MAX_EXPANSION = 200
FREE_BYTES = 4_000_000
"""What any file may unpack to, however small it is."""


def check_size(size: int, name: str, *, whole: bool = False) -> None:
    limit = MAX_WHOLE_BYTES if whole else MAX_BYTES
    if size > limit:
        raise SSTQRError(f"{name} holds more than {limit / 1e9:g} GB unpacked. Split it by year.")


def check_expansion(size: int, packed: int, name: str, free: int = FREE_BYTES) -> None:
    if size > free + MAX_EXPANSION * packed:
        raise SSTQRError(
            f"{name} unpacks to over {MAX_EXPANSION} times its size, which no table of "
            "measurements does. If you trust it, save it as a plain CSV and give that."
        )


def check_tables(count: int, name: str) -> None:
    if count > MAX_TABLES:
        raise SSTQRError(f"{name} holds more than {MAX_TABLES:,} tables. Join them, or split it.")


def check_rows(count: int, name: str) -> None:
    if count > MAX_ROWS:
        raise SSTQRError(f"{name} holds more than {MAX_ROWS:,} rows. Split it by year.")


def check_line(length: int, name: str) -> None:
    if length > MAX_LINE_BYTES:
        raise SSTQRError(f"{name} has a line of over 1 MB, so it is not a table. Give a CSV file.")
