"""Opening the page, alone and with a whole room at once, beside the released page.

Each opens on its own default posterior, in one process, for visitors whose caches are empty.
The two take turns, and the median of the rounds is shown.
"""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd

from benchmarks.harness import command_of, conclude, show
from benchmarks.peers import RELEASED_COMMIT
from tests.dashboard.servers import started

_HERE = Path(__file__).resolve().parent
_AIM = 0.4


def opening_costs(checkout: Path, visitors: int) -> dict[str, float]:
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    with started(*command_of(checkout), "serve", "--no-browser") as server:
        arguments = map(str, (server.url, server.process.pid, visitors))
        command = [sys.executable, "-P", str(_HERE / "opening.py"), *arguments]
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"This failed in {checkout}:\n{done.stderr}")
    return json.loads(done.stdout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("released", type=Path, help=f"a checkout of {RELEASED_COMMIT}")
    parser.add_argument("--visitors", type=int, default=30)
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    if not (options.released / "benchmarks" / "client.py").is_file():
        sys.exit(f"{options.released} is not a checkout of SSTQR.")
    checkouts = {"ours": _HERE.parent, "released": options.released.resolve()}
    rounds = pd.DataFrame(
        {"page": name, **opening_costs(checkout, options.visitors)}
        for _ in range(options.rounds)
        for name, checkout in checkouts.items()
    )
    table = rounds.groupby("page").median().T.assign(ratio=lambda each: each.ours / each.released)
    show(table.reset_index(names="measure"))
    conclude({f"{name}: at most {_AIM}×": ratio <= _AIM for name, ratio in table.ratio.items()})


if __name__ == "__main__":
    main()
