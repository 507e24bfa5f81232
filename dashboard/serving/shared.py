"""The route that serves what all visitors share, so that browsers can cache it.

It asks for the page's own login. It knows only the server's catalogue, and so no visitor's fit.
"""

import asyncio
import gzip
import hashlib
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from typing import Any, NamedTuple

import panel as pn
from bokeh.server.views.auth_request_handler import AuthRequestHandler
from tornado.web import HTTPError

from dashboard.data.catalogue import Catalogue
from dashboard.figures.parcels import parcel
from dashboard.frontend.theme import PAGE_CSS, PAGE_JS

_FILES = {"shared/page.css": (PAGE_CSS, "text/css"), "shared/page.js": (PAGE_JS, "text/javascript")}
_MOST_KEPT = 48
_WORKERS = ThreadPoolExecutor(3)
_roots: list[str | None] = []
"""Of the route, once it is offered."""


def shared_route(
    catalogue: Catalogue, prefix: str | None = None
) -> tuple[str, type, dict[str, Any]]:
    """For a server's patterns. With no ``prefix`` known, pages find it from their own address."""
    _roots[:] = [prefix if prefix is None else f"/{prefix.strip('/')}".rstrip("/")]
    return r"/shared/.*", _SharedFiles, {"catalogue": catalogue, "made": {}}


def shared_addresses() -> dict[str, str]:
    """For the page that is being built; none if the server has no such route."""
    # A deployer's own rule on who may see a page is Panel's to apply, so nothing goes around it.
    if not _roots or pn.config.authorize_callback:
        return {}
    root = (pn.state.rel_path or ".") if _roots[0] is None else _roots[0]
    files = {key.rpartition(".")[2]: f"{root}/{key}?v={_version(key)}" for key in _FILES}
    return {"route": f"{root}/", **files}


@cache
def _version(key: str) -> str:
    return hashlib.sha256(_FILES[key][0].encode()).hexdigest()[:16]


class _SharedFile(NamedTuple):
    text: str
    compressed: bytes
    tag: str


class _SharedFiles(AuthRequestHandler):
    def initialize(self, catalogue: Catalogue, made: dict[str, Future[_SharedFile | None]]) -> None:
        self._catalogue, self._made = catalogue, made

    async def get(self) -> None:
        if not self.current_user or pn.config.authorize_callback:
            raise HTTPError(403)
        # The key's own escapes must survive, so it is not taken from Tornado's decoded groups.
        key = self.request.path.removeprefix(f"{self.application.prefix}/")  # type: ignore[attr-defined]
        if (file := await self._file(key)) is None:
            raise HTTPError(404)
        kind = _FILES.get(key, ("", "application/json"))[1]
        # The page's own files have their version in their address. A parcel does not, and a
        # restarted server may have another posterior of that name.
        keeping = "max-age=31536000, immutable" if key in _FILES else "no-cache"
        self.set_header("Content-Type", f"{kind}; charset=utf-8")
        self.set_header("Cache-Control", f"private, {keeping}")
        self.set_header("Vary", "Accept-Encoding")
        self.set_header("Etag", f'W/"{file.tag}"')
        if self.check_etag_header():
            self.set_status(304)
        elif "gzip" in self.request.headers.get("Accept-Encoding", ""):
            self.set_header("Content-Encoding", "gzip")
            self.write(file.compressed)
        else:
            self.write(file.text)

    async def _file(self, key: str) -> _SharedFile | None:
        """A whole room that asks at once waits for the one piece of work, and holds no thread."""
        if key not in self._made:
            self._made[key] = _WORKERS.submit(_make, self._catalogue, key)
        file = None
        try:
            return (file := await asyncio.wrap_future(self._made[key]))
        finally:
            if file is None or len(self._made) > _MOST_KEPT:
                self._made.pop(key if file is None else next(iter(self._made)), None)


def _make(catalogue: Catalogue, key: str) -> _SharedFile | None:
    if (text := _FILES[key][0] if key in _FILES else parcel(catalogue, key)) is None:
        return None
    compressed = gzip.compress(text.encode(), 4, mtime=0)
    return _SharedFile(text, compressed, hashlib.sha256(compressed).hexdigest())
