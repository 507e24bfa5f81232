"""Where ``sstqr serve`` listens, and for whom. Flags are spelled as Panel's are."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from sstqr_core import SSTQRError

EVERY_ADDRESS = ("0.0.0.0", "::")


def _option(flag: str, description: str, **more: Any) -> Any:
    return typer.Option(flag, help=description, rich_help_panel="Network and login", **more)


@dataclass(frozen=True)
class Listening:
    port: Annotated[int, _option("--port", "The port to listen on.", min=1, max=65535)] = 5006
    no_browser: Annotated[bool, _option("--no-browser", "Open no browser.")] = False
    address: Annotated[str, _option("--address", "0.0.0.0 for other computers too.")] = "127.0.0.1"
    prefix: Annotated[str, _option("--prefix", "A path to serve under, such as /ozone.")] = ""
    origins: Annotated[
        list[str] | None,
        _option("--allow-websocket-origin", "A proxy's public name.", metavar="HOST[:PORT]"),
    ] = None
    num_procs: Annotated[int, _option("--num-procs", "Processes that serve pages.", min=1)] = 1
    basic_auth: Annotated[
        Path | None,
        _option("--basic-auth", "A JSON file of names and passwords.", envvar="PANEL_BASIC_AUTH"),
    ] = None
    allow_guests: Annotated[
        bool, _option("--allow-guests", "Show the maps to those who have not logged in.")
    ] = False

    def __post_init__(self) -> None:
        if not re.fullmatch(r"/?([\w~-][\w.~-]*(/|$))*", self.prefix, re.ASCII):
            raise SSTQRError(f"--prefix is {self.prefix!r}. Give a plain path, such as /ozone.")
        for origin in self.origins or ():
            if not re.fullmatch(r"[\w.*-]+(:\d+)?", origin):
                raise SSTQRError(
                    f"--allow-websocket-origin is {origin!r}. Give a name with no scheme or path, "
                    "such as air.example.org or air.example.org:8443."
                )
        if self.num_procs > 1 and not hasattr(os, "fork"):
            raise SSTQRError(
                "--num-procs is not available on this system. Start a server on each of several "
                "ports, and let the proxy share visitors among them."
            )
        if self.allow_guests and not self.basic_auth:
            raise SSTQRError("--allow-guests needs a login. Add --basic-auth, or leave it out.")
        if os.environ.get("PANEL_OAUTH_PROVIDER"):
            raise SSTQRError(
                "PANEL_OAUTH_PROVIDER is set, but `sstqr serve` has no OAuth and would let "
                "everyone in. Use `panel serve`, or unset it."
            )

    @property
    def url(self) -> str:
        host = "localhost" if self.address in ("127.0.0.1", *EVERY_ADDRESS) else self.address
        return f"http://{host}:{self.port}/{self.prefix.strip('/')}".rstrip("/") + "/"
