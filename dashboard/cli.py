"""The ``sstqr`` command: the core's commands, and those that need the page."""

from pathlib import Path
from typing import Annotated

import typer

from dashboard.export_command import export
from sstqr_core.cli import app, run


@app.command()
def serve(
    posteriors: Annotated[
        list[Path] | None, typer.Argument(help="Posterior files, offered before the shipped ones.")
    ] = None,
    data: Annotated[
        list[Path] | None,
        typer.Option(help="Files of observations to show as monitors and offer for fitting."),
    ] = None,
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port to listen on.")] = 5006,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Open no browser.")] = False,
) -> None:
    """Open the dashboard, for this computer only."""
    from dashboard.catalogue import open_catalogue

    # `--data *.zip` reaches us as one option and many arguments, so they are told apart by name.
    files, data = posteriors or [], data or []
    more_data = [file for file in files if data and file.suffix.lower() not in (".nc", "")]
    catalogue = open_catalogue([file for file in files if file not in more_data], data + more_data)

    # Bad files are reported by now, before the seconds that Panel takes to load.
    from dashboard.fitting.settings import SETTINGS
    from dashboard.server import run_server

    SETTINGS.data = tuple(data + more_data)
    run_server(catalogue, port, open_browser=not no_browser)


app.command()(export)


def main() -> None:
    run(app)
