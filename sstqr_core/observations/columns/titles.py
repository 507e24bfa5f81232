"""The key of a column: one name for all the ways in which its title gets spelled."""

import re
import unicodedata
from functools import lru_cache

# EPA's titles are known by their letters and digits alone, since R, pandas and databases each put
# something else between the words.
_EPA_KEYS = """state_code county_code site_num site_id parameter_code parameter_name
pollutant_standard sample_duration event_type completeness_indicator observation_percent
arithmetic_mean 1st_max_value 4th_max_value date_local time_local sample_measurement dv_year
daily_max_8_hour_ozone_concentration mean_including_all_data mean_excluding_concurred_flags"""
_SPELLINGS = {
    **{key.replace("_", ""): key for key in _EPA_KEYS.split()},
    **dict.fromkeys(("longitude", "long", "lng", "sitelongitude"), "lon"),
    **dict.fromkeys(("latitude", "sitelatitude"), "lat"),
    **dict.fromkeys(("units", "unitsofmeasure", "unitofmeasure", "unitofmeasurement"), "unit"),
    **dict.fromkeys(("sitename", "localsitename"), "name"),
    **dict.fromkeys(("firstmaxvalue", "maxvalue1", "maxvalue1st"), "1st_max_value"),
    **dict.fromkeys(("fourthmaxvalue", "maxvalue4", "maxvalue4th"), "4th_max_value"),
    "sitenumber": "site_num",
    "aqssiteid": "site_id",
    "aqsparametercode": "parameter_code",
    "percentcomplete": "observation_percent",
    "validityindicator": "completeness_indicator",
}
# What gets put before a name that starts with a digit: R's X4th.Max.Value, or X2019.
_PADDING = re.compile(r"^(x|f|c|n|v|col)_?(?=\d(st|nd|rd|th)|(19|20)\d\d(_|$))")


def plain(text: str) -> str:
    """Lower-case words without accents, joined by underscores."""
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)).lower()
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFC", letters)).strip("_")


def squashed(key: str) -> str:
    """A key without its underscores, so that ``StationCode`` and ``station_code`` are alike."""
    return key[:80].replace("_", "")


def places_of(title: str, titles: list[str]) -> list[int]:
    """Where the column that a caller names is: by its very title, or else by its key."""
    exact = [place for place, other in enumerate(titles) if other == title]
    key = key_of(title)
    return exact or [place for place, other in enumerate(titles) if key and key_of(other) == key]


@lru_cache(maxsize=4096)
def key_of(title: str) -> str:
    """The name that the code uses for a column, whatever the case and spelling of its title."""
    # Canada's titles are in two languages, as in "City//Ville".
    key = _PADDING.sub("", plain(title.partition("//")[0] or title))
    return _SPELLINGS.get(key.replace("_", ""), key)
