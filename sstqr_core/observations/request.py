"""What the caller asked for."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import TYPE_CHECKING

from sstqr_core.errors import SSTQRError
from sstqr_core.metrics import Metric
from sstqr_core.observations.titles import USUAL
from sstqr_core.observations.units import unit_named

if TYPE_CHECKING:
    import pandas as pd

Years = str | int | tuple[int, int]
FIRST_YEAR, LAST_YEAR = 1900, 2200


@dataclass(frozen=True)
class Request:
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
    chosen: set[int] = set()
    for part in text.split(","):
        span = re.fullmatch(r"\s*(\d\d?)\s*(?:[-–:]\s*(\d\d?)\s*)?", part)
        if not span or not 1 <= int(span[1]) <= int(span[2] or span[1]) <= 12:
            raise SSTQRError(f"Cannot read the months {months!r}. Write 7, 5-9 or 1-3,11-12.")
        chosen.update(range(int(span[1]), int(span[2] or span[1]) + 1))
    return tuple(sorted(chosen))


def parse_unit(unit: str) -> str:
    if not (named := unit_named(str(unit))):
        raise SSTQRError(f"Unknown unit {unit!r}. Choose ppb, ppm or ug/m3.")
    return named


def parse_columns(columns: str | Mapping[str, str]) -> dict[str, str]:
    """The title of the column that has each role."""
    if isinstance(columns, Mapping):
        pairs = [(str(role), str(title)) for role, title in columns.items()]
    else:
        # A title may hold a comma.
        parts = re.split(r",(?=\s*\w+\s*=)", str(columns))
        pairs = [(part.partition("=")[0], part.partition("=")[2]) for part in parts]
    named = {role.strip().lower(): title.strip() for role, title in pairs}
    if not named.keys() <= USUAL.keys() or not all(named.values()):
        raise SSTQRError(
            f"Cannot read the columns {columns!r}. Write them like site=Station,value=O3, for any "
            f"of {', '.join(USUAL)}."
        )
    return named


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
