"""The days that a yearly mean covers. Means on different bases must never share a table.

Winter ozone is mostly low, so a mean over a summer season is several ppb above one over all days.
A change of basis from one year to the next would pass for a trend.
"""

import re

import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations.metrics import Metric

SEASON, ALL_DAYS = "monitoring season", "all days"
FEWEST_DAYS = 115
"""75% of May to September, the months that every state must monitor."""
_ANY_BASIS = re.compile(rf"{SEASON}|{ALL_DAYS}|months [0-9 -]+")


def of_days(months: tuple[int, ...] | None) -> str:
    """The basis of a mean that is made of days, in these months or in all."""
    if not months or len(months) == 12:
        return ALL_DAYS
    is_run = months == tuple(range(months[0], months[-1] + 1)) and len(months) > 1
    return f"months {f'{months[0]}-{months[-1]}' if is_run else ' '.join(map(str, months))}"


def marked(rows: pd.DataFrame, metric: Metric, basis: str) -> pd.DataFrame:
    """Only a mean has a basis: a 4th highest falls in summer whichever days were measured."""
    return rows.assign(basis=basis) if metric.is_mean else rows


def one_basis(rows: pd.DataFrame) -> str:
    """The basis that the rows share, or "" if none states one. A mixture is refused."""
    counts = rows.get("basis", pd.Series()).astype(str).value_counts()
    counts = counts.loc[[text for text in counts.index if _ANY_BASIS.fullmatch(text)]]
    if len(counts) > 1:
        found = "; ".join(f"{basis[:40]}: {count:,}" for basis, count in counts.head(4).items())
        raise SSTQRError(
            f"These yearly means are not on one basis ({found}), and a change of basis would pass "
            "for a trend. Use EPA's annual files alone, or daily data alone with --months 5-9."
        )
    return counts.index[0] if len(counts) else ""
