"""Where shipped files live, and how outputs are written without risk to an earlier one."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sstqr_core.errors import SSTQRError

PathLike = str | os.PathLike[str]


def shipped(*parts: str) -> Path:
    """A path in ``data/``, which a wheel installs inside the package."""
    package = Path(__file__).parent
    installed = package / "_data"
    return (installed if installed.is_dir() else package.parent / "data").joinpath(*parts)


def check_writable(path: PathLike) -> None:
    """Fail now, rather than after a long computation, if ``path`` cannot be written."""
    target = Path(path)
    if target.is_dir():
        raise SSTQRError(f"{target} is a folder. Give the name of a file to write.")
    if not target.parent.is_dir():
        raise SSTQRError(f"Cannot write {target}: its folder does not exist. Create it first.")
    if not os.access(target.parent, os.W_OK):
        raise SSTQRError(f"Cannot write {target}: its folder is read-only. Choose another.")


def save_bytes(content: bytes, path: PathLike) -> None:
    """For what HDF5 and matplotlib make: they do not survive writing to a full disk themselves."""
    with atomic_output(path) as partial:
        partial.write_bytes(content)


@contextmanager
def atomic_output(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path that replaces ``path`` only if the block succeeds."""
    check_writable(path)
    target = Path(path)
    partial = target.with_name(f".{secrets.token_hex(6)}.partial{target.suffix}")
    try:
        yield partial
        with partial.open("r+b") as written:
            os.fsync(written.fileno())
        partial.replace(target)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else str(error)
        raise SSTQRError(
            f"Cannot write {target}: {cause}. Any earlier file of that name is untouched."
        ) from error
    finally:
        partial.unlink(missing_ok=True)
