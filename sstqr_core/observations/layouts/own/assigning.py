"""The role of each column in anyone's table, from its title and its first cells."""

import re
from dataclasses import dataclass, replace

from sstqr_core.errors import SSTQRError
from sstqr_core.observations.basis import FEWEST_DAYS
from sstqr_core.observations.columns import fields, pollutants, roles, statistics, units, validity
from sstqr_core.observations.columns.titles import places_of, squashed
from sstqr_core.observations.layouts.networks.known import Conventions
from sstqr_core.observations.layouts.own import timing, wide
from sstqr_core.observations.layouts.own.column import SampledColumn, having, vacant
from sstqr_core.observations.refusals import POLLUTANT_KEYS
from sstqr_core.observations.request import ReadRequest
from sstqr_core.tabular import Stacking, UnreadTable

_ROWS_SAMPLED = 1000
_MOST_CODES = 8
# Beside the roles that a caller can give, some columns get one of these.
_SHOWN_AS = {"doy": "day", "days": "coverage", "verification": "flag", "site_code": ""}
_SHOWN_AS |= {"status": "", "remark": ""}
_SHARED = (*roles.SHARED_ROLES, "status", "remark")
_KEYED = {*roles.ROLES, *_SHOWN_AS} - set(_SHARED)
_OWN_KEYS = ("metric", "simulated", "caveat", "basis", *fields.CODE_KEYS)
_OF_SOMETHING_ELSE = r".*(primary|dominant|main|defining|other|also|limit|uncert|precis|lod|mdl).*"
_OF_SAMPLING = r".*(resolution|freq|step|cadence|sampling|logg|report|updat).*"
_PLAINLY_NO_FLAG = (
    r".*(week|holiday|exceed|urban|rural|smoke|fire|event|season|days|hours|count|obs|from|until"
    r"|date|temp|wind|rain|met).*|n(um)?valid.*"
)


@dataclass(frozen=True)
class OwnTable:
    """A table with its columns under the keys of their roles."""

    table: UnreadTable
    roles: list[str]
    """The role of each title, as it is shown."""
    shared: dict[str, list[str]]
    """The keys of the columns with each role that several can have."""
    timing: timing.Timing
    network: Conventions
    sample: dict[str, list[str]]
    """The first cells, by key."""

    def missing(self) -> list[str]:
        """The roles that a table of measurements must have and this one lacks."""
        keys = self.table.keys
        keys |= {"site"} if keys >= set(fields.CODE_KEYS) else set()
        keys |= {"year"} if "date" in keys else set()
        return [key for key in ("site", "year", "value") if key not in keys]


def assign(table: UnreadTable, request: ReadRequest, network: Conventions) -> OwnTable:
    columns = list(map(SampledColumn, table.titles, table.first_columns(_ROWS_SAMPLED)))
    for role, title in request.columns:
        for place in places_of(title, table.titles):
            columns[place].role, columns[place].is_named = role, True
    for column in vacant(columns):
        if (role := network.roles.get(squashed(column.key), "")) and not having(columns, role):
            column.role = role
        elif column.key in _OWN_KEYS:
            column.role = "kept"
    for role in ("lon", "lat", "year"):
        _assign_only(columns, role, table.name)
    _assign_site(columns, table.name)
    for role in ("name", "month", "poc", "zone"):
        _assign_first(columns, role)
    families = wide.families(columns, table.name)
    stacked = _stacked_families(families, columns, request, table.name)
    is_by_year = stacked and stacked[0].unit_of_time == "year"
    said = timing.Timing() if is_by_year else timing.assign(columns, table.lines_above())
    if not stacked:
        _assign_value(columns, request, table.name)
    value = stacked[0].joined if stacked else having(columns, "value")
    if value is not None:
        _assign_descriptions(columns, value, table)
    keys = _keys(columns, stacked)
    shared = {
        role: [key for key, column in zip(keys, columns, strict=True) if column.role == role]
        for role in _SHARED
    }
    table = replace(table, column_keys=keys, stacking=_stacking(stacked, columns, keys))
    if len(stacked) > 1:
        shared["flag"].append("stacked flag")
    shown = [_shown(column, stacked) for column in columns]
    sample = {key: column.cells for key, column in zip(keys, columns, strict=True)}
    return OwnTable(table, shown, shared, said, network, sample)


def _titled(columns: list[SampledColumn], role: str) -> list[SampledColumn]:
    """The vacant columns with the first kind of title for ``role`` that the table has."""
    if having(columns, role):
        return []
    for pattern in (role, *roles.PATTERNS[role]):
        if found := [column for column in vacant(columns) if column.is_titled(pattern)]:
            return found
    return []


def _assign_first(columns: list[SampledColumn], role: str) -> None:
    for column in _titled(columns, role)[:1]:
        column.role = role


def _assign_only(columns: list[SampledColumn], role: str, name: str) -> None:
    found = _titled(columns, role)
    _give_one([column for column in found if column.is_numeric] or found, role, name)


def _give_one(found: list[SampledColumn], role: str, name: str) -> None:
    """Columns with one title share the role, and are compared when they are read."""
    if len({column.key for column in found}) > 1 and any(c.cells != found[0].cells for c in found):
        raise SSTQRError(
            f"{name} has several columns that could be the {role}: "
            f"{', '.join(repr(column.title[:40]) for column in found[:8])}. Choose one, as in "
            f'--columns "{role}={found[0].title}".'
        )
    for column in found:
        column.role = role if column.key == found[0].key else ""


def _assign_site(columns: list[SampledColumn], name: str) -> None:
    if having(columns, "site"):
        return
    found = _titled(columns, "site")
    has_parts = {column.key for column in columns} >= set(fields.CODE_KEYS)
    if not found or (has_parts and found[0].key != "site"):
        return
    # An id that numbers the rows is no site, if a name beside it repeats.
    if len(found[0].kinds) == len(found[0].cells) and found[0].key == "id":
        others = _titled([column for column in columns if column is not found[0]], "site")
        if others and _repeats_in_one_place(others[0], columns):
            found = others
    worded = [column for column in found if column.key not in ("id", "code")]
    found = worded or found
    if len(set(zip(*(c.cells for c in found), strict=True))) == len(set(found[0].cells)):
        found = [column for column in found if column.key == found[0].key]
    _give_one(found, "site", name)
    site = found[0]
    codes = [c for c in vacant(columns) if any(map(c.is_titled, roles.SITE_CODES))]
    for code in codes[:1]:
        # Names repeat from town to town, and then only the code tells the sites apart.
        is_finer = len(code.kinds) > len(site.kinds) and not _repeats_in_one_place(site, columns)
        if is_finer and _places(code, columns) == len(code.kinds) == _places(site, columns):
            code.role, site.role = "site", "" if having(columns, "name") else "name"
        else:
            code.role = "site_code"


def _places(site: SampledColumn, columns: list[SampledColumn]) -> int:
    """How many different pairs of a site and a rough position there are."""
    position = [
        [re.sub(r"([.,]\d\d)\d+", r"\1", cell) for cell in column.cells]
        for column in columns
        if column.role in ("lon", "lat")
    ]
    return len(set(zip(site.cells, *position, strict=True)))


def _repeats_in_one_place(site: SampledColumn, columns: list[SampledColumn]) -> bool:
    return _places(site, columns) == len(set(site.cells)) < len(site.cells)


def _assign_value(columns: list[SampledColumn], request: ReadRequest, name: str) -> None:
    if having(columns, "value"):
        return
    free = vacant(columns)
    numeric = [column for column in free if column.is_numeric or column.key == "value"]
    keys = roles.possible_values([c.key for c in numeric]) or roles.possible_values(
        [column.key for column in free], strictly=True
    )
    found = [column for column in free if column.key in keys]
    _give_one(_for_metric(found, columns, request), "value", name)


def _for_metric(
    found: list[SampledColumn], columns: list[SampledColumn], request: ReadRequest
) -> list[SampledColumn]:
    """Of several columns of ozone, those whose titles suit the metric best."""
    is_dated = any(column.role in ("date", "day", "doy") for column in columns)
    by_hour = is_dated and (having(columns, "hour") or any(map(timing.has_times, columns)))

    def merit(column: SampledColumn) -> int:
        statistic = statistics.statistic_in(column.title)
        if by_hour and not statistic.is_daily_maximum:
            return statistic.merit_as_hours(request.metric)
        if is_dated and not statistic.is_fourth:
            return statistic.merit_as_days(request.metric)
        return statistic.merit_as_year(request.metric)

    best = max(map(merit, found), default=0)
    return [column for column in found if merit(column) == best]


def _stacked_families(
    families: list[wide.Family], columns: list[SampledColumn], request: ReadRequest, name: str
) -> list[wide.Family]:
    """The family of the values, then that of their flags if there is one."""
    possible = [family for family in families if wide.could_be_values(family)]
    ozone = [family for family in possible if pollutants.is_ozone(family.joined.title)]
    chosen = _for_metric([family.joined for family in ozone or possible], [], request)
    if len(chosen) > 1:
        raise SSTQRError(
            f"{name} has several sets of columns that could hold the ozone: "
            f"{', '.join(repr(column.title) for column in chosen[:8])}. Remove all but one."
        )
    stacked = [family for family in families if family.joined in chosen]
    stacked += [
        family
        for family in families
        if stacked
        and family.members.keys() == stacked[0].members.keys()
        and (family.joined.is_titled(roles.PATTERNS["flag"][0]) or family.joined.key == "status")
    ][:1]
    for family in stacked:
        for column in family.members.values():
            column.role = "stacked"
    return stacked


def _stacking(
    stacked: list[wide.Family], columns: list[SampledColumn], keys: list[str]
) -> Stacking | None:
    if not stacked:
        return None
    key_of = dict(zip(columns, keys, strict=True))
    labels = list(stacked[0].members)
    names = ("value", "stacked flag")[: len(stacked)]
    return Stacking(
        stacked[0].unit_of_time,
        labels,
        {n: [key_of[f.members[at]] for at in labels] for n, f in zip(names, stacked, strict=True)},
        {n: family.joined.title for n, family in zip(names, stacked, strict=True)},
    )


def _assign_descriptions(
    columns: list[SampledColumn], value: SampledColumn, table: UnreadTable
) -> None:
    """Find the columns that say what a value is, or whether it can be used."""
    about_value = _about(value, columns)
    for role in ("unit", "coverage", "days"):
        found = _titled(about_value, role)
        if role == "unit":
            found = [c for c in found if c.key == "unit" or c.mostly(_could_be_unit)]
            found = found or ([] if having(columns, role) else _with_units(about_value))
        elif role == "days":
            found = list(filter(_counts_valid_days, found))
        else:
            found = [column for column in found if column.mostly(validity.is_share)]
        for column in found:
            column.role = role if column.key == found[0].key else ""
    for column in vacant(about_value):
        column.role = _description(column, value, table, columns.index(column))


def _counts_valid_days(column: SampledColumn) -> bool:
    """A count that never reaches a season's may be of the days above some level."""
    counts = [float(cell) for cell in column.kinds if re.fullmatch(r"[0-9]+(\.0)?", cell)]
    is_plain = re.search("valid|measured|data", column.key) or max(counts, default=0) >= FEWEST_DAYS
    return bool(is_plain) and len(counts) == len(column.kinds)


def _about(value: SampledColumn, columns: list[SampledColumn]) -> list[SampledColumn]:
    """Leave out what belongs to another pollutant: by its title, or by repeating after it."""
    stems = [re.sub(r"(_\d{1,2})$", "", column.key) for column in columns]
    is_mixed = any(pollutants.is_another(c.title) or c.key in ("co", "no") for c in columns)
    about, follows_value = [], False
    for column, stem in zip(columns, stems, strict=True):
        is_other = pollutants.is_another(column.title) or re.match("(co|no)(_|$)", column.key)
        follows_value = column is value or (follows_value and not is_other)
        if column.role or not (is_other or (is_mixed and stems.count(stem) > 1 > follows_value)):
            about.append(column)
    return about


def _could_be_unit(cell: str) -> bool:
    return units.is_unit(cell) or bool(re.search(r"(?i)/|count|days|aqi|%|\bper\b", cell))


def _with_units(columns: list[SampledColumn]) -> list[SampledColumn]:
    found = [c for c in vacant(columns) if any(map(units.is_unit, c.kinds[:25]))]
    found = [c for c in found if not c.is_titled(_OF_SOMETHING_ELSE) and len(c.kinds) < 25]
    return [c for c in found if c.mostly(_could_be_unit) and not c.mostly(pollutants.is_ozone)][:1]


def _description(
    column: SampledColumn, value: SampledColumn, table: UnreadTable, place: int
) -> str:
    if _names_pollutants(column, value, table, place):
        return "pollutant"
    if _names_statistics(column):
        return "statistic"
    is_yes_or_no = column.kinds and all(map(validity.is_yes_or_no, column.kinds))
    if column.is_titled(roles.PATTERNS["flag"][0]) or (
        is_yes_or_no and column.is_titled(roles.YES_OR_NO_FLAG)
    ):
        return "flag"
    has_few_codes = len(column.kinds) <= _MOST_CODES and not column.is_titled(_PLAINLY_NO_FLAG)
    if has_few_codes and column.is_titled(roles.MAYBE_FLAG):
        return "status"
    # The first cells may all be blank or good, in a column that later says otherwise.
    is_telling = any(map(validity.is_verdict, column.kinds[:25])) or not column.kinds
    return "remark" if is_telling or column.is_titled(roles.REMARK) else ""


def _names_pollutants(
    column: SampledColumn, value: SampledColumn, table: UnreadTable, place: int
) -> bool:
    if column.key in POLLUTANT_KEYS:
        return True
    if column.is_titled(roles.PATTERNS["pollutant"][0]):
        if any(map(pollutants.is_quantity, column.kinds[:200])):
            return True
        if pollutants.is_ozone(value.title) or len(column.cells) < _ROWS_SAMPLED / 2:
            return column.is_titled(roles.SURELY_POLLUTANT)
        # The ozone may come after many rows of something unheard of.
        keys = ["it" if n == place else "" for n in range(len(table.titles))]
        chunks = replace(table, column_keys=keys).chunks()
        is_found = any(any(map(pollutants.is_quantity, chunk.kinds("it"))) for chunk in chunks)
        return is_found or column.is_titled(roles.SURELY_POLLUTANT)
    if pollutants.is_ozone(value.title) or column.is_titled(_OF_SOMETHING_ELSE):
        return False
    return any(map(pollutants.is_name, column.kinds[:25])) and column.mostly(pollutants.is_quantity)


def _names_statistics(column: SampledColumn) -> bool:
    if column.is_titled(roles.SURELY_STATISTIC):
        return True
    if column.is_titled(roles.PATTERNS["statistic"][0]):
        told = (statistics.in_words(column.title, cell) for cell in column.kinds[:25])
        return any(statistics.statistic_in(words) != statistics.UNSAID for words in told)
    return column.mostly(statistics.is_name) and not column.is_titled(_OF_SAMPLING)


def _keys(columns: list[SampledColumn], stacked: list[wide.Family]) -> list[str]:
    """A role's own key, or else one that no other column has."""
    keys: list[str] = []
    taken = set(_KEYED)
    for place, column in enumerate(columns):
        if column.role in _KEYED and not (stacked and column.role == stacked[0].unit_of_time):
            keys.append(column.role)
        elif column.role == "kept" or not (column.key or column.role):
            keys.append(column.key)
        else:
            is_free = column.key and column.key not in taken and column.key not in _OWN_KEYS
            keys.append(column.key if is_free else f"{column.key}_{place + 1}")
            taken.add(keys[-1])
    return keys


def _shown(column: SampledColumn, stacked: list[wide.Family]) -> str:
    if column.role == "stacked":
        return "value" if column in stacked[0].members.values() else "flag"
    if column.role == "kept":
        return "site" if column.key in fields.CODE_KEYS else "statistic" * (column.key == "metric")
    return _SHOWN_AS.get(column.role, column.role)
