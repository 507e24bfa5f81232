"""Each network's conventions, and the columns by which its downloads are known."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sstqr_core.observations.columns.titles import squashed
from sstqr_core.tabular import UnreadTable


@dataclass(frozen=True)
class Conventions:
    """What holds for a network's files unless their cells or the caller say otherwise."""

    name: str = ""
    clock: str | None = None
    stamped: str | None = None
    step: int | None = None
    """Minutes from one row to the next, which a file of a single time cannot show."""
    date_order: str | None = None
    roles: Mapping[str, str] = field(default_factory=dict)
    """By a title's letters and digits, the roles that it would not get anyway."""
    is_preliminary: bool = False
    gives_standard_offset: bool = False
    """Whether its zone column is the site's standard time, and not the clock of the stamps."""
    gives_means: bool = False
    """Whether each value is the mean of its period, so that a day's is no maximum."""
    keeps_decimals: bool = False
    """Whether 1-hour maxima are spared EPA's truncation to whole ppb."""
    site_digits: int = 0
    """The length of its site codes, to restore the zeros that a spreadsheet removes."""


NO_NETWORK = Conventions()
AIRNOW = "AirNow"
_AIRNOW_HOURS = Conventions(
    AIRNOW, "utc", "start", 60, "mdy", is_preliminary=True, gives_standard_offset=True
)
_EEA = Conventions(
    "EEA", "+01:00", roles={"verification": "verification"}, gives_means=True, keeps_decimals=True
)
_OPENAQ = Conventions("OpenAQ", stamped="end", roles={"location": "name"}, gives_means=True)
_NAPS = Conventions("NAPS", "standard", roles={"city": "name"}, site_digits=6)
_BY_COLUMNS = {
    "aqsid validdate validtime gmtoffset": _AIRNOW_HOURS,
    "aqsid validdate averagingperiod": Conventions(AIRNOW, None, None, 1440, "mdy", {}, True),
    "fullaqscode utc parameter": Conventions(AIRNOW, "utc", "start", 60, is_preliminary=True),
    "samplingpoint start validity": _EEA,
    "samplingpoint datetimebegin validity": _EEA,
    "ebasstationcode": Conventions("EBAS", "utc", gives_means=True, keeps_decimals=True),
    "locationid parameter datetimeutc": _OPENAQ,
    "locationid parameter utc local": _OPENAQ,
    "locationid sensorsid parameter datetime": _OPENAQ,
    "napsid h01": _NAPS,
}


def network_of(table: UnreadTable) -> Conventions:
    keys = set(map(squashed, table.column_keys))
    found = (network for marks, network in _BY_COLUMNS.items() if keys >= set(marks.split()))
    return next(found, NO_NETWORK)
