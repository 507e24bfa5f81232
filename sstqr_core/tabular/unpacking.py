"""Open a file and unpack it as a stream, as often as it is needed."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Any

from sstqr_core.errors import SSTQRError
from sstqr_core.tabular import limits

_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, UnicodeError)
_TABLE_SUFFIXES = (".csv", ".tsv", ".json", ".xlsx", ".parquet", ".gz", ".nas")
# Python unpacks the other methods in steps of unbounded size.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")


@dataclass(frozen=True)
class InputFile:
    """A file, or one file in a zip."""

    name: str
    path: Path
    inner: str | None = None
    free_bytes: int = limits.FREE_BYTES
    """Its share of what the file may unpack to."""

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        with _explained_errors(self.path), ExitStack() as stack:
            on_disk = stack.enter_context(self.path.open("rb"))
            file: Any = on_disk
            if self.inner is not None:
                archive = stack.enter_context(zipfile.ZipFile(file))
                file = stack.enter_context(archive.open(self.inner))
            start = on_disk.tell()

            def check(size: int) -> None:
                limits.check_expansion(size, on_disk.tell() - start, self.name, self.free_bytes)

            if file.peek(2).startswith(b"\x1f\x8b"):
                file = io.BufferedReader(
                    _SizeCheckedGzip(stack.enter_context(gzip.open(file)), check)
                )
            yield file

    def whole(self) -> bytes:
        content = bytearray()
        with self.open() as file:
            while block := file.read(1 << 20):
                content += block
                limits.check_size(len(content), self.name, whole=True)
        return bytes(content)


class _SizeCheckedGzip(io.RawIOBase):
    """A gzip does not declare its size, so that is checked as it is read."""

    def __init__(self, file: gzip.GzipFile, check: Callable[[int], None]) -> None:
        self._file, self._check = file, check

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        count = self._file.readinto(buffer)
        self._check(self._file.tell())
        return count


def unpack(path: Path) -> list[InputFile]:
    """A plain or gzipped file or a workbook, or each table in a zip."""
    with _explained_errors(path):
        if path.is_dir():
            raise SSTQRError(f"{path} is a folder. Name the files in it.")
        if path.exists() and not path.is_file():
            raise SSTQRError(f"{path} is a pipe or a device. Save the table as a file.")
        packed = path.stat().st_size
        limits.check_size(packed, path.name)
        with path.open("rb") as file:
            if not file.read(4).startswith(ZIP_MARKS):
                return [InputFile(path.name, path)]
        with zipfile.ZipFile(path) as archive:
            entries = archive.infolist()
    if any(entry.filename == "[Content_Types].xml" for entry in entries):
        return [InputFile(path.name, path)]
    tables = [entry for entry in entries if _has_suffix(entry, _TABLE_SUFFIXES)]
    tables = tables or [entry for entry in entries if _has_suffix(entry, (".txt", ".dat"))]
    if not tables:
        raise SSTQRError(f"{path.name} holds no CSV file. Give a zip with a CSV in it.")
    with _explained_errors(path):
        check_entries(tables, packed, path.name)
    if len(tables) == 1:
        return [InputFile(path.name, path, tables[0].filename)]
    limits.check_tables(len(tables), path.name)
    share = limits.FREE_BYTES // len(tables)
    return [InputFile(f"{t.filename} in {path.name}", path, t.filename, share) for t in tables]


def check_entries(
    entries: list[zipfile.ZipInfo], packed: int, name: str, *, whole: bool = False
) -> None:
    """Judge a zip by the sizes that it declares, past which `zipfile` never reads."""
    if sum(entry.compress_size for entry in entries) > packed:
        raise zipfile.BadZipFile("its entries overlap")
    if any(entry.compress_type not in _METHODS for entry in entries):
        raise NotImplementedError("not deflated")
    size = sum(entry.file_size for entry in entries)
    limits.check_size(size, name, whole=whole)
    limits.check_expansion(size, packed, name)


def _has_suffix(entry: zipfile.ZipInfo, suffixes: tuple[str, ...]) -> bool:
    path = PurePosixPath(entry.filename)
    # macOS zips a hidden twin beside every file.
    return path.suffix.lower() in suffixes and not path.name.startswith(".")


@contextmanager
def _explained_errors(path: Path) -> Iterator[None]:
    """Turn the errors of the file system and of archives into ones that name the cure."""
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
