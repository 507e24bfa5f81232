"""Time and memory of ``read_observations`` on a daily file, against a bare ``pandas.read_csv``.

Every read has a new process, in which both libraries are imported before the clock starts. Memory
is the highest resident size during the read, sampled every 2 ms from outside, less the size just
before it; the peak with the imports is shown too. Both read the same unzipped CSV. Ours parses on
two threads and read_csv on one, so processor time is shown beside the time that passes.
The large file is the given one ten times over, each copy moved to another year.
"""

import argparse
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory
from time import sleep

import pandas as pd
import psutil

from benchmarks.harness import conclude, show

_CHILD = """
import sys, time, warnings
from pandas import read_csv
from sstqr_core import read_observations
warnings.simplefilter("ignore")
print(flush=True)
input()
began, used = time.perf_counter(), time.process_time()
table = {reader}(sys.argv[1])
print(time.perf_counter() - began, time.process_time() - used)
"""
_REPEATS = 3


def measure_read(reader: str, path: Path) -> dict[str, float]:
    command = [sys.executable, "-c", _CHILD.format(reader=reader), path]
    with psutil.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        before = peak = process.memory_info().rss
        process.stdin.write(b"\n")
        process.stdin.flush()
        while process.poll() is None:
            peak = max(peak, process.memory_info().rss)
            sleep(0.002)
        if process.returncode:
            sys.exit(f"{reader} failed on {path.name}.")
        seconds, cpu = map(float, process.stdout.read().split())
    return {"seconds": seconds, "cpu": cpu, "MB": (peak - before) / 1e6, "MB in all": peak / 1e6}


def write_files(source: Path, folder: Path) -> tuple[Path, Path]:
    with zipfile.ZipFile(source) as archive:
        content = archive.read(next(name for name in archive.namelist() if name.endswith(".csv")))
    once, tenfold = folder / "once.csv", folder / "tenfold.csv"
    once.write_bytes(content)
    header, rows = content.split(b"\n", 1)
    year = int(re.findall(rb'"(\d{4})-\d\d-\d\d"', rows[:1000])[0])
    with tenfold.open("wb") as file:
        file.write(header + b"\n")
        for back in range(10):
            file.write(rows.replace(b'"%d-' % year, b'"%d-' % (year - back)))
    return once, tenfold


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="EPA's daily_44201_2021.zip")
    source = parser.parse_args().file
    with TemporaryDirectory() as folder:
        once, tenfold = write_files(source, Path(folder))
        cases = {
            "read_csv": ("read_csv", once),
            "ours": ("read_observations", once),
            "ours, ten times the rows": ("read_observations", tenfold),
        }
        runs = [
            {"case": case, **measure_read(*arguments)}
            for _ in range(_REPEATS)
            for case, arguments in cases.items()
        ]
    medians = pd.DataFrame(runs).groupby("case", sort=False).median()
    show(medians.reset_index(), 2)
    share, growth = medians.iloc[1] / medians.iloc[0], medians.iloc[2] / medians.iloc[1]
    conclude(
        {
            f"at most half of read_csv's time: {share['seconds']:.2f}": share["seconds"] <= 0.5,
            f"at most half of its memory: {share['MB']:.2f}": share["MB"] <= 0.5,
            f"tenfold in at most 12 times the time: {growth['seconds']:.1f}": growth["seconds"]
            <= 12,
            f"and at most 3 times the memory: {growth['MB']:.1f}": growth["MB"] <= 3,
        }
    )


if __name__ == "__main__":
    main()
