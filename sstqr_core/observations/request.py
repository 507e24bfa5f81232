"""What the caller asked for."""

import re
from dataclasses import dataclass
from numbers import Integral

from sstqr_core.errors import SSTQRError
from sstqr_core.metrics import Metric

Years = str | int | tuple[int, int]
FIRST_YEAR, LAST_YEAR = 1900, 2200


@dataclass(frozen=True)
class Request:
    metric: Metric
    years: frozenset[int] | None
    keep_incomplete: bool
    exclude_events: bool
    all_instruments: bool


def parse_years(years: Years) -> frozenset[int]:
    text = str(years)
    if isinstance(years, tuple) and len(years) == 2 and all(isinstance(y, Integral) for y in years):
        text = f"{years[0]}-{years[1]}"
    chosen: set[int] = set()
    for part in text.split(","):
        span = re.fullmatch(r"\s*(\d{4})\s*(?:[-–:]\s*(\d{4})\s*)?", part)
        if not span or not FIRST_YEAR <= int(span[1]) <= int(span[2] or span[1]) <= LAST_YEAR:
            raise SSTQRError(
                f"Cannot read the years {years!r}. Write 2020, 2006-2015 or 2020,2022,2024."
            )
        chosen.update(range(int(span[1]), int(span[2] or span[1]) + 1))
    return frozenset(chosen)
