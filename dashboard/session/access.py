"""Who may upload, download from EPA and fit."""

from collections.abc import Mapping
from ipaddress import ip_address
from socket import gethostname
from typing import Any
from urllib.parse import urlsplit

from bokeh.document import Document

from dashboard.session.reasons import Reason
from dashboard.settings import SETTINGS

_NOBODY = (None, "default_user", "guest")
"""Bokeh's user where there is no login, and Panel's where it is optional."""
_PROXY_HEADERS = ("forwarded", "via", "x-forwarded-", "x-real-ip")


def why_read_only(document: Document | None) -> Reason | None:
    """None if the visitor of ``document`` may do everything."""
    if SETTINGS.read_only:
        return Reason("read-only")
    if SETTINGS.allow_remote_fits or document is None or document.session_context is None:
        return None
    sockets = _sockets(document)
    if sockets and all(map(_is_trusted, sockets)):
        return None
    return Reason("guest" if is_guest(document) else "remote")


def is_guest(document: Document | None) -> bool:
    """Whether the visitor could log in, and has not."""
    return any(socket.current_user == "guest" for socket in _sockets(document))


def is_logged_in(document: Document | None) -> bool:
    return any(socket.current_user not in _NOBODY for socket in _sockets(document))


def user_of(document: Document | None) -> str:
    """The name that the visitor logged in with, if any."""
    return " ".join(sorted({str(socket.current_user) for socket in _sockets(document)}))


def _is_trusted(socket: Any) -> bool:
    if socket.current_user not in _NOBODY:
        return True
    stream = socket.ws_connection and socket.ws_connection.stream
    if not stream or stream.closed() or not isinstance(own := stream.socket.getsockname(), tuple):
        return False
    return is_direct(socket.request.headers, socket.request.remote_ip, *own[:2])


def is_direct(headers: Mapping[str, str], peer: str, address: str, port: int) -> bool:
    """Whether a websocket comes from a page on this computer, with no proxy between.

    A proxy on this computer also connects from loopback. One that adds no header still shows
    in the page's origin, which is then not the port that we listen on.
    """
    if any(name.lower().startswith(_PROXY_HEADERS) for name in headers):
        return False
    origin = urlsplit(headers.get("Origin", ""))
    names = address, gethostname().lower()
    is_here = all(host in names or _is_loopback(host) for host in (peer, origin.hostname))
    return is_here and (origin.port or {"https": 443}.get(origin.scheme, 80)) == port


def _is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ip_address(host or "").is_loopback
    except ValueError:
        return False


def _sockets(document: Document | None) -> list[Any]:
    """The websockets, since the headers in a session's token are the client's to write.

    Bokeh has no public way to them.
    """
    context: Any = document and document.session_context
    session = context and context.session
    return [connection._socket for connection in session._subscribed_connections] if session else []
