"""``sstqr serve`` refuses what it cannot use, with one message."""

import socket
import subprocess
import sys

import httpx
import pytest

from tests.dashboard.servers import PANEL_SERVE, PLUGIN, SSTQR, free_port, sstqr, started


def assert_refused(result, named):
    assert result.returncode == 2
    assert "Traceback" not in result.stderr
    assert result.stderr.count("Error:") == 1
    assert named in result.stderr.partition("Error:")[2]


@pytest.mark.parametrize("content", [None, b"not a posterior"])
@pytest.mark.slow
def test_a_missing_or_wrong_posterior(tmp_path, content):
    if content:
        (tmp_path / "bad.nc").write_bytes(content)
    assert_refused(sstqr("serve", tmp_path / "bad.nc", "--no-browser"), "bad.nc")


@pytest.mark.slow
def test_data_that_suits_no_posterior(network, tmp_path):
    files = [tmp_path / "europe.csv", tmp_path / "asia.csv"]
    for file, east in zip(files, (115, 200), strict=True):
        network.assign(site=file.stem + network.site, lon=network.lon + east).to_csv(
            file, index=False
        )
    assert_refused(sstqr("serve", "--data", *files, "--no-browser"), "asia.csv: None of these")


@pytest.mark.smoke
@pytest.mark.slow
def test_a_port_in_use(colorado):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert_refused(sstqr("serve", colorado, "--port", port, "--no-browser"), f"port {port}")


@pytest.mark.parametrize("command", [[*SSTQR, "serve"], [*PANEL_SERVE, *PLUGIN]])
@pytest.mark.smoke
@pytest.mark.slow
def test_a_missing_credentials_file_stops_the_start(command, tmp_path):
    flags = ["--basic-auth", tmp_path / "users.json", "--port", str(free_port())]
    result = subprocess.run([*command, *flags], capture_output=True, encoding="utf-8", timeout=120)
    assert_refused(result, "users.json does not exist")


@pytest.mark.smoke
@pytest.mark.slow
def test_without_the_plugin_a_missing_files_name_still_opens_no_page(tmp_path):
    missing = str(tmp_path / "users.json")
    flags = ["--basic-auth", missing, "--cookie-secret", "for-a-test"]
    with started(*PANEL_SERVE, *flags) as server, httpx.Client(base_url=server.url) as client:
        assert client.post("/login", data={"username": "x", "password": missing}).cookies["user"]
        with pytest.raises(httpx.TransportError):
            client.get("/app", timeout=120)
        assert server.process.wait(60) == 2


@pytest.mark.smoke
@pytest.mark.slow
def test_the_plugin_adds_no_password_form_to_oauth():
    """Newer Panels choose the provider before they load plugins, as this does."""
    code = "import panel; panel.config.oauth_provider = 'gitlab'\n"
    code += "from dashboard.plugin import ROUTES; print(*(route[0] for route in ROUTES))"
    routes = subprocess.check_output([sys.executable, "-c", code], encoding="utf-8", timeout=120)
    assert routes.split() == ["/shared/.*", "/logout"]
