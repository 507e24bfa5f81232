"""The calibrated model beside mgcv, quantreg and LightGBM, on five folds of three decades."""

import pandas as pd

from benchmarks.harness import conclude, show, trends_file
from benchmarks.peers import from_lightgbm, from_r
from sstqr_core import read_observations
from sstqr_core.geography import find_region
from sstqr_core.studies import validation

DECADES = ("1995-2004", "2006-2015", "2015-2024")


def score_decade(rows: pd.DataFrame) -> pd.DataFrame:
    parts = []
    for fold in range(validation.FOLDS):
        is_held = validation.fold_of(rows.site) == fold
        train, test = rows[~is_held], rows[is_held]
        ours = validation.predict_fold(rows, find_region("conus"), fold, {"seed": 1})
        parts.append(ours.assign(method="calibrated"))
        for method, reading, (quantiles, _) in (
            ("mgcv", "weather", from_r("mgcv-weather", train, test)),
            ("mgcv", "trend", from_r("mgcv-trend", train, test)),
            ("quantreg", "trend", from_r("quantreg", train, test)),
            ("LightGBM", "weather", from_lightgbm(train, test)),
        ):
            theirs = validation.held_out_rows(reading, fold, test.value, quantiles)
            parts.append(theirs.assign(method=method))
    by_method = pd.concat(parts).groupby("method")
    return pd.concat(validation.score_table(rows).assign(method=name) for name, rows in by_method)


def main() -> None:
    file, targets = trends_file(__doc__), {}
    for decade in DECADES:
        table = score_decade(read_observations(file, years=decade, region="conus"))
        show(table.assign(decade=decade), 4)
        pooled = table[table.fold == "all"].set_index(["method", "reading"])
        ours = pooled.loc["calibrated"]
        ratio = ours.pinball / pooled.loc["mgcv"].pinball
        targets |= {
            f"{decade}: pinball {ratio.weather:.3f} of mgcv's with weather": ratio.weather <= 0.97,
            f"{decade}: pinball {ratio.trend:.3f} of mgcv's on the trend": ratio.trend <= 1,
            f"{decade}: coverage from 87 to 93%": ours.coverage.between(0.87, 0.93).all(),
            f"{decade}: calibration within 0.035": (ours.calibration <= 0.035).all(),
            f"{decade}: nothing crosses": (ours.crossing == 0).all(),
        }
    conclude(targets)


if __name__ == "__main__":
    main()
