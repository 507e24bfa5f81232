"""The chance of meeting 70 ppb in later years, against "the same as the last design value"."""

import argparse
import warnings

import numpy as np
import pandas as pd

from benchmarks.harness import conclude, show
from sstqr_core import SSTQRWarning, fit, read_observations
from sstqr_core.posterior.questions.design_values import design_value

STANDARD = 70
ORIGINS = (2009, 2012, 2015, 2018, 2021)


def forecasts(everything: pd.DataFrame, last: int, years: int) -> pd.DataFrame:
    """For monitors with every year that both methods and the outcome need."""
    posterior = fit(everything[everything.year.between(last - years + 1, last)], seed=1, draws=200)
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
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", help="EPA's trends file")
    parser.add_argument("--origins", type=int, nargs="+", default=ORIGINS, help="tune on others")
    parser.add_argument("--years", type=int, nargs="+", default=[100, 10], help="fitted, at most")
    options = parser.parse_args()
    warnings.simplefilter("ignore", SSTQRWarning)
    everything = read_observations(options.file, region="conus")
    targets = {}
    for years in options.years:
        table = pd.concat(forecasts(everything, last, years) for last in options.origins)
        print(f"Fitted to at most {years} years before each origin.")
        for keys in (["fitted_to", "ahead"], ["ahead"]):
            show(table.groupby(keys).apply(scores, include_groups=False).reset_index())
        third = scores(table[table.ahead == 3])
        ratio, held = third["error, ppb"] / third["error, same"], third["90% range holds"]
        targets[f"{years} years: at most 0.92 of the error of 'the same' ({ratio:.3f})"] = (
            ratio <= 0.92
        )
        targets[f"{years} years: the range holds 85 to 95% ({held:.1%})"] = 0.85 <= held <= 0.95
    conclude(targets)


if __name__ == "__main__":
    main()
