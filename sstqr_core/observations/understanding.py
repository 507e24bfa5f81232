"""What was understood of each file, as values that a command or a page can show."""

from collections import defaultdict
from dataclasses import dataclass, field

import pandas as pd

_FACTS = ("pollutant", "unit", "statistic", "step", "clock", "validity")
_MOST_TITLES_LISTED = 8


@dataclass
class TableUnderstanding:
    """What one table was taken to hold. It is filled in as the table is read."""

    name: str
    layout: str = ""
    titles: list[str] = field(default_factory=list)
    roles: list[str] = field(default_factory=list)
    """The role of each title, or "" for a column that changes no value."""
    first_rows: list[list[str]] = field(default_factory=list)
    facts: dict[str, str] = field(default_factory=dict)
    """Its pollutant, unit, statistic, step, clock, validity and encoding."""

    def lines(self) -> list[str]:
        titles = defaultdict(list)
        for title, role in zip(self.titles, self.roles, strict=True):
            titles[role].append(repr(title[:40]))
        unused = titles.pop("", [])
        columns = "; ".join(f"{role} = {_few(names)}" for role, names in titles.items())
        return [
            f"  Columns: {columns}.",
            *([f"  Not used: {_few(unused)}."] if unused else []),
            *(
                f"  {topic.capitalize()}: {self.facts[topic]}."
                for topic in (*_FACTS, "encoding")
                if topic in self.facts
            ),
        ]


@dataclass(frozen=True)
class Understanding:
    """The outcome of `preview_observations`: all that was understood, even if that was too little.

    Attributes
    ----------
    observations : DataFrame or None
        What `read_observations` returns, or None if it refuses.
    question : str
        The refusal, which names the option that settles it. Empty if there was none.
    tables : list of TableUnderstanding
        One for each table that could be opened.
    rows_read, dropped, remarks
        The count of rows read, the counts of those dropped by reason, and what was assumed.
    sites : DataFrame
        ``site``, ``lon`` and ``lat`` of the sites that were placed before any refusal.
    """

    observations: pd.DataFrame | None
    question: str
    tables: list[TableUnderstanding]
    rows_read: int
    dropped: dict[str, int]
    remarks: list[str]
    sites: pd.DataFrame


def sentences(tables: list[TableUnderstanding]) -> list[str]:
    """The tables in words. Those that were understood alike are told once."""
    alike = defaultdict(list)
    for table in tables:
        alike[table.layout, *table.lines()].append(table.name)
    return [
        line
        for (layout, *lines), names in alike.items()
        for line in (f"{_few(names)}: {layout}.", *lines)
    ]


def _few(names: list[str]) -> str:
    if len(names) <= _MOST_TITLES_LISTED:
        return ", ".join(names)
    return f"{', '.join(names[:4])} and {len(names) - 4} more"
