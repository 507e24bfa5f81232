"""Our slopes by percentile at EMEP's stations, beside those that MET Norway published.

Theirs are Theil-Sen slopes of each station's own percentiles of the whole year. Their period
"2000-2019" stops at 2018. Ours are of a straight line through our bending trend in those years.
Only the metric and the season are set.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import show
from sstqr_core import fit, read_observations
from sstqr_core.posterior.questions.bands import mean_and_band

YEARS = np.arange(2000, 2019)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="with EMEP's daily maxima and published trends")
    folder = parser.parse_args().folder
    path = folder / "emep_o3_daily_max_2000_2019.parquet"
    posterior = fit(read_observations(path, metric="1h-day", months="1-12"), seed=1)
    published = pd.read_csv(folder / "emep_o3_percentile_trends.csv").dropna(subset="slope")
    published = published[(published.period == "2000-2019") & (published.season == "all")]
    is_fitted = published.station_id.isin(posterior.observations.site.unique())
    print(f"{posterior.title}. Not in the fit: {sorted(set(published.station_id[~is_fitted]))}")
    rows = []
    for percentile, theirs in published[is_fitted].groupby("percentile"):
        sites, slope = list(theirs.station_id), theirs.slope.to_numpy()
        trend = posterior.quantile(year=YEARS, tau=percentile / 100, site=sites).values[0]
        elapsed = YEARS - YEARS.mean()
        ours, lower, upper = mean_and_band(trend @ elapsed / (elapsed @ elapsed), axis=0)
        is_significant = theirs.pval.to_numpy() < 0.05
        rows.append(
            {
                "percentile": percentile,
                "stations": len(sites),
                "their mean": slope.mean(),
                "ours": ours.mean(),
                "ours, end to end": (trend[..., -1] - trend[..., 0]).mean() / np.ptp(YEARS),
                "RMS gap": np.sqrt(np.mean((ours - slope) ** 2)),
                "correlation": np.corrcoef(ours, slope)[0, 1],
                "theirs in our band": np.mean((lower <= slope) & (slope <= upper)),
                "significant": is_significant.sum(),
                "same sign there": np.mean((ours * slope > 0)[is_significant]),
            }
        )
    show(pd.DataFrame(rows))


if __name__ == "__main__":
    main()
