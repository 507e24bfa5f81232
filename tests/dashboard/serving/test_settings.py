"""Flags and variables, the credentials file, and who counts as being on this computer."""

import os
from pathlib import Path

import pytest

from dashboard.data.catalogue import open_catalogue
from dashboard.serving.credentials import read_credentials
from dashboard.serving.options import Listening
from dashboard.session.access import is_direct, why_read_only
from dashboard.session.state import State
from dashboard.settings import SETTINGS, Settings
from dashboard.views.screen import Screen
from dashboard.views.work.fit_panel import FitPanel
from sstqr_core import SSTQRError


def test_a_flag_beats_a_variable_which_beats_the_default(monkeypatch):
    monkeypatch.setenv("SSTQR_DATA", os.pathsep.join(["a b.zip", "c.csv"]))
    monkeypatch.setenv("SSTQR_READ_ONLY", "True")
    monkeypatch.setenv("SSTQR_ALLOW_REMOTE_FITS", "false")
    monkeypatch.setenv("SSTQR_MAX_MINUTES", "2.5")
    monkeypatch.setenv("SSTQR_MAX_WAITING", "5")
    settings = Settings()
    settings.load(max_waiting=0, max_minutes=None, data=())
    data = Path("a b.zip"), Path("c.csv")
    assert settings == Settings(data=data, read_only=True, max_minutes=2.5, max_waiting=0)


@pytest.mark.parametrize(
    ("variable", "text"),
    [
        ("SSTQR_READ_ONLY", "ture"),
        ("SSTQR_MAX_FITS", "0"),
        ("SSTQR_MAX_FITS", "1.5"),
        ("SSTQR_MAX_WAITING", "-1"),
        ("SSTQR_MAX_MINUTES", "nan"),
        ("SSTQR_MAX_MEMORY_MB", "4GB"),
    ],
)
def test_a_bad_variable_is_named(monkeypatch, variable, text):
    monkeypatch.setenv(variable, text)
    with pytest.raises(SSTQRError, match=f"{variable} is '?{text}"):
        Settings().load()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"prefix": "/a b"}, "--prefix"),
        ({"prefix": "/../a"}, "--prefix"),
        ({"origins": ["https://air.example.org/"]}, "no scheme"),
        ({"allow_guests": True}, "needs a login"),
    ],
)
def test_a_bad_network_flag_is_named(options, words):
    with pytest.raises(SSTQRError, match=words):
        Listening(**options)


@pytest.mark.smoke
def test_oauth_is_never_ignored_and_fork_is_never_assumed(monkeypatch):
    monkeypatch.delattr(os, "fork", raising=False)
    with pytest.raises(SSTQRError, match="--num-procs"):
        Listening(num_procs=2)
    monkeypatch.setenv("PANEL_OAUTH_PROVIDER", "generic")
    with pytest.raises(SSTQRError, match="panel serve"):
        Listening()


@pytest.mark.parametrize("content", ["", "ana:secret", "{}", '"secret"', '{"ana": ""}', '{"a": 1}'])
def test_credentials_that_panel_would_misread_are_refused(tmp_path, content):
    (path := tmp_path / "users.json").write_text(content, "utf-8")
    with pytest.raises(SSTQRError, match=r"users\.json"):
        read_credentials(path)


def test_credentials_with_a_number_too_long_to_parse_are_refused(tmp_path):
    (path := tmp_path / "users.json").write_text("1" * 5000, "utf-8")
    with pytest.raises(SSTQRError, match="is not JSON"):
        read_credentials(path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_credentials_saved_on_windows_are_read_unless_panel_must_read_them(tmp_path, encoding):
    (path := tmp_path / "users.json").write_text('{"José": "año"}', encoding)
    assert read_credentials(path) == {"José": "año"}
    with pytest.raises(SSTQRError, match="plain UTF-8"):
        read_credentials(path, for_panel=True)


@pytest.mark.parametrize(
    ("peer", "headers", "expected"),
    [
        ("127.0.0.1", {"Origin": "http://localhost:5006"}, True),
        ("::1", {"Origin": "http://[::1]:5006"}, True),
        ("192.0.2.1", {"Origin": "http://192.0.2.1:5006"}, True),
        ("192.0.2.9", {"Origin": "http://192.0.2.1:5006"}, False),
        ("192.0.2.9", {"Origin": "http://localhost:5006"}, False),
        ("127.0.0.1", {"Origin": "http://localhost:5006", "X-Real-Ip": "127.0.0.1"}, False),
        ("127.0.0.1", {"Origin": "http://localhost:5006", "Forwarded": "for=192.0.2.9"}, False),
        ("127.0.0.1", {"Origin": "http://localhost:8080"}, False),
        ("127.0.0.1", {"Origin": "http://air.example.org:5006"}, False),
        ("127.0.0.1", {}, False),
    ],
)
def test_only_a_page_on_this_computer_is_direct(peer, headers, expected):
    assert is_direct(headers, peer, "192.0.2.1", 5006) == expected


@pytest.mark.parametrize(
    "message",
    [
        {"do": "begin", "name": "a.csv", "size": 1, "is_posterior": False},
        {"do": "begin", "name": "a.nc", "size": 1, "is_posterior": True},
        {"do": "read", "origin": "epa", "options": {"years": "2020"}},
        {"do": "read", "origin": "simulated", "options": {}},
    ],
)
@pytest.mark.smoke
def test_read_only_refuses_the_messages_and_not_just_the_buttons(monkeypatch, colorado, message):
    panel = FitPanel(Screen(State(open_catalogue([colorado]))))
    assert not why_read_only(None)
    monkeypatch.setattr(SETTINGS, "read_only", True)
    monkeypatch.setattr(SETTINGS, "allow_remote_fits", True)
    panel.receive(message)
    assert "read-only" in panel.error
