"""Held-out monitor-seasons of May to September 2005-2013, in their own weather; and the peers."""

import argparse
from pathlib import Path
from time import perf_counter, process_time

import numpy as np
import pandas as pd

from benchmarks.harness import conclude, show
from benchmarks.peers import Prediction, from_lightgbm, from_r
from sstqr_core import Posterior, fit, read_observations
from sstqr_core.studies.validation import LEVELS, fold_of

TAUS = [0.05, 0.5, 0.95]
LARGEST_RMSE = [3.36, 3.69, 4.89]
DAYS_FOR = {"qgam": 40_000, "lightgbm": 300_000}
"""Each peer gets a random sample of this many days."""


def read_days(folder: Path) -> pd.DataFrame:
    files = [folder / "mda8_2005_2013.parquet", folder / "sites.csv"]
    return read_observations(files, metric="8h-day", region="conus")


def season_scores(posterior: Posterior, held: pd.DataFrame) -> pd.DataFrame:
    """The targets' counts are of the days measured, though the model's are of all 153."""
    by_season = held.groupby(["site", "year"])
    table = posterior.predict(
        by_season[["lon", "lat"]].first().reset_index("year").reset_index(drop=True),
        tau=TAUS,
        threshold=70,
        weather=True,
    )
    rows = []

    def score(name: str, measured: pd.Series, predicted: pd.DataFrame) -> None:
        mean, lower, upper = predicted.to_numpy().T
        error, inside = mean - measured, (lower <= measured) & (measured <= upper)
        rmse = np.sqrt(np.mean(error**2))
        rows.append({"of": name, "RMSE": rmse, "bias": error.mean(), "held": inside.mean()})

    for tau in TAUS:
        predicted = table[table.tau == tau][["value", "lower", "upper"]]
        score(f"τ = {tau}", by_season.value.quantile(tau), predicted)
    above = (held.value > 70).groupby([held.site, held.year])
    predicted = table[table.tau == 0.5].filter(like="days_above")
    score("days above 70, scaled to 153", 153 * above.mean(), predicted)
    score("days above 70", above.sum(), predicted)
    return pd.DataFrame(rows)


def day_scores(name: str, found: Prediction, held: pd.DataFrame, days_used: int) -> dict:
    """The pinball loss over every held-out day, and the share of seasons whose quantiles cross."""
    season = held.groupby(["site", "year"]).ngroup().to_numpy()
    losses = {}
    for tau in TAUS:
        error = held.value.to_numpy() - found.quantiles[season, np.isin(LEVELS, tau).argmax()]
        losses[f"loss at {tau}"] = np.maximum(tau * error, (tau - 1) * error).mean()
    asked = found.quantiles[:, ~np.isnan(found.quantiles[0])]
    return {
        "method": name,
        "days": days_used,
        **losses,
        "levels": asked.shape[1],
        "crossing": (np.diff(asked) < 0).any(axis=1).mean(),
        "processor seconds": found.processor_seconds,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="with mda8_2005_2013.parquet and sites.csv")
    parser.add_argument("--fold", type=int, default=0)
    parser.add_argument("--peers", nargs="*", choices=list(DAYS_FOR), default=[])
    options = parser.parse_args()
    days = read_days(options.folder)
    sites = days.site.drop_duplicates()
    is_held = days.site.isin(sites[fold_of(sites) == options.fold])
    train, held = days[~is_held], days[is_held]
    seasons = held.drop_duplicates(["site", "year"])

    began = perf_counter(), process_time()
    posterior = fit(train, seed=1)
    seconds = perf_counter() - began[0], process_time() - began[1]
    show(table := season_scores(posterior, held))
    ours = posterior.predict(seasons[["lon", "lat", "year"]], tau=list(LEVELS), weather=True)
    found = Prediction(ours.predictive.to_numpy().reshape(len(seasons), -1), *seconds)
    compared = [day_scores("ours", found, held, len(train))]
    for peer in options.peers:
        some = train.sample(DAYS_FOR[peer], random_state=1)
        is_qgam = peer == "qgam"
        found = (
            from_r("qgam-weather", some, seasons, TAUS) if is_qgam else from_lightgbm(some, seasons)
        )
        compared.append(day_scores(peer, found, held, len(some)))
    show(pd.DataFrame(compared))
    count = table.iloc[-1]
    conclude(
        {
            f"the percentiles' RMSE is at most {LARGEST_RMSE}": (
                table.RMSE[:3] <= LARGEST_RMSE
            ).all(),
            "that of the days above 70 is at most 6.8": count.RMSE <= 6.8,
            "their bias is within 0.5": abs(count.bias) <= 0.5,
            "all bounds hold 85 to 95%": table.held.between(0.85, 0.95).all(),
        }
    )


if __name__ == "__main__":
    main()
