"""``sstqr serve``."""

from pathlib import Path
from typing import Annotated, Any

import typer

from dashboard.serving.credentials import read_credentials
from dashboard.serving.options import Listening
from dashboard.settings import SETTINGS, Settings
from sstqr_core.cli import with_option_groups


def _setting(name: str, description: str) -> Any:
    default = getattr(Settings, name)
    return typer.Option(
        f"--{name.replace('_', '-')}",
        help=description,
        show_default=f"{default:g}" if default else False,
        rich_help_panel="Settings, each also a variable such as SSTQR_READ_ONLY",
    )


@with_option_groups
def serve(
    listening: Listening,
    posteriors: Annotated[
        list[Path] | None, typer.Argument(help="Posterior files, offered before the shipped ones.")
    ] = None,
    data: Annotated[
        list[Path] | None, _setting("data", "Observations to show as monitors and offer for fits.")
    ] = None,
    no_shipped: Annotated[
        bool | None, _setting("no_shipped", "Offer only the posteriors named.")
    ] = None,
    read_only: Annotated[
        bool | None, _setting("read_only", "No upload, download from EPA or fit, for anyone.")
    ] = None,
    allow_remote_fits: Annotated[
        bool | None, _setting("allow_remote_fits", "Let every visitor upload and fit.")
    ] = None,
    max_fits: Annotated[int | None, _setting("max_fits", "Fits at once, in each process.")] = None,
    max_waiting: Annotated[int | None, _setting("max_waiting", "Jobs in the queue.")] = None,
    max_minutes: Annotated[float | None, _setting("max_minutes", "For one job.")] = None,
    max_memory_mb: Annotated[float | None, _setting("max_memory_mb", "For one job.")] = None,
    max_upload_mb: Annotated[float | None, _setting("max_upload_mb", "For one page.")] = None,
) -> None:
    """Open the dashboard. Unless told otherwise, it listens on this computer only."""
    # `--data *.zip` reaches us as one option and many arguments, so they are told apart by name.
    files, data = posteriors or [], data or []
    more_data = [file for file in files if data and file.suffix.lower() not in (".nc", "")]
    SETTINGS.load(
        posteriors=tuple(file for file in files if file not in more_data),
        data=(*data, *more_data),
        no_shipped=no_shipped,
        read_only=read_only,
        allow_remote_fits=allow_remote_fits,
        max_fits=max_fits,
        max_waiting=max_waiting,
        max_minutes=max_minutes,
        max_memory_mb=max_memory_mb,
        max_upload_mb=max_upload_mb,
    )
    users = read_credentials(listening.basic_auth) if listening.basic_auth else None

    from dashboard.data.catalogue import open_catalogue

    catalogue = open_catalogue(SETTINGS.posteriors, SETTINGS.data, no_shipped=SETTINGS.no_shipped)

    # Bad files are reported by now, before the seconds that Panel takes to load.
    from dashboard.app import build_page
    from dashboard.serving.server import run_server

    run_server(build_page, catalogue, listening, users)
