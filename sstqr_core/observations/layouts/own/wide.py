"""Tables with a column for each year, or for each hour of the day."""

import re
from collections import defaultdict
from dataclasses import dataclass

from sstqr_core.errors import SSTQRError
from sstqr_core.observations.columns import dates, pollutants, roles, units
from sstqr_core.observations.columns.titles import key_of
from sstqr_core.observations.layouts.own.column import SampledColumn, having, vacant

_YEAR = re.compile(r"(?<![0-9])(?:19|20)\d\d(?![0-9])(?:\.0$)?")
_HOUR = re.compile(r"(?<![0-9])(\d\d?)(?:00)?(?![0-9])")
_FEWEST_HOURS = 12
_SAYS_NOTHING = r"|x|y|v|f|t|h|hr|he|hb|yr|year|jahr|hour|hourending|stunde|heure|hora|col"


@dataclass(eq=False)
class Family:
    """Columns whose titles differ only in a year or an hour, as one long column."""

    unit_of_time: str
    members: dict[str, SampledColumn]
    """By year or by time of day."""
    joined: SampledColumn


def families(columns: list[SampledColumn], name: str) -> list[Family]:
    """The families that the table must be stacked by. None if it has a column of values."""
    years, hours = _by_year(vacant(columns)), _by_hour(vacant(columns))
    found = hours or ([] if having(columns, "year") else years)
    inside = {column for family in found for column in family.members.values()}
    others = [c.key for c in vacant(columns) if c not in inside and c.is_numeric]
    if having(columns, "value") or "value" in others:
        return []
    has_values = bool(roles.possible_values(others))
    if not (found or has_values) and sum(dates.is_month(c.key) for c in columns) >= 4:
        raise SSTQRError(
            f"{name} has a column for each month, and months give no daily maxima. Give hourly, "
            "daily or yearly values."
        )
    has_dates = any(column.mostly(dates.is_full_date) for column in columns)
    return [] if has_values and has_dates and not hours else found


def _by_year(columns: list[SampledColumn]) -> list[Family]:
    groups: dict[str, dict[str, SampledColumn]] = defaultdict(dict)
    for column in columns:
        if len(found := _YEAR.findall(column.title)) == 1:
            _add(groups[_YEAR.sub("", column.title)], found[0][:4], column)
    return [_family("year", rest, members) for rest, members in groups.items()]


def _by_hour(columns: list[SampledColumn]) -> list[Family]:
    groups: dict[str, dict[str, SampledColumn]] = defaultdict(dict)
    for column in columns:
        title = column.title.partition("//")[0]
        if re.search(r"(?i)[-:]|[ap]m", title) and dates.is_time(title):
            _add(groups[""], title, column)
            continue
        for found in _HOUR.finditer(title[:60]):
            groups[title[: found.start()] + title[found.end() :]][str(int(found[1]))] = column
    return [
        _family("hour", rest, members)
        for rest, members in groups.items()
        if len(members) >= _FEWEST_HOURS and all(map(dates.is_time, members))
    ]


def _add(members: dict[str, SampledColumn], label: str, column: SampledColumn) -> None:
    # A second column for one time stays apart, so that its values meet the first one's later.
    while label in members:
        label += " "
    members[label] = column


def _family(unit_of_time: str, rest: str, members: dict[str, SampledColumn]) -> Family:
    cells = [cell for column in members.values() for cell in column.cells[:50]]
    joined = SampledColumn(re.sub(r"\(\)|\[\]", "", rest).strip(" _.-:"), cells)
    if joined.is_titled(_SAYS_NOTHING + "|0000|00"):
        joined = SampledColumn("values" if joined.is_numeric else "validity", cells)
    return Family(unit_of_time, members, joined)


def could_be_values(family: Family) -> bool:
    title = family.joined.title
    is_telling = title == "values" or roles.possible_values([key_of(title)])
    is_unit = units.unit_named(title) and not pollutants.is_another(title)
    return bool(is_telling or is_unit) and family.joined.is_numeric
