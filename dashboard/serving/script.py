"""What plain ``panel serve`` runs: ``app.py`` for each page, and ``plugin.py`` before any."""

import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import panel as pn

from dashboard.data.catalogue import Catalogue, open_catalogue
from dashboard.figures.parcels import parcel, parcel_key
from dashboard.figures.warming import prepare_to_show
from dashboard.fitting.keeping import sweep
from dashboard.frontend.theme import TITLE
from dashboard.serving.credentials import read_credentials
from dashboard.settings import SETTINGS
from sstqr_core import SSTQRError
from sstqr_core.cli import note


def serve_script(build_page: Callable[[Catalogue], pn.Template]) -> None:
    catalogue = start_or_exit()
    context: Any = pn.state.curdoc and pn.state.curdoc.session_context
    if context and context.server_context:
        build_page(catalogue).servable(title=TITLE)
    else:
        # Under --warm a page would start threads, which --num-procs does not carry over.
        pn.Column().servable()


def start_or_exit() -> Catalogue:
    """A bad setting ends the server, where Panel would log it and carry on."""
    try:
        # Panel reads the file at each login, so it is checked at each page.
        if _names_a_file(basic_auth := pn.config.basic_auth):
            read_credentials(Path(basic_auth), for_panel=True)
        return _start()
    except SSTQRError as error:
        note(f"Error: {error}")
        sys.exit(2)


@cache
def _start() -> Catalogue:
    SETTINGS.load()
    catalogue = open_catalogue(SETTINGS.posteriors, SETTINGS.data, no_shipped=SETTINGS.no_shipped)
    prepare_to_serve(catalogue)
    return catalogue


def prepare_to_serve(catalogue: Catalogue) -> None:
    first = next(iter(catalogue.values()))
    prepare_to_show(first)
    parcel(catalogue, parcel_key(first, "mixing"))
    sweep()  # A server that was killed has left its visitors' fits behind.


def _names_a_file(basic_auth: object) -> bool:
    """Panel also takes one password for all. A word with no slash or dot is left to be that."""
    if not isinstance(basic_auth, str):
        return False
    return bool(set(basic_auth) & set("./\\")) or Path(basic_auth).is_file()
