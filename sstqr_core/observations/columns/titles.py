"""What a column's title means."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from itertools import chain

from sstqr_core.errors import SSTQRError

_SPELLINGS = {
    **dict.fromkeys(("longitude", "long", "lng", "site_longitude"), "lon"),
    **dict.fromkeys(("latitude", "site_latitude"), "lat"),
    **dict.fromkeys(("units", "units_of_measure", "unit_of_measurement"), "unit"),
    **dict.fromkeys(("site_name", "local_site_name"), "name"),
    "site_number": "site_num",
    "aqs_site_id": "site_id",
    "aqs_parameter_code": "parameter_code",
    "percent_complete": "observation_percent",
    "validity_indicator": "completeness_indicator",
    "first_max_value": "1st_max_value",
    "fourth_max_value": "4th_max_value",
}
_DEGREES = r"(_(deg|degrees?|dd|wgs84|n|e))*"
_OZONE = r"(value|ozone?|o3|conc|concentration|mda[18])"
_DETAIL = (
    r"(daily|annual|max|maximum|mean|avg|average|4th|fourth|highest|level|statistic|in"
    rf"|[18]_?h(r|our)?|ppbv?|ppmv?|[uμ]g_?m_?3|{_OZONE})"
)
# The keys that can fill each role in a user's table. A pattern is tried only if those before it
# found nothing.
ROLE_PATTERNS = {
    "site": (
        r"(site|station|monitor|location|aqs)(_european|_eoi)?_?(id|code|no|num|number)",
        r"station|monitor|location|id|code",
        r"name|(station|monitor|location)_?name",
    ),
    "lon": (rf"((station|monitor|decimal)_?)?(lon|long|longitude){_DEGREES}",),
    "lat": (rf"((station|monitor|decimal)_?)?(lat|latitude){_DEGREES}",),
    "year": (r"yr|(statistics|reporting|calendar)_?year|jahr|année|año|anno",),
    "date": (r"date_local|date_?time(_local)?|time_?stamp|datum_zeit|fecha|(sample|obs)_?date",),
    "hour": (r"time(_local)?|hr",),
    "value": (rf"({_DETAIL}_)*{_OZONE}(_{_DETAIL})*", r"ppb|ppm"),
    "name": (r"(station|monitor|location)_?name",),
    "unit": (),
    "poc": (r"instrument(_id)?",),
}
_HEADER_WORD = re.compile("|".join(chain(ROLE_PATTERNS, *ROLE_PATTERNS.values())))


@lru_cache(maxsize=4096)
def key_of(title: str) -> str:
    """The name that the code uses for a column, whatever the case and spelling of its title."""
    key = re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", title).lower()).strip("_")
    return _SPELLINGS.get(key, key)


def is_familiar(key: str) -> bool:
    """Whether a column with this key could fill a role, which marks its line as the header."""
    return len(key) < 60 and bool(_HEADER_WORD.fullmatch(key))


def parse_columns(columns: str | Mapping[str, str]) -> dict[str, str]:
    """The title of the column that has each role, from a mapping or from ``role=title,...``."""
    if isinstance(columns, Mapping):
        pairs = [(str(role), str(title)) for role, title in columns.items()]
    else:
        # A title may hold a comma.
        parts = re.split(r",(?=\s*\w+\s*=)", str(columns))
        pairs = [(part.partition("=")[0], part.partition("=")[2]) for part in parts]
    named = {role.strip().lower(): title.strip() for role, title in pairs}
    if not named.keys() <= ROLE_PATTERNS.keys() or not all(named.values()):
        raise SSTQRError(
            f"Cannot read the columns {columns!r}. Write them like site=Station,value=O3, for any "
            f"of {', '.join(ROLE_PATTERNS)}."
        )
    return named
