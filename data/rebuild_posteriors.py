"""Rebuild ``data/posteriors`` from a folder of EPA files, which ``data/README.md`` lists.

python data/rebuild_posteriors.py FOLDER [ID ...]
"""

import sys
from pathlib import Path
from typing import Any

from sstqr_core import fit, read_observations
from sstqr_core.posterior.shipped import save_for_shipping

TARGET = Path(__file__).parent / "posteriors"
TRENDS = ["44201MAX4V_masterfile.csv"]
ANNUAL = [f"annual_conc_by_monitor_{year}.zip" for year in (2020, 2022, 2024)]
NATIONAL_MEANS = ["ozone_8h_monitor_year_2009_2013.csv.gz"]
CALIFORNIA_MEANS = ["CA_AQ_processed.csv"]
DAYS = ["mda8_2005_2013.parquet", "sites.csv"]
OPTIONS: dict[str, dict[str, Any]] = {
    "calibrated": {"draws": 200},
    "paper": {},
}

# id: files, metric, years, region, model
RECIPES = {
    f"{prefix}-{metric}-{years}": (files, metric, years, region, "calibrated")
    for prefix, region in (("us", "conus"), ("california", "california"))
    for files, metric, years in (
        (TRENDS, "8h-4th", "1990-2024"),
        (TRENDS, "8h-4th", "2006-2015"),
        (TRENDS, "8h-4th", "2015-2024"),
        (NATIONAL_MEANS, "8h-mean", "2009-2013")
        if region == "conus"
        else (CALIFORNIA_MEANS, "8h-mean", "2006-2015"),
        (ANNUAL, "1h-4th", "2020-2024"),
        (ANNUAL, "1h-mean", "2020-2024"),
    )
} | {
    "us-8h-4th-2006-2015-paper": (TRENDS, "8h-4th", "2006-2015", "conus", "paper"),
    "california-8h-4th-2006-2015-paper": (TRENDS, "8h-4th", "2006-2015", "california", "paper"),
    "us-8h-day-2005-2013": (DAYS, "8h-day", "2005-2013", "conus", "calibrated"),
}
LATER_DAYS = (
    "These days end in 2013. For later years, download and fit EPA’s under “Fit your data”, or run "
    "sstqr fetch --metric 8h-day --years 2014-2024, and then sstqr fit --metric 8h-day "
    "--region conus -o days.nc."
)


def rebuild(folder: Path, name: str) -> None:
    files, metric, years, region, model = RECIPES[name]
    paths = [folder / file for file in files]
    observations = read_observations(paths, metric=metric, years=years, region=region)
    if files is DAYS:
        observations.attrs |= {"source": "US EPA AQS (daily summaries)", "cautions": [LATER_DAYS]}
    posterior = fit(observations, model, seed=1, **OPTIONS[model])
    save_for_shipping(posterior, TARGET / f"{name}.nc")
    print(posterior)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for wanted in sys.argv[2:] or RECIPES:
        rebuild(Path(sys.argv[1]), wanted)
