"""The paper's regional findings, each put as a sign that a credible band can confirm or refute."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from sstqr_core.geography import find_region
from sstqr_core.observations import METRICS
from sstqr_core.posterior.questions.bands import mean_and_band
from sstqr_core.studies.paper.analysis import Analysis
from sstqr_core.studies.paper.sources import YEARS, Case

Analyses = dict[Case, Analysis | str]
# "No trend" is supported when the whole band lies within this many ppb a year of zero.
_FLAT = 0.25
_WORDS = {-1: "falls", 0: "has no trend", 1: "rises"}


class Finding(NamedTuple):
    case: Case
    region: str
    sign: int
    against: str = ""
    """For a comparison of threshold quantiles, the region said to be lower."""


def _trends(study_region: str, metric: str, sign: int, regions: str) -> list[Finding]:
    return [Finding((study_region, metric), name, sign) for name in regions.split()]


_NORTH = ("northern-california", "bay-area", "sacramento-region")
FINDINGS = [
    *_trends(
        "conus", "1h-mean", -1, "conus northern-rockies-and-plains upper-midwest northeast south"
    ),
    *_trends(
        "conus",
        "8h-mean",
        -1,
        "conus northwest northern-rockies-and-plains northeast south southeast",
    ),
    *_trends("conus", "8h-4th", -1, "conus"),
    *_trends(
        "california",
        "1h-mean",
        -1,
        "california northern-california sacramento-region central-valley",
    ),
    *_trends(
        "california", "1h-mean", -1, "high-sierra-and-desert los-angeles-county san-diego-county"
    ),
    *_trends("california", "1h-mean", 1, "inland-empire"),
    *_trends("california", "1h-mean", 0, "bay-area central-coast"),
    *_trends("california", "8h-mean", 0, "california bay-area central-coast"),
    *_trends("california", "8h-mean", -1, "high-sierra-and-desert northern-california"),
    *_trends("california", "8h-mean", 1, "sacramento-region inland-empire san-diego-county"),
    *(
        Finding(("california", metric), south, 1, north)
        for metric in ("8h-4th", "1h-4th")
        for south in ("los-angeles-county", "san-diego-county")
        for north in _NORTH
    ),
    *_trends("california", "1h-4th", -1, "bay-area sacramento-region"),
    *_trends("california", "1h-4th", 1, "san-diego-county"),
]


def verdicts(analyses: Analyses) -> pd.DataFrame:
    """Estimates are in ppb a year, or differences of threshold quantile, with 90% bands."""
    return pd.DataFrame(_judge(finding, analyses.get(finding.case)) for finding in FINDINGS)


def _judge(finding: Finding, analysis: Analysis | str | None) -> dict[str, str | float]:
    metric = METRICS[finding.case[1]]
    claim = _WORDS[finding.sign]
    if finding.against:
        claim = (
            f"meets {metric.threshold:g} ppb more often than {find_region(finding.against).label}"
        )
    row: dict[str, str | float] = {
        "metric": metric.name,
        "region": find_region(finding.region).label,
        "finding": claim,
        "verdict": "not testable",
        "why": "no data" if analysis is None else "too little data",
        **dict.fromkeys(("estimate", "lower", "upper"), np.nan),
    }
    if not isinstance(analysis, Analysis) or (finding.against and not analysis.chances):
        return row
    draws = analysis.slopes[finding.region]
    if finding.against:
        draws = analysis.chances[finding.region] - analysis.chances[finding.against]
    mean, lower, upper = mean_and_band(draws[None]).ravel()
    if len(draws) == 1:
        return row | {"estimate": mean, "why": "a point estimate has no band"}
    row |= {"estimate": mean, "lower": lower, "upper": upper}
    if analysis.years[0] > YEARS[0] or analysis.years[-1] < YEARS[-1]:
        return row | {"why": f"data for {analysis.years[0]}-{analysis.years[-1]} only"}
    verdict = verdict_of(finding.sign, lower, upper)
    return row | ({"verdict": verdict, "why": ""} if verdict else {"why": "the band is too wide"})


def verdict_of(sign: int, lower: float, upper: float) -> str | None:
    found = int(lower > 0) - int(upper < 0)
    if sign == 0 and max(-lower, upper) <= _FLAT:
        return "supported"
    if found == 0:
        return None
    return "supported" if found == sign else "contradicted"
