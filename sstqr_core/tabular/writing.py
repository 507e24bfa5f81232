"""The one CSV writer, and the guard that keeps text from running in a spreadsheet."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from typing import TYPE_CHECKING, Any, TextIO

from sstqr_core.errors import SSTQRError
from sstqr_core.files import PathLike, atomic_output

if TYPE_CHECKING:
    import pandas as pd

# Text that already starts with the guard is guarded again, so that reading undoes writing exactly.
_FORMULA = re.compile(r"'*\s*[=+\-@]")
_NEGATIVE_NUMBER = re.compile(r"-\d+(\.\d+)?")


def write_csv(frame: pd.DataFrame, target: TextIO | PathLike) -> None:
    """Write ``frame`` without its index, as UTF-8. A file is replaced whole or not at all."""
    safe = frame.rename(columns=_guard)
    for position, dtype in enumerate(frame.dtypes):
        if dtype.kind not in "biufmM":
            safe.isetitem(position, frame.iloc[:, position].astype(object).map(_guard))
    if isinstance(target, str | os.PathLike):
        with atomic_output(target) as partial:
            packing = "gzip" if partial.name.endswith(".gz") else None
            safe.to_csv(partial, index=False, lineterminator="\n", compression=packing)
        return
    try:
        safe.to_csv(target, index=False, lineterminator="\n")
        target.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        # Left open, it would be flushed again, and fail again, as Python ends.
        with suppress(OSError):
            target.close()
        raise SSTQRError(
            f"Cannot write the table: {error.strerror}. What was written is cut short."
        ) from error


def unguard(text: str) -> str:
    """The text that ``write_csv`` was given."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _guard(cell: Any) -> Any:
    if isinstance(cell, str) and _FORMULA.match(cell) and not _NEGATIVE_NUMBER.fullmatch(cell):
        return f"'{cell}"
    return cell
