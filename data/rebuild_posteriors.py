"""Rebuild ``data/posteriors`` from a folder of EPA files, which ``data/README.md`` lists.

python data/rebuild_posteriors.py FOLDER [ID ...]
"""

import sys
from pathlib import Path

from sstqr_core import fit, read_observations
from sstqr_core.posterior.shipped import save_for_shipping

TARGET = Path(__file__).parent / "posteriors"
TRENDS = ["44201MAX4V_masterfile.csv"]

# id: files, metric, years, region, model
RECIPES = {
    "us-8h-4th-2006-2015": (TRENDS, "8h-4th", "2006-2015", "conus", "paper"),
    "california-8h-4th-2006-2015": (TRENDS, "8h-4th", "2006-2015", "california", "paper"),
}


def rebuild(folder: Path, name: str) -> None:
    files, metric, years, region, model = RECIPES[name]
    paths = [folder / file for file in files]
    observations = read_observations(paths, metric=metric, years=years, region=region)
    posterior = fit(observations, model, seed=1)
    save_for_shipping(posterior, TARGET / f"{name}.nc")
    print(posterior)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for wanted in sys.argv[2:] or RECIPES:
        rebuild(Path(sys.argv[1]), wanted)
