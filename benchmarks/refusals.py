"""Bad files and full disks, put to the real commands under a 4 GB cap on memory.

A refusal must end with status 2 and one message that names the file and the cause. Its time is a
ratio to the same command on a small good file. A full disk is a limit of 100 bytes on any file
written. The limits are POSIX's, so this does not run on Windows.
"""

import shutil
import subprocess
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter, sleep
from typing import Any, NamedTuple

import pandas as pd
import psutil

from benchmarks.harness import SSTQR, conclude, show
from tests.bad_posteriors import BAD_POSTERIORS, FORMATS, write_bad_posterior
from tests.bad_tables import BAD_TABLES
from tests.networks import ohio_network

_MOST_SECONDS = 20
_SLOWEST_RATIO = 3
_MEMORY = {"AS": 4 * 10**9}
_WRITERS = {
    "ozone.csv": "prepare good.csv",
    "ozone.nc": "fit good.csv --draws 50",
    "at.csv": "predict good.nc points.csv",
    **{f"map.{kind}": "export good.nc" for kind in ("png", "pdf", "csv", "nc", "tif")},
}


class Outcome(NamedTuple):
    status: int
    message: str
    seconds: float
    megabytes: float


def run(arguments: str, folder: Path, limits: dict[str, int] = _MEMORY) -> Outcome:
    *python, script = SSTQR
    caps = "".join(f"r.setrlimit(r.RLIMIT_{kind}, ({n}, {n})); " for kind, n in limits.items())
    command = [*python, f"import resource as r; {caps}{script}", *arguments.split()]
    began, peak = perf_counter(), 0
    with psutil.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as process:
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, process.memory_info().rss)
                if perf_counter() - began > _MOST_SECONDS:
                    process.kill()
            sleep(0.01)
        return Outcome(
            process.returncode, process.stderr.read(), perf_counter() - began, peak / 1e6
        )


def usual_seconds(arguments: str, folder: Path, repeats: int = 3) -> float:
    outcomes = [run(arguments, folder) for _ in range(repeats)]
    if outcomes[-1].status:
        raise SystemExit(f"sstqr {arguments} failed on a good file:\n{outcomes[-1].message}")
    return median(each.seconds for each in outcomes)


def judged(name: str, cause: str, outcome: Outcome, usual: float) -> dict[str, Any]:
    last = outcome.message.strip().rpartition("\n")[-1]
    return {
        "file": name,
        "status": outcome.status,
        "named": name in last and cause in last and "Traceback" not in outcome.message,
        "MB": round(outcome.megabytes),
        "time ratio": outcome.seconds / usual,
    }


def bad_tables(folder: Path) -> Iterator[dict[str, Any]]:
    usual = usual_seconds("prepare good.csv", folder)
    for name, (make, cause) in BAD_TABLES.items():
        (folder / name).write_bytes(make())
        yield judged(name, cause, run(f"prepare {name}", folder), usual)
        (folder / name).unlink()


def bad_posteriors(folder: Path) -> Iterator[dict[str, Any]]:
    usual = usual_seconds("predict good.nc points.csv", folder)
    for name, (*_, cause) in BAD_POSTERIORS.items():
        write_bad_posterior(name, folder)
        yield judged(name, cause, run(f"predict {name} points.csv", folder), usual)


def full_disks(folder: Path) -> Iterator[dict[str, Any]]:
    for name, command in _WRITERS.items():
        usual = usual_seconds(f"{command} -o {name}", folder, 1)
        before = {path: path.read_bytes() for path in folder.iterdir()}
        outcome = run(f"{command} -o {name}", folder, _MEMORY | {"FSIZE": 100})
        is_intact = {path: path.read_bytes() for path in folder.iterdir()} == before
        yield judged(name, "Cannot write", outcome, usual) | {"folder as it was": is_intact}


def main() -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        ohio_network().to_csv(folder / "good.csv", index=False)
        shutil.copyfile(FORMATS / "v1-calibrated.nc", folder / "good.nc")
        (folder / "points.csv").write_text("lon,lat,year\n-83,40.3,2010\n")
        show(tables := pd.DataFrame(bad_tables(folder)), 2)
        show(posteriors := pd.DataFrame(bad_posteriors(folder)), 2)
        show(disks := pd.DataFrame(full_disks(folder)), 2)
    every = pd.concat([tables, posteriors, disks])
    refused, slowest = (every.status == 2) & every.named, every["time ratio"].max()
    conclude(
        {
            f"refused by name, with status 2: {refused.sum()} of {len(every)}": refused.all(),
            f"in at most {_SLOWEST_RATIO} times a good file's time: {slowest:.1f}": slowest
            <= _SLOWEST_RATIO,
            f"in under 1 GB: {every.MB.max()} MB": every.MB.max() < 1000,
            "a full disk loses nothing and leaves nothing": disks["folder as it was"].all(),
        }
    )


if __name__ == "__main__":
    main()
