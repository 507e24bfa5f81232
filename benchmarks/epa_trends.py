"""A posterior of 1990-2024 beside EPA's national series and its slope at each site.

EPA fills the gaps in each site's measurements, weather and all, and fits a Theil-Sen line. Our
trend smooths the weather away, borrows from neighbours, and takes a slope from end to end of a
window. The tables change one of those things at a time.
"""

import argparse
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from benchmarks.harness import show
from sstqr_core import Posterior, SSTQRWarning, open_posterior, read_observations
from sstqr_core.posterior.posterior import region_of
from sstqr_core.posterior.questions.bands import SURE, mean_and_band

STARTS, LAST = (1990, 2000, 2010), 2024
PPB = 1000
# The mean of the quantiles at these levels stands for the mean of the distribution.
LEVELS = (np.arange(10) + 0.5) / 10


def trend_sites(table: pd.DataFrame, start: int, mapped: pd.Series) -> pd.DataFrame:
    """The sites in EPA's series from ``start`` that the posterior's map covers."""
    used = table[table[f"used_in_nat_agg_{start}_{LAST}"] == "Yes"]
    on_map = used[used.site_id.isin(mapped)]
    print(f"From {start}: {len(on_map):,} of EPA's {len(used):,} sites are on our map.\n")
    return on_map.rename(columns={"longitude": "lon", "latitude": "lat"}).reset_index(drop=True)


def measured(sites: pd.DataFrame, years: np.ndarray) -> pd.DataFrame:
    return PPB * sites[[f"val{year}" for year in years]].set_axis(years, axis=1)


def filled_in(values: pd.DataFrame) -> pd.DataFrame:
    """As EPA does: gaps linearly, and missing end years with the nearest value."""
    return values.interpolate(axis=1, limit_direction="both")


def draws(
    posterior: Posterior, sites: pd.DataFrame, year: ArrayLike, tau: ArrayLike, weather: bool
) -> np.ndarray:
    """At the sites' places, without their offsets, shaped (draw, site, τ)."""
    answer = posterior.quantile(sites.lon, sites.lat, year, np.atleast_1d(tau), weather=weather)
    return answer.values.reshape(-1, len(sites), np.size(tau))


def compare_series(posterior: Posterior, sites: pd.DataFrame, epa: pd.DataFrame) -> None:
    years = epa.year.to_numpy()
    values = measured(sites, years)
    filled = filled_in(values)
    results = []
    for year, theirs in zip(years, epa.itertuples(), strict=True):
        trend, weather = (draws(posterior, sites, year, LEVELS, known) for known in (False, True))
        mean, lower, upper = mean_and_band(trend.mean(axis=(1, 2)), axis=0)
        low, high = np.quantile(weather, [0.1, 0.9])
        results.append(
            {
                "year": year,
                "EPA": PPB * theirs.mean,
                "on our map": filled[year].mean(),
                "share filled in": values[year].isna().mean(),
                "ours, weather": weather.mean(),
                "ours, trend": mean,
                "lower": lower,
                "upper": upper,
                "EPA 10th": PPB * theirs.p10,
                "ours 10th": low,
                "EPA 90th": PPB * theirs.p90,
                "ours 90th": high,
            }
        )
    print("The mean over sites, in ppb. Percentiles are across sites, in the year's weather.")
    show(table := pd.DataFrame(results), 2)
    gaps = table[["on our map", "ours, weather", "ours, trend"]].sub(table.EPA, axis=0)
    summary = {
        "mean": gaps.mean(),
        "RMS": (gaps**2).mean() ** 0.5,
        "largest": gaps.abs().max(),
        "in": gaps.abs().idxmax().map(table.year),
        "last three years": gaps[-3:].mean(),
    }
    show(pd.DataFrame(summary).reset_index(names="less EPA's mean"), 2)


def theil_sen(values: pd.DataFrame) -> np.ndarray:
    rows = (row.dropna() for _, row in values.iterrows())
    return np.array([stats.theilslopes(row, row.index).slope for row in rows])


def compare_slopes(posterior: Posterior, sites: pd.DataFrame, start: int) -> None:
    years = np.arange(start, LAST + 1)
    values, epa = measured(sites, years), PPB * sites[f"beta_{start}_{LAST}"]

    def medians(weather: bool) -> pd.DataFrame:
        """Ours, in the years that each site measured."""
        table = {
            year: draws(posterior, sites, year, 0.5, weather).mean(axis=(0, 2)) for year in years
        }
        return pd.DataFrame(table).where(values.notna())

    first, last = (draws(posterior, sites, year, 0.5, False)[..., 0] for year in (start, LAST))
    slopes = (last - first) / (LAST - start)
    ours, lower, upper = mean_and_band(slopes, axis=0)
    steps = {
        "EPA's": epa,
        "Theil-Sen with gaps filled": theil_sen(filled_in(values)),
        "Theil-Sen of the measurements": theil_sen(values),
        "Theil-Sen of ours with weather": theil_sen(medians(True)),
        "Theil-Sen of our trend": theil_sen(medians(False)),
        "our trend, end to end": ours,
    }
    summary = [
        {
            f"ppb a year, {start}-{LAST}": name,
            "mean": np.mean(each),
            "spread": np.std(each),
            "RMS gap to EPA's": np.sqrt(np.mean((each - epa) ** 2)),
            "correlation": np.corrcoef(each, epa)[0, 1],
        }
        for name, each in steps.items()
    ]
    show(pd.DataFrame(summary))
    print(f"EPA's slope is in our 90% band at {epa.between(lower, upper).mean():.0%} of sites.\n")

    falling = (slopes < 0).mean(axis=0)
    verdict = np.select([falling >= SURE, falling <= 1 - SURE], ["falling", "rising"], "not sure")
    counts = pd.crosstab(sites[f"trend_{start}_{LAST}"], verdict).rename_axis(columns=None)
    show(counts.reset_index(names="EPA's verdict, by ours"))
    each_site = sites[["site_id", "state", "noaa_region"]].assign(
        EPA=epa, ours=ours, gap=ours - epa
    )
    show(each_site.groupby("noaa_region")[["EPA", "ours", "gap"]].mean().reset_index(), 2)
    print("The largest gaps:")
    show(each_site.loc[each_site.gap.abs().nlargest(5).index], 2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="EPA's trends file, 44201MAX4V_masterfile.csv")
    parser.add_argument(
        "series", type=Path, help="its national series in ppm: start_year, year, mean, p10, p90"
    )
    parser.add_argument("--posterior", default="us-8h-4th-1990-2024", help="an id or a file")
    parser.add_argument("--starts", type=int, nargs="+", choices=STARTS, default=STARTS)
    options = parser.parse_args()
    warnings.simplefilter("ignore", SSTQRWarning)
    posterior = open_posterior(options.posterior)
    rows = read_observations(options.file)
    mapped = rows.site[region_of(posterior).selects(rows.site, rows.lon, rows.lat)]
    table, series = pd.read_csv(options.file), pd.read_csv(options.series)
    for start in options.starts:
        sites = trend_sites(table, start, mapped)
        compare_series(posterior, sites, series[series.start_year == start])
        compare_slopes(posterior, sites, start)


if __name__ == "__main__":
    main()
