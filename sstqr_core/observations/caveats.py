"""Caveats on single rows. They are a column, so that a saved table keeps its cautions."""

import pandas as pd

from sstqr_core.observations import basis
from sstqr_core.observations.metrics import Metric

INCOMPLETE = "incomplete year"
SHORT_SEASON = "incomplete season"
UNCHECKED = "completeness unknown"
PART_YEAR = "part-year file"
EVENTS_EXCLUDED = "concurred events excluded"
PRELIMINARY = "preliminary data"
UNVERIFIED = "not verified"
OTHER_STATISTIC = "another statistic"

_SENTENCES = {
    INCOMPLETE: "Incomplete years are included ({share}): their 4th highest can be too low, and "
    "their mean covers only part of the season.",
    SHORT_SEASON: "Incomplete seasons are included ({share}), and the days that they missed may "
    "have been cleaner or worse than the rest.",
    UNCHECKED: "The source gives no count of days, so incomplete years could not be left out "
    "({share}).",
    PART_YEAR: "Some values come from a file that seems to have been issued before its year "
    "ended ({share}), and may lack the last months.",
    EVENTS_EXCLUDED: "Exceptional events that EPA concurred with, such as wildfire smoke, are left "
    "out, so the air people breathed was sometimes worse.",
    PRELIMINARY: "Some values rest on AirNow's preliminary data ({share}), which EPA may revise.",
    UNVERIFIED: "Some values rest on data that the country has not yet verified ({share}).",
    OTHER_STATISTIC: "The source calls its values another statistic than this metric ({share}), so "
    "they cannot be compared with the metric's standards or with other sources.",
}
_SEASONS = (
    "Monitoring seasons differ by state. Winter ozone is mostly low, so a short season raises a "
    "yearly mean, and a change of season can look like a trend. With daily data, --months 5-9 "
    "compares like with like."
)
_MONTHS = r"months ([0-9 -]+) only"


def only_months(months: tuple[int, ...]) -> str:
    return "months 1-12 only" if len(months) == 12 else f"{basis.of_days(months)} only"


def add(rows: pd.DataFrame, caveat: str, where: pd.Series | bool = True) -> pd.DataFrame:
    """``rows`` with one more caveat on those ``where`` selects."""
    marked = (rows["caveat"] + "; " + caveat).str.removeprefix("; ")
    return rows.assign(caveat=marked.where(pd.Series(where, rows.index, bool), rows["caveat"]))


def is_unfinished(rows: pd.DataFrame) -> pd.Series:
    """The rows that leave out months which the monitor may have measured."""
    caveat = rows.get("caveat", pd.Series("", rows.index))
    return caveat.str.contains(f"{PART_YEAR}|months (?!1-12 )[0-9 -]+ only")


def is_partial(rows: pd.DataFrame) -> pd.Series:
    """The rows that cover only part of a year, whose 4th highest is a lower bound."""
    is_incomplete = rows.get("caveat", pd.Series("", rows.index)).str.contains(INCOMPLETE)
    return is_incomplete | is_unfinished(rows) | (rows.get("completeness", 100) < 75)


def cautions(rows: pd.DataFrame, metric: Metric, simulated: bool) -> list[str]:
    """A sentence for each kind of caveat that the rows carry."""
    months = rows["caveat"].str.extract(_MONTHS)[0]
    is_one_season = months.notna().all() and months.nunique() == 1
    sentences = [_SEASONS] if metric.is_mean and not simulated and not is_one_season else []
    sentences += [
        f"Only months {chosen} count ({count:,} of {len(rows):,} values), not the whole year."
        for chosen, count in months.value_counts().items()
    ]
    for caveat, sentence in _SENTENCES.items():
        if count := rows["caveat"].str.contains(caveat, regex=False).sum():
            noun = "seasons" if metric.is_daily else "values"
            sentences.append(sentence.format(share=f"{count:,} of {len(rows):,} {noun}"))
    return sentences
