"""``sstqr prepare``: the tidy table that a fit would use."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from sstqr_core.cli.selection import Files, Selection, read_selected, takes_selection
from sstqr_core.errors import SSTQRError
from sstqr_core.files import check_writable
from sstqr_core.tables import write_csv


@takes_selection
def prepare(
    files: Files,
    selection: Selection,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", help="Write to this file, not the screen.")
    ] = None,
) -> None:
    """Turn ozone files into one tidy CSV table, in ppb."""
    if output is not None:
        check_writable(output)
        if output.exists() and any(file.exists() and output.samefile(file) for file in files):
            raise SSTQRError(f"{output} is also an input, and would be lost. Choose another name.")
    write_csv(read_selected(files, selection), output or sys.stdout)
