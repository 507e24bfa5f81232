"""Open a file and unpack it as a stream, as often as it is needed."""

import gzip
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Any

from sstqr_core.errors import SSTQRError
from sstqr_core.observations import limits

_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError, UnicodeError)
_TABLE_SUFFIXES = (".csv", ".tsv", ".json", ".xlsx", ".parquet", ".gz")
ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")


@dataclass(frozen=True)
class Member:
    """A file, or one file in a zip."""

    name: str
    path: Path
    inner: str | None = None

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        with _plain_errors(self.path), ExitStack() as stack:
            file: Any = stack.enter_context(self.path.open("rb"))
            if self.inner is not None:
                archive = stack.enter_context(zipfile.ZipFile(file))
                file = stack.enter_context(archive.open(self.inner))
            if file.peek(2).startswith(b"\x1f\x8b"):
                file = stack.enter_context(gzip.open(file))
            yield file

    def whole(self) -> bytes:
        content = bytearray()
        with self.open() as file:
            while block := file.read(1 << 20):
                content += block
                limits.check_size(len(content), self.name, whole=True)
        return bytes(content)


def unpack(path: Path) -> list[Member]:
    """A plain or gzipped file or a workbook, or each table in a zip."""
    with _plain_errors(path):
        if path.is_dir():
            raise SSTQRError(f"{path} is a folder. Name the files in it.")
        if path.exists() and not path.is_file():
            raise SSTQRError(f"{path} is a pipe or a device. Save the table as a file.")
        limits.check_size(path.stat().st_size, path.name)
        with path.open("rb") as file:
            if not file.read(4).startswith(ZIP_MARKS):
                return [Member(path.name, path)]
        with zipfile.ZipFile(path) as archive:
            entries = archive.infolist()
    if any(entry.filename == "[Content_Types].xml" for entry in entries):
        return [Member(path.name, path)]
    tables = [entry for entry in entries if _has_suffix(entry, _TABLE_SUFFIXES)]
    tables = tables or [entry for entry in entries if _has_suffix(entry, (".txt",))]
    if not tables:
        raise SSTQRError(f"{path.name} holds no CSV file. Give a zip with a CSV in it.")
    limits.check_size(sum(entry.file_size for entry in tables), path.name)
    if len(tables) == 1:
        return [Member(path.name, path, tables[0].filename)]
    return [Member(f"{entry.filename} in {path.name}", path, entry.filename) for entry in tables]


def _has_suffix(entry: zipfile.ZipInfo, suffixes: tuple[str, ...]) -> bool:
    path = PurePosixPath(entry.filename)
    # macOS zips a hidden twin beside every file.
    return path.suffix.lower() in suffixes and not path.name.startswith(".")


@contextmanager
def _plain_errors(path: Path) -> Iterator[None]:
    try:
        yield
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
