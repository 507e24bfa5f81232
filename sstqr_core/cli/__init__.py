"""Private. The commands that need no page. Nothing here imports NumPy until a command runs."""

import io
import sys
import warnings
from importlib.metadata import version
from typing import Annotated, Any

import typer

from sstqr_core.cli.areas import areas
from sstqr_core.cli.batch import batch
from sstqr_core.cli.fetch import fetch
from sstqr_core.cli.fit import fit
from sstqr_core.cli.modelling import Modelling
from sstqr_core.cli.output import check_output, note
from sstqr_core.cli.predict import predict
from sstqr_core.cli.prepare import prepare
from sstqr_core.cli.selection import Selection, with_option_groups
from sstqr_core.cli.study import study
from sstqr_core.cli.validate import validate
from sstqr_core.errors import SSTQRError, SSTQRWarning
from sstqr_core.files import save_bytes

__all__ = [
    "Modelling",
    "Selection",
    "app",
    "check_output",
    "note",
    "run",
    "save_bytes",
    "with_option_groups",
]

app = typer.Typer(
    name="sstqr", no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
)
for command in (fetch, prepare, fit, predict, areas, validate, batch):
    app.command()(command)
app.add_typer(study, name="study")


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"sstqr {version('sstqr')}")
        raise typer.Exit


@app.callback()
def _overview(
    _version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """See where ozone is high, where it is falling, and how sure we can be."""


def run(commands: typer.Typer) -> None:
    """Run ``commands``, showing our warnings as notes and our errors as one line and status 2."""
    show_other_warning = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *rest: Any, **named: Any) -> None:
        if issubclass(category, SSTQRWarning):
            note(f"Note: {message}")
        else:
            show_other_warning(message, category, *rest, **named)

    warnings.showwarning = show
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Redirected output takes the system's code page on Windows, which cannot spell every name.
        sys.stdout.reconfigure(encoding="utf-8", errors=sys.stdout.errors)
    try:
        commands(prog_name="sstqr")
    except SSTQRError as error:
        note(f"Error: {error}")
        sys.exit(2)
