"""``sstqr serve`` refuses what it cannot use, with one message."""

import socket

import pytest

from tests.dashboard.serving import sstqr


def assert_refused(result, named):
    assert result.returncode == 2
    assert "Traceback" not in result.stderr
    assert result.stderr.count("Error:") == 1
    assert named in result.stderr.partition("Error:")[2]


@pytest.mark.parametrize("content", [None, b"not a posterior"])
def test_a_missing_or_wrong_posterior(tmp_path, content):
    if content:
        (tmp_path / "bad.nc").write_bytes(content)
    assert_refused(sstqr("serve", tmp_path / "bad.nc", "--no-browser"), "bad.nc")


def test_data_that_suits_no_posterior(network, tmp_path):
    files = [tmp_path / "europe.csv", tmp_path / "asia.csv"]
    for file, east in zip(files, (115, 200), strict=True):
        network.assign(site=file.stem + network.site, lon=network.lon + east).to_csv(
            file, index=False
        )
    assert_refused(sstqr("serve", "--data", *files, "--no-browser"), "asia.csv: None of these")


def test_a_port_in_use(colorado):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert_refused(sstqr("serve", colorado, "--port", port, "--no-browser"), f"port {port}")
