"""The fields that every format has, each checked for the mistakes that would pass unseen."""

import re

import pandas as pd

from sstqr_core.observations.cells import Table
from sstqr_core.observations.request import FIRST_YEAR, LAST_YEAR

_PPB_PER_UNIT = {"ppb": 1, "ppbv": 1, "parts per billion": 1}
_PPB_PER_UNIT |= {"ppm": 1000, "ppmv": 1000, "parts per million": 1000}
_MISSING_CODES = (999, 999.9, 999.99, 9999, 9999.9, 99999, 999999)
# No yearly summary of outdoor ozone lies outside this range, and a wrong unit always does.
_LOWEST_PPB, _HIGHEST_PPB = 1, 700
_AQS_CODE = re.compile(r"([0-9]{1,2}|CC)-?([0-9]{3})-?([0-9]{4})(?:\.0)?", re.IGNORECASE)
# Alaska, Samoa, Guam and the Northern Marianas reach beyond the north-western hemisphere.
_PACIFIC_STATES = ("02", "60", "66", "69")


def ozone_ppb(table: Table, key: str, unit: str) -> pd.Series:
    """Values in ppb, NaN where missing. A unit column outranks the format's own ``unit``."""
    units = table.text("unit").str.lower().replace("", unit)
    values = table.numbers(key)
    values = values.where((values > 0) & ~values.isin(_MISSING_CODES))
    table.refuse(
        values.notna() & ~units.isin(_PPB_PER_UNIT),
        "unit",
        "is not ppb or ppm. Convert the values to ppb.",
    )
    ppb = (values * units.map(_PPB_PER_UNIT).astype(float)).round(6)
    table.refuse(
        (ppb < _LOWEST_PPB) | (ppb > _HIGHEST_PPB),
        key,
        f"is outside {_LOWEST_PPB}-{_HIGHEST_PPB} ppb when read as {_commonest(units)}. If the "
        "unit is wrong, give ppm or ppb in a column named unit; if it means missing, empty it.",
    )
    return ppb


def _commonest(units: pd.Series) -> str:
    return "".join(units.mode()[:1])


def years(table: Table) -> pd.Series:
    year = table.numbers("year")
    table.refuse(
        (year < FIRST_YEAR) | (year > LAST_YEAR), "year", "is not a year. Write it like 2015."
    )
    return year


def positions(table: Table) -> pd.DataFrame:
    """``lon`` and ``lat``, NaN where blank or coded as missing."""
    lon, lat = table.numbers("lon"), table.numbers("lat")
    missing = ((lon == 0) & (lat == 0)) | lon.abs().isin(_MISSING_CODES)
    missing |= lat.abs().isin(_MISSING_CODES)
    place = pd.DataFrame({"lon": lon.mask(missing), "lat": lat.mask(missing)})
    check_on_globe(table, place)
    return place


def check_on_globe(table: Table, place: pd.DataFrame) -> None:
    table.refuse(
        place["lat"].abs() > 90,
        "lat",
        "is outside -90 to 90. Check that lon and lat are not swapped.",
    )
    table.refuse(
        place["lon"].abs() > 180,
        "lon",
        "is outside -180 to 180. Give degrees, negative to the west.",
    )


def located_sites(table: Table, site: pd.Series) -> pd.DataFrame:
    """``site``, ``lon``, ``lat`` and ``name``, with AQS sites held to where AQS sites are."""
    place = positions(table)
    coded = site.str.fullmatch(r"(\d\d|CC)-\d{3}-\d{4}").astype(bool)
    # AQS writes an unknown coordinate as zero.
    place.loc[coded & (place == 0).any(axis=1)] = float("nan")
    american = coded & ~site.str.startswith(_PACIFIC_STATES).astype(bool)
    cure = "is impossible for an AQS site. Check its sign, and that lon and lat are not swapped."
    table.refuse(american & (place["lon"] > -50), "lon", cure)
    table.refuse(american & (place["lat"] < 10), "lat", cure)
    return place.assign(site=site, name=table.text("name"))


def aqs_code(text: str) -> str | None:
    """``SS-CCC-NNNN`` from a code with or without dashes and its leading zero."""
    parts = _AQS_CODE.fullmatch(text)
    return f"{parts[1].upper():0>2}-{parts[2]}-{parts[3]}" if parts else None


def aqs_sites(table: Table, key: str) -> pd.Series:
    site = table.text(key).map(aqs_code).astype(object)
    table.refuse(site.isna(), key, "is not an AQS site code. Write it like 06-037-0002.")
    return site


def aqs_sites_from_parts(table: Table) -> pd.Series:
    parts = []
    for key, width in (("state_code", 2), ("county_code", 3), ("site_num", 4)):
        part = whole_code(table, key).str.upper()
        pattern = rf"[0-9]{{1,{width}}}" + ("|CC" if key == "state_code" else "")
        table.refuse(~part.str.fullmatch(pattern), key, f"is not a {width}-digit code. Correct it.")
        parts.append(part.str.zfill(width))
    return parts[0] + "-" + parts[1] + "-" + parts[2]


def whole_code(table: Table, key: str) -> pd.Series:
    """A code, without the ``.0`` that it gains in a column of floats."""
    return table.text(key).str.replace(r"^([0-9]+)[.,]0+$", r"\1", regex=True)


def own_sites(table: Table, place: pd.DataFrame) -> pd.Series:
    """A user's site names. Bare digits are an AQS code only in North America."""
    site = table.text("site")
    code = site.map(aqs_code).astype(object)
    american = (place["lon"] < -50) & (place["lat"] > 10)
    return code.where(code.notna() & american, site)


def whole_if_possible(year: pd.Series) -> pd.Series:
    return year.astype("int64") if ((year % 1 == 0) & (year.abs() <= LAST_YEAR)).all() else year
