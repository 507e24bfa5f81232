"""Open a file, unpack it and find its encoding."""

import codecs
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, TextIO

from sstqr_core.errors import SSTQRError

MAX_BYTES = 500_000_000

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError, UnicodeError)


@dataclass(frozen=True)
class Text:
    name: str
    content: bytes
    encoding: str
    doubt: str
    """What to tell the user if the encoding is a guess."""

    def open(self) -> TextIO:
        return io.TextIOWrapper(io.BytesIO(self.content), self.encoding, "replace", newline="")


def unpack(path: Path) -> Iterator[Text]:
    """The text of a plain or gzipped file, or of each table in a zip."""
    if path.is_dir():
        raise SSTQRError(f"{path} is a folder. Name the files in it.")
    try:
        with path.open("rb") as file:
            content = _within_limit(file, path.name)
        if content.startswith(b"PK\x03\x04") or content.startswith(b"PK\x05\x06"):
            yield from _zip_members(content, path.name)
        elif content.startswith(b"\x1f\x8b"):
            with gzip.open(io.BytesIO(content)) as packed:
                yield _as_text(_within_limit(packed, path.name), path.name)
        else:
            yield _as_text(content, path.name)
    except FileNotFoundError:
        raise SSTQRError(f"{path} does not exist. Check its name and folder.") from None
    except _DAMAGE as error:
        raise SSTQRError(f"{path} is damaged or cut off. Download or copy it again.") from error
    except RuntimeError as error:
        raise SSTQRError(
            f"{path} has a password or an unusual compression. Unzip it and give the CSV."
        ) from error
    except OSError as error:
        raise SSTQRError(
            f"Cannot read {path}: {error.strerror or error}. Check the file and its permissions."
        ) from error


def _zip_members(content: bytes, name: str) -> Iterator[Text]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "[Content_Types].xml" in archive.namelist():
            raise SSTQRError(f"{name} is a workbook, which cannot be read. Save the table as CSV.")
        tables = [member for member in archive.infolist() if _is_table(member.filename)]
        if not tables:
            raise SSTQRError(f"{name} holds no CSV file. Give a zip with a CSV in it.")
        if sum(member.file_size for member in tables) > MAX_BYTES:
            raise _too_large(name)
        for member in tables:
            label = name if len(tables) == 1 else f"{PurePosixPath(member.filename).name} in {name}"
            with archive.open(member) as packed:
                yield _as_text(_within_limit(packed, label), label)


def _is_table(member: str) -> bool:
    path = PurePosixPath(member)
    # macOS zips a hidden twin beside every file.
    return path.suffix.lower() in (".csv", ".tsv") and not path.name.startswith(".")


def _within_limit(file: IO[bytes] | gzip.GzipFile, name: str) -> bytes:
    content = io.BytesIO()
    while block := file.read(1 << 20):
        content.write(block)
        if content.tell() > MAX_BYTES:
            raise _too_large(name)
    return content.getvalue()


def _too_large(name: str) -> SSTQRError:
    return SSTQRError(f"{name} holds more than {MAX_BYTES // 10**6} MB. Split it by year.")


def _as_text(content: bytes, name: str) -> Text:
    text = Text(
        name, content.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a"), *_encoding(content)
    )
    start = text.open().read(4096).lstrip()
    if not start:
        raise SSTQRError(f"{name} is empty. Give a table with a header and rows.")
    if "\0" in start:
        raise SSTQRError(
            f"{name} holds binary data, not a text table. Give a CSV, plain or zipped."
        )
    if start.startswith(("{", "[{", "<")):
        kind = "a web page or XML" if start[0] == "<" else "JSON"
        raise SSTQRError(f"{name} is {kind}, not a table. Download or save the data as CSV.")
    return text


def _encoding(content: bytes) -> tuple[str, str]:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding, ""
    # In unmarked UTF-16, every other byte of a Latin header is zero.
    even, odd = content[0:16:2], content[1:16:2]
    if all(even) != all(odd) and not (any(even) and any(odd)):
        return "utf-16-le" if any(even) else "utf-16-be", ""
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        valid = content.decode("utf-8", "ignore").encode()
        if len(valid.translate(None, bytes(range(128)))) > len(content) - len(valid):
            return "utf-8", "Read as UTF-8 with a few stray bytes, which show as \ufffd in names."
        return "cp1252", "Not UTF-8: read as Latin-1, so accents in names may be wrong."
    return "utf-8", ""
