"""The ``sstqr`` command: the core's commands, and those that need the page."""

from dashboard.cli.export import export
from dashboard.cli.serve import serve
from sstqr_core.cli import app, run

for command in (serve, export):
    app.command()(command)


def main() -> None:
    run(app)
