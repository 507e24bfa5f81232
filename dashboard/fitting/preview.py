"""What was understood of a visitor's tables, as the values that ``work/preview.js`` lays out."""

from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dashboard.fitting.messages import for_page
from sstqr_core.observations import TableUnderstanding

_MOST_TABLES = 6
_MOST_COLUMNS = 80
_MOST_NAMES = 3
_ROWS = 5
_LONGEST_CELL = 60


def table_previews(tables: list[TableUnderstanding], names: Mapping[Path, str]) -> dict[str, Any]:
    """Tables that were understood alike, such as one file a year, are shown once."""
    alike = defaultdict(list)
    for table in tables:
        alike[table.layout, *table.titles, *table.lines()].append(table)
    groups = list(alike.values())
    return {
        "tables": [_preview(group, names) for group in groups[:_MOST_TABLES]],
        "more_tables": sum(map(len, groups[_MOST_TABLES:])),
    }


def _preview(group: list[TableUnderstanding], names: Mapping[Path, str]) -> dict[str, Any]:
    table = group[0]
    called = ", ".join(for_page(each.name, names) for each in group[:_MOST_NAMES])
    if len(group) > _MOST_NAMES:
        called += f" and {len(group) - _MOST_NAMES} more"
    # The columns that count come first, so that a wide table shows them without scrolling.
    order = sorted(range(len(table.titles)), key=lambda at: table.roles[at] in ("", "ignore"))
    shown = order[:_MOST_COLUMNS]
    return {
        "names": called,
        "layout": table.layout,
        "titles": [table.titles[at] for at in shown],
        "roles": [table.roles[at] for at in shown],
        "rows": [
            [_shortened(row[at]) if at < len(row) else "" for at in shown]
            for row in table.first_rows[:_ROWS]
        ],
        "facts": [
            [topic.capitalize(), for_page(words, names)] for topic, words in table.facts.items()
        ],
        "more_columns": len(order) - len(shown),
    }


def _shortened(cell: str) -> str:
    return cell if len(cell) <= _LONGEST_CELL else f"{cell[:_LONGEST_CELL]}…"
