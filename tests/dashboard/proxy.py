"""nginx on loopback, and the service's command, both from the files in ``deploy``."""

import os
import re
import shlex
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest
import trustme

from tests.dashboard.servers import SSTQR, running

DEPLOY = Path(__file__).parents[2] / "deploy"
_AROUND = """
daemon off; master_process off; pid {folder}/pid; error_log stderr;
events {{}}
http {{ access_log off; {temporary} {site} }}
"""
_BUFFERS = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")


def service_command(origin, credentials):
    unit = (DEPLOY / "sstqr.service").read_text("utf-8").replace("\\\n", " ")
    _, *words = shlex.split(re.search(r"^ExecStart=(.*)", unit, re.MULTILINE)[1])
    ours = {"air.example.org": origin, "%d/users.json": credentials}
    return [*SSTQR, *(ours.get(word, word) for word in words)]


@contextmanager
def nginx(folder, port, upstream, without=None):
    """Only ports and the certificate differ from ours, and lines that match ``without``."""
    program = shutil.which("nginx", path=os.environ["PATH"] + os.pathsep + "/usr/sbin")
    if not program:
        pytest.skip("install nginx to run this test")
    certificate = trustme.CA().issue_cert("localhost")
    certificate.cert_chain_pems[0].write_to_path(folder / "certificate.pem")
    certificate.private_key_pem.write_to_path(folder / "key.pem")
    site = (DEPLOY / "nginx.conf").read_text("utf-8")
    swaps = {"listen 443": f"listen 127.0.0.1:{port}", ":5006": f":{upstream}"}
    for theirs, ours in (swaps | {"/etc/sstqr": str(folder)}).items():
        assert theirs in site
        site = site.replace(theirs, ours)
    if without:
        site, removed = re.subn(rf".*({without}).*\n", "", site)
        assert removed
    temporary = " ".join(f"{name}_temp_path {folder}/{name};" for name in _BUFFERS)
    config = folder / "nginx.conf"
    config.write_text(_AROUND.format(folder=folder, temporary=temporary, site=site), "utf-8")
    with running([program, "-e", "stderr", "-c", config], port):
        yield f"https://localhost:{port}"
