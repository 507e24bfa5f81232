"""The server behind ``sstqr serve``. It listens on loopback only."""

import os

from panel.io.server import get_server

from dashboard.app import TITLE, build_page
from dashboard.catalogue import Catalogue
from dashboard.views.controls import prepare_to_show
from sstqr_core.cli.output import note
from sstqr_core.errors import SSTQRError


def run_server(catalogue: Catalogue, port: int, *, open_browser: bool) -> None:
    """Serve until Ctrl-C."""
    try:
        server = get_server(
            lambda: build_page(catalogue),
            address="127.0.0.1",
            port=port,
            websocket_origin=[f"{host}:{port}" for host in ("localhost", "127.0.0.1")],
            title=TITLE,
            show=open_browser,
        )
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else str(error)
        raise SSTQRError(f"Cannot use port {port}: {cause}. Choose another with --port.") from error
    prepare_to_show(next(iter(catalogue.values())))
    note(f"SSTQR is at http://localhost:{port}/ (Ctrl-C stops it)")
    # It also ends in good order on SIGTERM, so that visitors' temporary files are removed.
    server.run_until_shutdown()
