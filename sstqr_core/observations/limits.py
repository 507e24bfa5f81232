"""How much one file may hold. Ten national daily files hold about 4 million rows."""

from sstqr_core.errors import SSTQRError

MAX_BYTES = 10_000_000_000
MAX_ROWS = 50_000_000
# These are held in memory whole, where text is streamed.
MAX_WHOLE_BYTES = 1_500_000_000
MAX_LINE_BYTES = 1_000_000


def check_size(size: int, name: str, whole: bool = False) -> None:
    limit = MAX_WHOLE_BYTES if whole else MAX_BYTES
    if size > limit:
        raise SSTQRError(f"{name} holds more than {limit / 1e9:g} GB unpacked. Split it by year.")


def check_rows(count: int, name: str) -> None:
    if count > MAX_ROWS:
        raise SSTQRError(f"{name} holds more than {MAX_ROWS:,} rows. Split it by year.")


def check_line(length: int, name: str) -> None:
    if length > MAX_LINE_BYTES:
        raise SSTQRError(f"{name} has a line of over 1 MB, so it is not a table. Give a CSV file.")
