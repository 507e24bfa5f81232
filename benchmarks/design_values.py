"""The chance of meeting 70 ppb in later years, against "the same as the last design value"."""

import warnings

import numpy as np
import pandas as pd

from benchmarks.harness import show, trends_file
from sstqr_core import SSTQRWarning, fit, read_observations
from sstqr_core.posterior.questions.design_values import design_value

STANDARD = 70


def forecasts(everything: pd.DataFrame, last: int) -> pd.DataFrame:
    """For monitors with every year that both methods and the outcome need."""
    posterior = fit(everything[everything.year.between(last - 9, last)], seed=1)
    yearly = everything.pivot(index="site", columns="year", values="value")
    yearly = yearly[list(range(last - 2, last + 4))].dropna()
    actual = design_value(np.lib.stride_tricks.sliding_window_view(yearly.to_numpy(), 3, axis=1))
    table = posterior.design_values(list(yearly.index), standard=STANDARD)
    table = table.assign(actual=actual.ravel(), same=np.repeat(actual[:, 0], 4))
    return table.assign(fitted_to=last, ahead=table.year - last).query("ahead > 0")


def scores(rows: pd.DataFrame) -> pd.Series:
    met = rows.actual <= STANDARD
    return pd.Series(
        {
            "monitors": len(rows),
            "Brier": ((rows.chance - met) ** 2).mean(),
            "Brier, same": ((rows.same <= STANDARD) != met).mean(),
            "wrong side": ((rows.chance >= 0.5) != met).mean(),
            "error, ppb": (rows.design_value - rows.actual).abs().mean(),
            "error, same": (rows.same - rows.actual).abs().mean(),
            "bias": (rows.design_value - rows.actual).mean(),
            "90% range holds": rows.actual.between(rows.lower, rows.upper).mean(),
        }
    )


def main() -> None:
    warnings.simplefilter("ignore", SSTQRWarning)
    everything = read_observations(trends_file(__doc__), region="conus")
    table = pd.concat(forecasts(everything, last) for last in (2009, 2012, 2015, 2018, 2021))
    for keys in (["fitted_to", "ahead"], ["ahead"]):
        show(table.groupby(keys).apply(scores, include_groups=False).reset_index())


if __name__ == "__main__":
    main()
