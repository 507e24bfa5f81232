"""What the caller asked for."""

import codecs
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import TYPE_CHECKING

from sstqr_core.errors import SSTQRError
from sstqr_core.observations.daily.season import Season
from sstqr_core.observations.metrics import Metric

if TYPE_CHECKING:
    import pandas as pd

Years = str | int | tuple[int, int]
Where = str | Sequence[str] | Mapping[str, object]
FIRST_YEAR, LAST_YEAR = 1900, 2200


@dataclass(frozen=True)
class RowFilter:
    """Keeps the rows whose cell in one column is, or is not, among some texts."""

    title: str
    texts: frozenset[str]
    excludes: bool = False

    def keeps(self, cell: str) -> bool:
        return (_comparable(cell) in self.texts) != self.excludes


@dataclass(frozen=True)
class ReadRequest:
    """The options of `read_observations`, checked. None means that one was not given."""

    metric: Metric
    years: frozenset[int] | None
    keep_incomplete: bool
    exclude_events: bool
    all_instruments: bool
    season: Season | None
    unit: str | None
    is_metric_chosen: bool
    """False if the metric is only the default, which a tidy table's own metric replaces."""
    columns: Sequence[tuple[str, str]] = ()
    """The roles that the user gave, each with the title of its column."""
    filters: Sequence[RowFilter] = ()
    celsius: float | None = None
    clock: str | None = None
    stamped: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    site_list: "pd.DataFrame | None" = None
    """``lon``, ``lat``, ``name`` and ``site`` by `fields.site_key`, from the lists of stations."""

    @property
    def months(self) -> tuple[int, ...] | None:
        return self.season.months if self.season else None


def parse_where(where: Where) -> list[RowFilter]:
    """Filters from ``"Flag=A,B"``, ``"Height!=50"``, a list of those, or a mapping."""
    if isinstance(where, Mapping):
        lists = {t: c if isinstance(c, list | tuple | set) else [c] for t, c in where.items()}
        return [RowFilter(str(t), frozenset(map(_comparable, cells))) for t, cells in lists.items()]
    filters = []
    for text in where if isinstance(where, list | tuple) else [where]:
        if not (found := re.fullmatch(r"(.+?)(!?)=(.*)", str(text))):
            raise SSTQRError(f"Cannot read --where {text!r}. Write Flag=A,B or Flag!=C.")
        # A cell may itself hold a comma.
        cells = frozenset(map(_comparable, [found[3], *found[3].split(",")]))
        filters.append(RowFilter(found[1].strip(), cells, bool(found[2])))
    return filters


def _comparable(cell: object) -> str:
    return re.sub(r"^(-?[0-9]+)\.0+$", r"\1", str(cell).strip().casefold())


def parse_choice(flag: str, given: str | None, choices: tuple[str, ...]) -> str | None:
    if given is not None and str(given).strip().lower() not in choices:
        raise SSTQRError(f"Cannot read {flag} {given!r}. Choose {' or '.join(choices)}.")
    return None if given is None else given.strip().lower()


def parse_encoding(encoding: str) -> str:
    try:
        "a".encode(encoding).decode(encoding, "replace")
        b"\xff".decode(encoding, "replace")
    except (LookupError, TypeError, ValueError):
        raise SSTQRError(
            f"Unknown encoding {encoding!r}. Give one such as utf-8, cp1250, cp1251 or shift_jis."
        ) from None
    return codecs.lookup(encoding).name


def parse_years(years: Years) -> frozenset[int]:
    """The years meant by ``"2006-2015"``, ``"2020,2022"``, ``2020`` or ``(first, last)``."""
    text = str(years)
    if isinstance(years, tuple) and len(years) == 2 and all(isinstance(y, Integral) for y in years):
        text = f"{years[0]}-{years[1]}"
    if not (chosen := _years_in(text)):
        raise SSTQRError(
            f"Cannot read the years {years!r}. Write 2020, 2006-2015 or 2020,2022,2024."
        )
    return frozenset(chosen)


def _years_in(text: str) -> set[int]:
    """None if a part is malformed or out of range."""
    chosen: set[int] = set()
    for part in text.split(","):
        span = re.fullmatch(r"\s*(\d{4})\s*(?:[-–:]\s*(\d{4})\s*)?", part)
        if not span or not FIRST_YEAR <= int(span[1]) <= int(span[2] or span[1]) <= LAST_YEAR:
            return set()
        chosen.update(range(int(span[1]), int(span[2] or span[1]) + 1))
    return chosen
