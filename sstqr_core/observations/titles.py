"""What a column's title means."""

import re
import unicodedata
from functools import lru_cache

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
# For a user's own table: each pattern is tried only if those before it found nothing.
USUAL = {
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
_HEADER_WORD = re.compile(
    "|".join([*USUAL, *(pattern for patterns in USUAL.values() for pattern in patterns)])
)


@lru_cache(maxsize=4096)
def key_of(title: str) -> str:
    """A column's title, whatever its case, spacing or EPA's spelling of the day."""
    key = re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", title).lower()).strip("_")
    return _SPELLINGS.get(key, key)


def is_familiar(key: str) -> bool:
    return len(key) < 60 and bool(_HEADER_WORD.fullmatch(key))
