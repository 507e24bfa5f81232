"""Rebuild ``data/held_out.json``: how each shipped posterior's recipe does on unseen monitors.

python data/rebuild_held_out.py FOLDER [ID ...]
"""

import json
import sys
from pathlib import Path

import numpy as np
from rebuild_posteriors import OPTIONS, RECIPES

from sstqr_core import read_observations
from sstqr_core.studies import trend_scores

TARGET = Path(__file__).with_name("held_out.json")


def rebuild(folder: Path, name: str) -> None:
    files, metric, years, region, model = RECIPES[name]
    paths = [folder / file for file in files]
    observations = read_observations(paths, metric=metric, years=years, region=region)
    scores = trend_scores(observations, lambda *_: None, model=model, **OPTIONS[model])
    known = json.loads(TARGET.read_text("utf-8")) if TARGET.exists() else {}
    known[name] = {key: np.round(value, 3).tolist() for key, value in scores.items()}
    lines = (f"{json.dumps(key)}: {json.dumps(known[key])}" for key in sorted(known))
    TARGET.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for wanted in sys.argv[2:] or RECIPES:
        rebuild(Path(sys.argv[1]), wanted)
