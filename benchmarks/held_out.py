"""One fit of 1990-2024 on held-out monitors, beside the released model and other tools.

The released model is fitted decade by decade. mgcv, qgam and LightGBM get all the years and our
covariates. Quantiles that cross are counted, and then sorted before they are scored.
"""

import argparse
import sys
import warnings
from pathlib import Path
from time import perf_counter, process_time

import numpy as np
import pandas as pd

from benchmarks import peers
from benchmarks.harness import conclude, show
from benchmarks.peers import FEW_LEVELS, Prediction
from sstqr_core import SSTQRWarning, fit, read_observations
from sstqr_core.files import atomic_output
from sstqr_core.studies.validation import FOLDS, LEVELS, fold_of

PERIOD = "1990-2024"
DECADES = ("1995-2004", "2006-2015", "2015-2024")
RECENT = "2022-2024"
OURS = "ours"
IN_R = ("mgcv-trend", "mgcv-weather", "qgam-trend", "qgam-weather")
METHODS = (OURS, "released", *IN_R, "lightgbm")
COLUMNS = [f"{tau:.2f}" for tau in LEVELS]
LARGEST_SHARE_OF_RELEASED = {"weather": 0.97, "trend": 0.985}


def within(rows: pd.DataFrame, years: str) -> pd.DataFrame:
    return rows[rows.year.between(*map(int, years.split("-")))]


def from_ours(train: pd.DataFrame, test: pd.DataFrame) -> dict[str, Prediction]:
    began = perf_counter(), process_time()
    posterior = fit(train, region="conus", seed=1)
    seconds = perf_counter() - began[0], process_time() - began[1]
    points, readings = test[["lon", "lat", "year"]], {}
    for reading in ("trend", "weather"):
        table = posterior.predict(points, tau=list(LEVELS), weather=reading == "weather")
        readings[reading] = Prediction(table.predictive.to_numpy().reshape(len(test), -1), *seconds)
    return readings


def predict(
    method: str, train: pd.DataFrame, test: pd.DataFrame, checkout: Path | None
) -> dict[str, Prediction]:
    if method == OURS:
        return from_ours(train, test)
    if method in IN_R:
        return {method.partition("-")[2]: peers.from_r(method, train, test)}
    if method == "lightgbm":
        return {"weather": peers.from_lightgbm(train, test)}
    if checkout is None:
        sys.exit(f"Give --released, a checkout of {peers.RELEASED_COMMIT}, or other --methods.")
    return peers.from_release(checkout, train, test)


def predict_fold(method: str, rows: pd.DataFrame, fold: int, checkout: Path | None) -> pd.DataFrame:
    """A row for each held-out value, reading and fit, with that fit's years and seconds."""
    parts = []
    for fitted in DECADES if method == "released" else [PERIOD]:
        used = within(rows, fitted)
        is_held = fold_of(used.site) == fold
        test = used[is_held].reset_index(drop=True)
        for reading, made in predict(method, used[~is_held], test, checkout).items():
            table = test[["site", "year", "value"]].join(
                pd.DataFrame(made.quantiles, columns=COLUMNS)
            )
            times = {"seconds": made.seconds, "processor seconds": made.processor_seconds}
            parts.append(table.assign(fold=fold, fitted=fitted, reading=reading, **times))
    return pd.concat(parts, ignore_index=True).assign(method=method)


def kept_or_predicted(
    method: str, rows: pd.DataFrame, fold: int, options: argparse.Namespace
) -> pd.DataFrame:
    if method == OURS or options.keep_in is None:
        return predict_fold(method, rows, fold, options.released)
    path = options.keep_in / f"{method}-{fold}.csv"
    if not path.exists():
        options.keep_in.mkdir(parents=True, exist_ok=True)
        table = predict_fold(method, rows, fold, options.released)
        with atomic_output(path) as partial:
            table.to_csv(partial, index=False)
    table = pd.read_csv(path, dtype={"site": str})
    for (fitted, _), kept in table.groupby(["fitted", "reading"]):
        held = within(rows[fold_of(rows.site) == fold], fitted)
        if len(kept) != len(held) or not np.allclose(kept.value, held.value):
            sys.exit(f"{path} was made from other data. Delete it, or choose another folder.")
    return table


def scores(rows: pd.DataFrame) -> dict[str, float]:
    """Those that need all nineteen levels are NaN for a method that gave three."""
    quantiles = rows[COLUMNS].to_numpy(copy=True)
    given = np.isfinite(quantiles).any(axis=0)
    crossing = (np.diff(quantiles[:, given]) < 0).any(axis=1).mean()
    quantiles[:, given] = np.sort(quantiles[:, given])
    error = rows.value.to_numpy()[:, None] - quantiles
    loss = np.maximum(LEVELS * error, (LEVELS - 1) * error).mean(axis=0)
    below = np.where(given, (error <= 0).mean(axis=0), np.nan)
    few = loss[np.isin(LEVELS, FEW_LEVELS)]
    return {
        "rows": len(rows),
        "pinball": loss.mean(),
        **{f"at {tau}": each for tau, each in zip(FEW_LEVELS, few, strict=True)},
        "at three": few.mean(),
        "coverage": below[-1] - below[0],
        "width": (quantiles[:, -1] - quantiles[:, 0]).mean(),
        "calibration": np.nanmax(np.abs(below - LEVELS)),
        "crossing": crossing,
        # The mean of the quantiles stands for the predictive mean.
        "bias": -error[:, given].mean(),
    }


def score_table(predictions: pd.DataFrame) -> pd.DataFrame:
    """Folds pooled. 2015 is in two decades, each of which the released model fits on its own."""
    results = []
    for years in (*DECADES, RECENT):
        own_fit = DECADES[-1] if years == RECENT else years
        scored = within(predictions[predictions.fitted.isin([own_fit, PERIOD])], years)
        for (reading, method), rows in scored.groupby(["reading", "method"]):
            results.append({"years": years, "reading": reading, "method": method, **scores(rows)})
    return pd.DataFrame(results)


def time_table(predictions: pd.DataFrame) -> pd.DataFrame:
    """The mean over folds of the time to fit: for the released model, its three fits together."""
    fits = predictions.drop_duplicates(["method", "fold", "fitted"])
    by_fold = fits.groupby(["method", "fold"])[["seconds", "processor seconds"]].sum()
    return by_fold.groupby("method").mean().reset_index()


def verdicts(table: pd.DataFrame, times: pd.DataFrame) -> dict[str, bool]:
    targets = {}
    for reading, rows in table[table.years != RECENT].groupby("reading"):
        by_method = {name: each.set_index("years") for name, each in rows.groupby("method")}
        ours = by_method.pop(OURS)
        for method, theirs in by_method.items():
            loss = "pinball" if theirs.pinball.notna().all() else "at three"
            shares = ours[loss] / theirs[loss]
            listed = ", ".join(f"{share:.3f}" for share in shares)
            targets[f"{reading}: no decade worse than {method} ({listed})"] = (shares <= 1).all()
            if method == "released":
                share = (ours.pinball @ ours.rows) / (theirs.pinball @ theirs.rows)
                most = LARGEST_SHARE_OF_RELEASED[reading]
                targets[f"{reading}: pinball {share:.3f} of released, at most {most}"] = (
                    share <= most
                )
        targets |= {
            f"{reading}: coverage from 88 to 92%": ours.coverage.between(0.88, 0.92).all(),
            f"{reading}: calibration within 0.035": (ours.calibration <= 0.035).all(),
            f"{reading}: nothing crosses": (ours.crossing == 0).all(),
        }
    bias = table.set_index(["years", "reading", "method"]).bias[RECENT, "trend", OURS]
    targets[f"the trend's bias in {RECENT} is {bias:+.2f} ppb, within 1"] = abs(bias) <= 1
    seconds = times.set_index("method").seconds
    if "mgcv-weather" in seconds:
        share = seconds[OURS] / seconds["mgcv-weather"]
        targets[f"the fit takes {share:.2f} of mgcv's time, at most a third"] = share <= 1 / 3
    return targets


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="EPA's trends file, 44201MAX4V_masterfile.csv")
    parser.add_argument("--folds", type=int, nargs="+", choices=range(FOLDS), default=range(FOLDS))
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    parser.add_argument(
        "--released", type=Path, metavar="FOLDER", help=f"a checkout of {peers.RELEASED_COMMIT}"
    )
    parser.add_argument(
        "--keep-in",
        type=Path,
        metavar="FOLDER",
        help="keep and reuse every method's predictions but ours; delete a file to refit it",
    )
    return parser.parse_args()


def main() -> None:
    options = arguments()
    warnings.simplefilter("ignore", SSTQRWarning)
    rows = read_observations(options.file, years=PERIOD, region="conus")
    predictions = pd.concat(
        kept_or_predicted(method, rows, fold, options)
        for method in dict.fromkeys(options.methods)
        for fold in sorted(set(options.folds))
    )
    show(table := score_table(predictions))
    show(times := time_table(predictions), 1)
    if OURS in options.methods:
        conclude(verdicts(table, times))


if __name__ == "__main__":
    main()
