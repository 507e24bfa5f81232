"""The server behind ``sstqr serve``."""

import os
import secrets
import socket
from collections.abc import Callable
from typing import Any

import panel as pn
import psutil
from panel.io.server import get_server
from tornado.ioloop import IOLoop, PeriodicCallback
from tornado.process import task_id

from dashboard.data.catalogue import Catalogue
from dashboard.frontend.theme import LOGIN_TEMPLATE, TITLE
from dashboard.serving.options import EVERY_ADDRESS, Listening
from dashboard.serving.script import prepare_to_serve
from dashboard.serving.shared import shared_route
from sstqr_core import SSTQRError
from sstqr_core.cli import note


def run_server(
    build_page: Callable[[Catalogue], pn.Template],
    catalogue: Catalogue,
    listening: Listening,
    users: dict[str, str] | None,
) -> None:
    """Serve until Ctrl-C or SIGTERM."""
    address, port, parent = listening.address, listening.port, os.getpid()
    # Before the port opens, so that a healthy server is ready and its processes share the work.
    prepare_to_serve(catalogue)
    try:
        server = get_server(
            lambda: build_page(catalogue),
            title=TITLE,
            address=address,
            port=port,
            prefix=listening.prefix,
            num_procs=listening.num_procs,
            websocket_origin=[*_own_origins(address, port), *(listening.origins or ())],
            use_xheaders=True,
            liveness=True,
            extra_patterns=[shared_route(catalogue, listening.prefix)],
            **_login(users, allow_guests=listening.allow_guests) if users else {},
        )
    except OSError as error:
        raise SSTQRError(
            f"Cannot use port {port} of {address}: {error.strerror}. "
            "Choose another with --port or --address."
        ) from error
    if not task_id():
        note(f"SSTQR is at {listening.url} (Ctrl-C stops it)")
        if not listening.no_browser:
            server.io_loop.add_callback(server.show, "/")
    if task_id() is not None:
        PeriodicCallback(lambda: _stop_without(parent), 500).start()
    server.run_until_shutdown()


def _stop_without(parent: int) -> None:
    """Tornado's first process does not pass SIGTERM on to those that serve."""
    if os.getppid() != parent:
        IOLoop.current().stop()


def _own_origins(address: str, port: int) -> list[str]:
    hosts = {"localhost", "127.0.0.1", address}
    if address in EVERY_ADDRESS:
        cards = psutil.net_if_addrs().values()
        hosts |= {socket.gethostname().lower(), *(each.address for card in cards for each in card)}
    # Bokeh's list cannot hold an IPv6 address.
    return [f"{host}:{port}" for host in sorted(hosts) if ":" not in host]


def _login(users: dict[str, str], *, allow_guests: bool) -> dict[str, Any]:
    return {
        "basic_auth": users,
        "oauth_optional": allow_guests,
        "cookie_secret": pn.config.cookie_secret or secrets.token_urlsafe(32),
        "login_template": str(LOGIN_TEMPLATE),
        "logout_template": str(LOGIN_TEMPLATE),
    }
