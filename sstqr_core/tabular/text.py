"""Bytes as lines of text, whatever their encoding."""

import codecs
import io
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import IO, Any

from sstqr_core.tabular import limits

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The encoding is judged from a file's start, and its first accent may come much later. This error
# handler reads any byte that the chosen encoding rejects as Windows' Latin-1.
AS_LATIN = "sstqr-latin-1"


def _as_latin(error: Any) -> tuple[str, int]:
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(AS_LATIN, _as_latin)


@dataclass(frozen=True)
class TextFile:
    """A file of text with a known encoding, which can be read from the start again and again."""

    name: str
    open: Callable[[], AbstractContextManager[IO[bytes]]]
    encoding: str = "utf-8-sig"
    encoding_note: str = ""
    """What to tell the user if the encoding is a guess."""
    is_large: bool = False

    def lines(self) -> Iterator[str]:
        size = 0
        with self.open() as file:
            text = io.TextIOWrapper(file, self.encoding, AS_LATIN, newline="")
            while line := text.readline(limits.MAX_LINE_BYTES + 1):
                size += len(line)
                limits.check_line(len(line), self.name)
                limits.check_size(size, self.name)
                yield line.removesuffix("\x1a")


def encoding_of(start: bytes, given: str | None = None) -> tuple[str, str]:
    """The encoding of a file that starts so, and what to tell the user if it is a guess."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding, ""
    if given:
        return "utf-8-sig" if given == "utf-8" or start.startswith(codecs.BOM_UTF8) else given, ""
    # In unmarked UTF-16, every other byte of a Latin header is zero.
    even, odd = start[0:16:2], start[1:16:2]
    if all(even) != all(odd) and not (any(even) and any(odd)):
        return "utf-16-le" if any(even) else "utf-16-be", ""
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        # Mostly UTF-8, if its well-formed accents have more bytes than are malformed.
        valid = start.decode("utf-8", "ignore").encode()
        if len(valid.translate(None, bytes(range(128)))) > len(start) - len(valid):
            return "utf-8-sig", "Read as UTF-8 with a few stray bytes, so a name may be wrong."
        return "cp1252", "Not UTF-8: read as Latin-1, so accents may be wrong (see --encoding)."
    return "utf-8-sig", ""
