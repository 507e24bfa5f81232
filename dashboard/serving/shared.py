"""The route that serves what all visitors share, so that browsers can cache it.

It asks for the page's own login. It knows only the server's catalogue, and so no visitor's fit.
"""

import gzip
import hashlib
from functools import cache, lru_cache
from typing import Any

import panel as pn
from bokeh.server.views.auth_request_handler import AuthRequestHandler
from tornado.ioloop import IOLoop
from tornado.web import HTTPError

from dashboard.data.catalogue import Catalogue
from dashboard.figures.parcels import parcel
from dashboard.frontend.theme import PAGE_CSS, PAGE_JS

_FILES = {"css": (PAGE_CSS, "text/css"), "js": (PAGE_JS, "text/javascript")}
_roots: list[str | None] = []
"""Of the route, once it is offered."""


def shared_route(
    catalogue: Catalogue, prefix: str | None = None
) -> tuple[str, type, dict[str, Any]]:
    """For a server's patterns. With no ``prefix`` known, pages find it from their own address."""
    _roots[:] = [prefix if prefix is None else f"/{prefix.strip('/')}".rstrip("/")]
    return r"/shared/.*", _SharedFiles, {"catalogue": catalogue}


def shared_addresses() -> dict[str, str]:
    """For the page that is being built; none if the server has no such route."""
    # A deployer's own rule on who may see a page is Panel's to apply, so nothing goes around it.
    if not _roots or pn.config.authorize_callback:
        return {}
    root = (pn.state.rel_path or ".") if _roots[0] is None else _roots[0]
    files = {kind: f"{root}/shared/page.{kind}?v={_version(kind)}" for kind in _FILES}
    return {"route": f"{root}/", **files}


@cache
def _version(kind: str) -> str:
    return hashlib.sha256(_FILES[kind][0].encode()).hexdigest()[:16]


@lru_cache(maxsize=32)
def _compressed(text: str) -> tuple[bytes, str]:
    """With its entity tag."""
    content = gzip.compress(text.encode(), 4, mtime=0)
    return content, hashlib.sha256(content).hexdigest()


class _SharedFiles(AuthRequestHandler):
    def initialize(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue

    async def get(self) -> None:
        if not self.current_user or pn.config.authorize_callback:
            raise HTTPError(403)
        # The key's own escapes must survive, so it is not taken from Tornado's decoded groups.
        key = self.request.path.removeprefix(f"{self.application.prefix}/")  # type: ignore[attr-defined]
        in_thread = IOLoop.current().run_in_executor
        text: str | None
        if file := _FILES.get(key.removeprefix("shared/page.")):
            (text, kind), keeping = file, "max-age=31536000, immutable"
        else:
            text, kind = await in_thread(None, parcel, self._catalogue, key), "application/json"
            keeping = "no-cache"  # A restarted server may have another posterior of that name.
        if text is None:
            raise HTTPError(404)
        content, tag = await in_thread(None, _compressed, text)
        self.set_header("Content-Type", f"{kind}; charset=utf-8")
        self.set_header("Cache-Control", f"private, {keeping}")
        self.set_header("Vary", "Accept-Encoding")
        self.set_header("Etag", f'W/"{tag}"')
        if self.check_etag_header():
            self.set_status(304)
        elif "gzip" in self.request.headers.get("Accept-Encoding", ""):
            self.set_header("Content-Encoding", "gzip")
            self.write(content)
        else:
            self.write(text)
