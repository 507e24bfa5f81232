"""A part of the simulation study on two workers, against one. It needs two idle cores."""

import tempfile
from pathlib import Path

from benchmarks.harness import SSTQR, conclude, measure


def main() -> None:
    seconds, tables = {}, {}
    study = [*SSTQR, "study", "simulation"]
    with tempfile.TemporaryDirectory() as folder:
        measure([*study, "--repeats", "1", "--sweeps", "20", "--keep-in", folder])  # Compiles.
        for workers in ("1", "2"):
            table = Path(folder, f"{workers}.csv")
            own = ["--workers", workers, "--keep-in", Path(folder, workers), "-o", table]
            seconds[workers], _ = measure([*study, "--repeats", "4", *own])
            tables[workers] = table.read_text("utf-8")
    ratio = seconds["1"] / seconds["2"]
    conclude(
        {
            f"two workers take {seconds['2']:.0f} s: {ratio:.2f} times faster": ratio >= 1.7,
            "their tables are the same": tables["1"] == tables["2"],
        }
    )


if __name__ == "__main__":
    main()
