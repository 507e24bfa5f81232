import io
import os
import ssl
import sys
import time
from email.utils import formatdate
from types import SimpleNamespace

import pandas as pd
import pytest
import trustme

from dashboard.data.catalogue import open_catalogue
from sstqr_core import SSTQRError, open_posterior
from sstqr_core.observations import METRICS
from sstqr_core.observations.downloads import download
from tests.cli.test_commands import sstqr
from tests.epa_server import annual_zip, daily_zip, epa_server


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("SSTQR_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(download, "_SECONDS_BEFORE_ATTEMPT", (0, 0, 0))
    monkeypatch.setattr(download, "_SECONDS_OF_SILENCE", 0.5)
    return tmp_path / "cache"


@pytest.fixture
def server():
    with epa_server() as running:
        yield running


def fetch(url, years=(2020,), **options):
    return download.fetch_years(years, lambda *_: None, base_url=url, **options)


def contents(cache):
    return {path.name: path.read_bytes() for path in cache.iterdir()}


@pytest.mark.slow
def test_two_commands_lead_from_nothing_to_a_posterior(server, tmp_path):
    assert (
        "sstqr fetch --years 2019-2021" in sstqr(tmp_path, "prepare", "--years", "2019-2021").stderr
    )
    assert (
        sstqr(tmp_path, "fetch", "--years", "2019-2021", "--base-url", server.url).returncode == 0
    )
    assert server.requests == [
        f"/airdata/annual_conc_by_monitor_{y}.zip" for y in (2019, 2020, 2021)
    ]
    assert sstqr(tmp_path, "fit", "-o", "ozone.nc", "--draws", "50").returncode == 0
    rows = open_posterior(tmp_path / "ozone.nc").observations
    assert rows.groupby("year").site.nunique().to_dict() == {2019: 30, 2020: 30, 2021: 30}
    assert len(rows) == 90


@pytest.mark.parametrize(("metric", "name"), [("8h-day", "daily"), ("1h-day", "hourly")])
def test_a_metric_of_days_asks_for_its_own_file_and_takes_no_other(server, cache, metric, name):
    server.days = annual_zip
    with pytest.raises(SSTQRError, match=f"{name}_44201_2020.zip.*no AirData daily or hourly"):
        fetch(server.url, metric=METRICS[metric])
    server.days, server.faults = daily_zip, ["another year"]
    assert fetch(server.url, metric=METRICS[metric]) == {2020: True}
    assert contents(cache) == {f"{name}_44201_2020.zip": daily_zip(2020)}


def test_only_a_refresh_or_damage_downloads_a_year_again(server, cache):
    assert (fetch(server.url), fetch(server.url)) == ({2020: True}, {2020: False})
    server.content = lambda year: annual_zip(year, shift=1)
    fetch(server.url, refresh=True)
    (path,) = cache.iterdir()
    assert path.read_bytes() == annual_zip(2020, shift=1)
    path.write_bytes(b"PK")
    assert fetch(server.url) == {2020: True}
    assert len(server.requests) == 3


@pytest.mark.parametrize(
    ("fault", "cause", "attempts"),
    [
        (404, "no such file", 1),
        (403, "answered 403", 1),
        (407, "proxy wants a user name", 1),
        (503, "answered 503", 3),
        ("web page", "a web page", 3),
        ("cut off", "cut off", 3),
        ("cut off unannounced", "not a whole zip", 3),
        ("damage", "damaged", 3),
        ("another year", "another year", 3),
        ("silence", "silent for", 3),
    ],
)
def test_a_failure_is_named_and_leaves_the_cache_as_it_was(server, cache, fault, cause, attempts):
    fetch(server.url)
    before = contents(cache)
    server.faults, server.requests = [fault] * 5, []
    with pytest.raises(SSTQRError, match=rf"2020\.zip: .*{cause}"):
        fetch(server.url, refresh=True)
    assert (len(server.requests), contents(cache)) == (attempts, before)


def test_a_passing_failure_is_retried(server, cache):
    server.faults = [503, "cut off"]
    fetch(server.url)
    assert contents(cache) == {"annual_conc_by_monitor_2020.zip": annual_zip(2020)}


def test_certificates_are_verified(cache, monkeypatch):
    authority, tls = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    with epa_server(tls=tls) as server, authority.cert_pem.tempfile() as trusted:
        with pytest.raises(SSTQRError, match=r"no secure connection.*certificate verify failed"):
            fetch(server.url)
        assert contents(cache) == {}
        monkeypatch.setenv("SSL_CERT_FILE", trusted)
        assert fetch(server.url) == {2020: True}


@pytest.fixture
def no_proxies(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("ALL_PROXY", "socks5://me:secret@{here}", r"SOCKS proxy.*httpx\[socks\]"),
        ("HTTP_PROXY", "ftp://me:secret@{here}", "not a usable address"),
        ("NO_PROXY", "localhost,[::1]", r"NO_PROXY.*'\[::1\]'"),
        ("SSL_CERT_FILE", "no-such.pem", "no-such.pem, which SSL_CERT_FILE names"),
        ("SSL_CERT_FILE", __file__, "holds no certificate"),
    ],
)
def test_a_faulty_setting_is_named(server, no_proxies, monkeypatch, name, value, cause):
    monkeypatch.setitem(sys.modules, "socksio", None)
    monkeypatch.setenv(name, value.replace("{here}", f"127.0.0.1:{server.server_port}"))
    with pytest.raises(SSTQRError, match=cause) as caught:
        fetch(server.url)
    assert "secret" not in str(caught.value)
    assert server.requests == []


def test_a_proxy_that_wants_a_login_is_named(server, no_proxies, monkeypatch):
    monkeypatch.setenv("HTTPS_PROXY", f"http://127.0.0.1:{server.server_port}")
    with pytest.raises(SSTQRError, match=r"proxy wants a user name and password \(407\)"):
        fetch(server.url.replace("http:", "https:"))
    assert len(server.requests) == 1


@pytest.mark.parametrize("as_date", [False, True])
def test_the_wait_that_a_server_asks_for_is_kept(server, monkeypatch, as_date):
    waits = []
    clock = SimpleNamespace(sleep=waits.append, monotonic=time.monotonic)
    monkeypatch.setattr(download, "time", clock)
    server.faults = [429]
    server.retry_after = formatdate(time.time() + 60, usegmt=True) if as_date else "60"
    assert fetch(server.url) == {2020: True}
    assert waits == pytest.approx([0, 60], abs=10)


def test_a_wait_too_long_to_keep_ends_the_attempts(server):
    server.faults, server.retry_after = [503] * 3, "3600"
    with pytest.raises(SSTQRError, match="wait of 3,600 seconds"):
        fetch(server.url)
    assert len(server.requests) == 1


def test_a_year_that_cannot_exist_is_refused_without_a_request(server):
    with pytest.raises(SSTQRError, match="no 1950"):
        fetch(server.url, (1950, 2020))
    assert server.requests == []


@pytest.mark.slow
def test_real_downloads_give_the_shipped_maps_their_monitors(real_data, tmp_path):
    def real_zip(year):
        return (real_data / f"epa/annual_conc_by_monitor_{year}.zip").read_bytes()

    with epa_server(real_zip) as server:
        fetch(server.url, (2020, 2022, 2024))
    table = pd.read_csv(io.StringIO(sstqr(tmp_path, "prepare", "--years", "2024").stdout))
    assert len(table) == table.site.nunique() > 1000
    posterior = open_catalogue()["california-1h-4th-2020-2024"].posterior
    assert set(posterior.observations.year) == {2020, 2022, 2024}
    assert posterior.observations.site.str.startswith("06-").all()
