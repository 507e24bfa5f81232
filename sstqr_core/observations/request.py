"""What the caller asked for."""

import re
from dataclasses import dataclass
from numbers import Integral
from typing import TYPE_CHECKING

from sstqr_core.errors import SSTQRError
from sstqr_core.observations.metrics import Metric

if TYPE_CHECKING:
    import pandas as pd

Years = str | int | tuple[int, int]
FIRST_YEAR, LAST_YEAR = 1900, 2200


@dataclass(frozen=True)
class ReadRequest:
    """The options of `read_observations`, checked. None means that one was not given."""

    metric: Metric
    years: frozenset[int] | None
    keep_incomplete: bool
    exclude_events: bool
    all_instruments: bool
    months: tuple[int, ...] | None
    unit: str | None
    is_metric_chosen: bool
    """False if the metric is only the default, which a tidy table's own metric replaces."""
    site_list: "pd.DataFrame | None" = None
    """``lon``, ``lat`` and ``name`` by site, if a list of sites is among the files."""


def parse_months(months: str | int | tuple[int, int]) -> tuple[int, ...]:
    text = "-".join(map(str, months)) if isinstance(months, tuple) else str(months)
    if not (chosen := _numbers_in(text, r"\d\d?", 1, 12)):
        raise SSTQRError(f"Cannot read the months {months!r}. Write 7, 5-9 or 1-3,11-12.")
    return tuple(sorted(chosen))


def parse_years(years: Years) -> frozenset[int]:
    """The years meant by ``"2006-2015"``, ``"2020,2022"``, ``2020`` or ``(first, last)``."""
    text = str(years)
    if isinstance(years, tuple) and len(years) == 2 and all(isinstance(y, Integral) for y in years):
        text = f"{years[0]}-{years[1]}"
    if not (chosen := _numbers_in(text, r"\d{4}", FIRST_YEAR, LAST_YEAR)):
        raise SSTQRError(
            f"Cannot read the years {years!r}. Write 2020, 2006-2015 or 2020,2022,2024."
        )
    return frozenset(chosen)


def _numbers_in(text: str, digits: str, lowest: int, highest: int) -> set[int]:
    """The numbers in a list such as ``1-3,11``; none if a part is malformed or out of range."""
    chosen: set[int] = set()
    for part in text.split(","):
        span = re.fullmatch(rf"\s*({digits})\s*(?:[-–:]\s*({digits})\s*)?", part)
        if not span or not lowest <= int(span[1]) <= int(span[2] or span[1]) <= highest:
            return set()
        chosen.update(range(int(span[1]), int(span[2] or span[1]) + 1))
    return chosen
