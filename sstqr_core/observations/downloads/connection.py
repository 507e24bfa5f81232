"""An HTTP client that follows the environment's proxy and certificates, or says why it cannot."""

import os
import ssl
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from importlib.metadata import version

import httpx

from sstqr_core.errors import SSTQRError

PROXY_VARIABLES = "HTTPS_PROXY, HTTP_PROXY or ALL_PROXY"


def open_client(timeout: float) -> httpx.Client:
    """No message quotes a proxy's address, which may hold a password."""
    headers = {"User-Agent": f"sstqr/{version('sstqr')}", "Accept-Encoding": "identity"}
    certificates = _certificates()
    try:
        return httpx.Client(
            headers=headers, timeout=timeout, follow_redirects=True, verify=certificates
        )
    except ImportError:
        raise SSTQRError(
            f"{PROXY_VARIABLES} names a SOCKS proxy, which needs one more package. "
            'Run: pip install "httpx[socks]"'
        ) from None
    except (httpx.InvalidURL, ValueError):
        if (entry := _unreadable_exemption()) is not None:
            raise SSTQRError(
                f"NO_PROXY has an entry that cannot be read: {entry!r}. Remove it, or write an "
                "IPv6 address without brackets or a range, like ::1."
            ) from None
        raise SSTQRError(
            f"The proxy in {PROXY_VARIABLES} is not a usable address. Write it like "
            "http://host:port, or socks5://host:port."
        ) from None


def _certificates() -> ssl.SSLContext:
    try:
        return httpx.create_ssl_context()
    except OSError as error:
        if not (path := os.environ.get("SSL_CERT_FILE")):
            raise
        cause = "it holds no certificate" if isinstance(error, ssl.SSLError) else error.strerror
        raise SSTQRError(
            f"Cannot use {path}, which SSL_CERT_FILE names: {cause}. Name a PEM file of "
            "certificates, or unset it."
        ) from None


def _unreadable_exemption() -> str | None:
    entries = os.environ.get("no_proxy", os.environ.get("NO_PROXY", ""))
    for entry in map(str.strip, entries.split(",")):
        if entry.startswith("[") or (entry.count(":") > 1 and "/" in entry.split("://")[-1]):
            return entry
    return None


def seconds_to_wait(response: httpx.Response) -> float:
    """What ``Retry-After`` asks for, as seconds or as a date; zero if it is absent or malformed."""
    text = response.headers.get("Retry-After", "").strip()
    if text.isascii() and text.isdigit():
        return float(text)
    try:
        then = parsedate_to_datetime(text)
    except ValueError:
        return 0
    return max((then.replace(tzinfo=then.tzinfo or UTC) - datetime.now(UTC)).total_seconds(), 0)
