"""Fetching, with timeouts, a few retries, and no trace left by a failure."""

import ssl
import time
from collections.abc import Callable, Collection
from datetime import date
from functools import partial
from pathlib import Path
from urllib.request import getproxies

import httpx

from sstqr_core.errors import SSTQRError
from sstqr_core.files import atomic_output
from sstqr_core.observations.downloads.archive import fault_in, size_allowance
from sstqr_core.observations.downloads.cache import AIRDATA_URL, YEARLY, cache_folder, cached_path
from sstqr_core.observations.downloads.connection import (
    PROXY_VARIABLES,
    open_client,
    seconds_to_wait,
)
from sstqr_core.observations.metrics import Metric

FIRST_YEAR = 1980
_SECONDS_BEFORE_ATTEMPT = (0.0, 1.0, 4.0)
_SECONDS_OF_SILENCE = 30.0
_SECONDS_A_FILE = 900.0
_LARGEST_BYTES = 100_000_000
_LONGEST_WAIT_SECONDS = 120
_PROXY_LOGIN = (
    f"the proxy wants a user name and password (407). Give the right ones in {PROXY_VARIABLES}, "
    "like http://user:password@host:port"
)


class _FetchError(Exception):
    """Why one attempt failed. ``retry`` tells whether another attempt could succeed."""

    def __init__(self, cause: str, *, retry: bool = True, wait: float = 0) -> None:
        super().__init__(cause)
        self.retry, self.wait = retry, wait


def fetch_years(
    years: Collection[int],
    progress: Callable[[str, float], None],
    *,
    base_url: str = AIRDATA_URL,
    refresh: bool = False,
    metric: Metric = YEARLY,
) -> dict[int, bool]:
    """Fill the cache, and tell for each year whether it had to be downloaded."""
    if wrong := [year for year in years if not FIRST_YEAR <= year <= date.today().year]:
        raise SSTQRError(f"AirData runs from {FIRST_YEAR} to this year, so has no {min(wrong)}.")
    if not base_url.lower().startswith(("https://", "http://")):
        raise SSTQRError("The base URL must begin with https:// or http://.")
    try:
        cache_folder().mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SSTQRError(
            f"Cannot make the cache folder {cache_folder()}: {error.strerror}. "
            "Name another in SSTQR_CACHE_DIR."
        ) from error

    def report(year: int, share: float) -> None:
        progress(f"Downloading {year}", (len(downloaded) + share) / len(years))

    downloaded: dict[int, bool] = {}
    with open_client(_SECONDS_OF_SILENCE) as client:
        for year in sorted(years):
            path = cached_path(year, metric)
            is_wanted = refresh or not path.is_file() or fault_in(path, year, metric) is not None
            if is_wanted:
                url = f"{base_url.rstrip('/')}/{path.name}"
                _fetch(client, url, year, metric, partial(report, year))
            downloaded[year] = is_wanted
    progress("Done", 1)
    return downloaded


def _fetch(
    client: httpx.Client, url: str, year: int, metric: Metric, progress: Callable[[float], None]
) -> None:
    path, asked_wait = cached_path(year, metric), 0.0
    for pause in _SECONDS_BEFORE_ATTEMPT:
        time.sleep(max(pause, asked_wait))
        progress(0)
        try:
            with atomic_output(path) as partial_file:
                _stream(client, url, partial_file, size_allowance(metric), progress)
                if fault := fault_in(partial_file, year, metric):
                    raise _FetchError(fault)
            return
        except _FetchError as failure:
            cause, asked_wait = str(failure), failure.wait
            if not failure.retry:
                break
    raise SSTQRError(
        f"Could not download {path.name}: {cause}. What was in the cache is untouched. "
        "Try again later, or download the file by hand and name it as a FILE."
    )


def _stream(
    client: httpx.Client, url: str, target: Path, allowance: int, progress: Callable[[float], None]
) -> None:
    deadline = time.monotonic() + _SECONDS_A_FILE * allowance
    try:
        with client.stream("GET", url) as response, target.open("wb") as file:
            _check(response, url)
            size = max(int(response.headers.get("Content-Length", _LARGEST_BYTES)), 1)
            for chunk in response.iter_bytes():
                file.write(chunk)
                progress(min(file.tell() / size, 1))
                if file.tell() > _LARGEST_BYTES * allowance:
                    raise _FetchError("it is far larger than such a file", retry=False)
                if time.monotonic() > deadline:
                    raise _FetchError("the download is too slow", retry=False)
    except (httpx.InvalidURL, httpx.UnsupportedProtocol) as error:
        raise _FetchError("the base URL is not a valid address", retry=False) from error
    except httpx.TimeoutException as error:
        raise _FetchError(f"the server was silent for {_SECONDS_OF_SILENCE:g} seconds") from error
    except httpx.ProxyError as error:
        if str(error).startswith("407"):
            raise _FetchError(_PROXY_LOGIN, retry=False) from error
        raise _FetchError(f"the proxy would not connect to the server ({error})") from error
    except httpx.ConnectError as error:
        if reason := _tls_reason(error):
            raise _FetchError(
                f"no secure connection could be made ({reason})", retry=False
            ) from error
        raise _FetchError(
            f"the server{' or the proxy' * _has_proxy()} could not be reached"
        ) from error
    except httpx.HTTPError as error:
        raise _FetchError("the download was cut off") from error


def _check(response: httpx.Response, url: str) -> None:
    if url.lower().startswith("https") and response.url.scheme != "https":
        raise _FetchError("the server redirected to an insecure address", retry=False)
    if response.status_code == httpx.codes.NOT_FOUND:
        raise _FetchError(
            "the server has no such file (404), so that year may not be out yet", retry=False
        )
    if response.status_code == httpx.codes.PROXY_AUTHENTICATION_REQUIRED:
        raise _FetchError(_PROXY_LOGIN, retry=False)
    if not response.is_success:
        retry = response.is_server_error or response.status_code == httpx.codes.TOO_MANY_REQUESTS
        cause, wait = f"the server answered {response.status_code}", seconds_to_wait(response)
        if wait:
            cause += f", and asks for a wait of {wait:,.0f} seconds"
        raise _FetchError(cause, retry=retry and wait <= _LONGEST_WAIT_SECONDS, wait=wait)


def _has_proxy() -> bool:
    return not getproxies().keys().isdisjoint(("http", "https", "all"))


def _tls_reason(error: BaseException | None) -> str | None:
    while error is not None and not isinstance(error, ssl.SSLError):
        error = error.__cause__ or error.__context__
    if error is None:
        return None
    return (getattr(error, "reason", None) or "TLS failed").replace("_", " ").lower()
