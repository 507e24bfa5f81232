"""One column of a table, as its title and its first cells show it."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sstqr_core.observations.columns.titles import key_of, squashed
from sstqr_core.tabular import is_blank


@dataclass(eq=False)
class SampledColumn:
    title: str
    cells: list[str]
    role: str = ""
    is_named: bool = False
    """Whether the caller gave the role."""

    @cached_property
    def key(self) -> str:
        return key_of(self.title)

    @cached_property
    def kinds(self) -> list[str]:
        """The different cells that are not blank."""
        return [cell for cell in dict.fromkeys(self.cells) if not is_blank(cell)]

    def is_titled(self, pattern: str | re.Pattern[str]) -> bool:
        """Whether the title's letters and digits match, less any number that marks a repeat."""
        title = re.sub(r"(\.+\d{1,2})$", "", self.title)
        return bool(re.fullmatch(pattern, squashed(key_of(title))[:60]))

    def mostly(self, test: Callable[[str], Any]) -> bool:
        """Whether most of the first different cells pass. False if all are blank."""
        first = self.kinds[:25]
        return sum(bool(test(cell)) for cell in first) > len(first) / 2

    @property
    def is_numeric(self) -> bool:
        return not self.kinds or self.mostly(lambda cell: re.match(r"[-+−<]?[.,]?\d", cell))


def vacant(columns: list[SampledColumn]) -> list[SampledColumn]:
    return [column for column in columns if not column.role]


def having(columns: list[SampledColumn], role: str) -> SampledColumn | None:
    return next((column for column in columns if column.role == role), None)
