"""``sstqr prepare``: the tidy table that a fit would use."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from sstqr_core.cli.output import check_output
from sstqr_core.cli.selection import Files, Selection, read_selected, with_option_groups
from sstqr_core.observations import METRICS
from sstqr_core.tabular import write_csv


@with_option_groups
def prepare(
    files: Files = None,
    *,
    selection: Selection,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", help="Write to this file, not the screen.")
    ] = None,
) -> None:
    """Turn ozone files into one tidy CSV table, in ppb, and tell how they were read."""
    check_output(output, files)
    table = read_selected(files, selection, tells_columns=True)
    if METRICS[table.attrs["metric"]].is_daily:
        # Each would be repeated on every day of a season, and the date gives the year.
        table = table.drop(columns=["year", "name"], errors="ignore")
    write_csv(table, output or sys.stdout)
