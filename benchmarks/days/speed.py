"""``sstqr fit`` on the nation's summer days, beside a yearly fit; and as the rows grow."""

import argparse
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.days.held_out import read_days
from benchmarks.harness import SSTQR, conclude, measure, show

ROUNDS = 2


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="with mda8_2005_2013.parquet and sites.csv")
    days = read_days(parser.parse_args().folder)
    by_season = days.groupby(["site", "lon", "lat", "year"], as_index=False)
    sites, days = days.site.unique(), days.drop(columns="year")
    tables = {
        "yearly": by_season.value.agg(lambda values: values.nlargest(4).iloc[-1]),
        "days": days,
        "a quarter of the monitors": days[days.site.isin(sites[::4])],
    }
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, table in tables.items():
            table.to_csv(path := Path(folder, "rows.csv"), index=False)
            command = [*SSTQR, "fit", path, "--region", "conus", "-o", Path(folder, "fit.nc")]
            seconds, megabytes = min(measure(command) for _ in range(ROUNDS))
            rows.append({"data": name, "rows": len(table), "seconds": seconds, "MB": megabytes})
    show(table := pd.DataFrame(rows), 1)
    yearly, whole, quarter = (row for _, row in table.set_index("data").iterrows())
    growth = whole / quarter
    conclude(
        {
            f"{whole.seconds / yearly.seconds:.1f} times a yearly fit, of at most 5": whole.seconds
            <= 5 * yearly.seconds,
            "under 2 GB": whole.MB < 2000,
            "time and memory grow no faster than the rows": max(growth.seconds, growth.MB)
            <= growth.rows,
        }
    )


if __name__ == "__main__":
    main()
