"""AirNow's ``HourlyData`` and ``daily_data`` files, which have no header."""

import re

_HOURLY = ["Valid date", "Valid time", "AQSID", "Site name", "GMT offset"]
_HOURLY += ["Parameter name", "Reporting units", "Value", "Data source"]
_DAILY = ["Valid date", "AQSID", "Site name", "Parameter name", "Reporting units", "Value"]
_DAILY += ["Averaging period", "Data source"]
_DAILY_WITH_POSITIONS = [
    *_DAILY,
    "AQI",
    "AQI category",
    "Latitude",
    "Longitude",
    "Country and site",
]
_DATE = r"\d\d?/\d\d?/\d\d(\d\d)?"
_LAYOUTS = (
    (rf"{_DATE}\|\d\d?:\d\d\|\w+\|[^|]*\|-?[\d.]+\|.*", _HOURLY),
    (rf"{_DATE}\|\w+(\|[^|]*){{3}}\|-?[\d.]+\|(1|8|24)\|.*", _DAILY),
    (rf"{_DATE}\|\w+(\|[^|]*){{3}}\|-?[\d.]+\|(1|8|24)\|.*", _DAILY_WITH_POSITIONS),
)


def titles_for(first_row: list[str]) -> list[str] | None:
    line = "|".join(cell.strip() for cell in first_row)
    fits = (
        t for pattern, t in _LAYOUTS if len(t) == len(first_row) and re.fullmatch(pattern, line)
    )
    return next(fits, None)
