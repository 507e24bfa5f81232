"""What the benchmarks share."""

import argparse
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from time import perf_counter, sleep

import pandas as pd
import psutil

SSTQR = [sys.executable, "-c", "from dashboard.cli import main; main()"]


def command_of(checkout: Path) -> list[str]:
    """``sstqr`` as another checkout has it."""
    return [
        *SSTQR[:-1],
        f"import sys; sys.path.insert(0, {str(checkout.resolve())!r}); {SSTQR[-1]}",
    ]


def trends_file(description: str | None) -> Path:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("file", type=Path, help="EPA's trends file, 44201MAX4V_masterfile.csv")
    return parser.parse_args().file


def measure(command: Sequence[str | Path]) -> tuple[float, float]:
    """Seconds and peak resident megabytes of a command, from its start to its end."""
    began, peak = perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        peak = max(peak, process.memory_info().rss)
        sleep(0.01)
    if process.returncode:
        sys.exit(f"This failed: {' '.join(map(str, command))}")
    return perf_counter() - began, peak / 1e6


def show(table: pd.DataFrame, digits: int = 3) -> None:
    print(table.round(digits).to_string(index=False), end="\n\n", flush=True)


def conclude(targets: dict[str, bool]) -> None:
    """Print each target's verdict, and fail if any was missed."""
    for target, is_met in targets.items():
        print(f"{'met   ' if is_met else 'MISSED'} {target}")
    sys.exit(not all(targets.values()))
