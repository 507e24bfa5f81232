"""The days that a yearly mean covers. Means on different bases must never share a table.

Winter ozone is mostly low, so a mean over a summer season is several ppb above one over all days.
A change of basis from one year to the next would pass for a trend.
"""

import pandas as pd

from sstqr_core.errors import SSTQRError

SEASON, ALL_DAYS = "monitoring season", "all days"


def of_days(months: tuple[int, ...] | None) -> str:
    """The basis of a mean that is made of days, in these months or in all."""
    if not months:
        return ALL_DAYS
    is_run = months == tuple(range(months[0], months[-1] + 1)) and len(months) > 1
    return f"months {f'{months[0]}-{months[-1]}' if is_run else ' '.join(map(str, months))}"


def one_basis(rows: pd.DataFrame) -> str:
    """The basis that the rows share, or "" if none states one. A mixture is refused."""
    stated = rows["basis"].dropna().astype(str) if "basis" in rows else pd.Series()
    counts = stated[stated != ""].value_counts()
    if len(counts) > 1:
        found = "; ".join(f"{basis[:40]}: {count:,}" for basis, count in counts.head(4).items())
        raise SSTQRError(
            f"These yearly means are not on one basis ({found}), and a change of basis would pass "
            "for a trend. Use EPA's annual files alone, or daily data alone with --months 5-9."
        )
    return counts.index[0] if len(counts) else ""
