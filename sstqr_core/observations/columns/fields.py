"""The fields that every layout has, each checked for the mistakes that would pass unseen."""

import re
import unicodedata

import numpy as np
import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations.columns import dates, units
from sstqr_core.observations.request import FIRST_YEAR, LAST_YEAR
from sstqr_core.tabular import LoadedTable

# The three parts of a site's code in EPA's Air Quality System (AQS).
CODE_KEYS = ("state_code", "county_code", "site_num")
MISSING_CODES = (999, 999.9, 999.99, 9999, 9999.9, 99999, 999999)
# No yearly summary of outdoor ozone lies outside this range, and a wrong unit always does.
LOWEST_PPB, HIGHEST_PPB = 1, 700
# AirNow may put the country's number first: 840, or 630 and 850 for the Caribbean territories.
_AQS_CODE = re.compile(
    r"(?:(?:840|630|850)-?(?=\d\d-?\d{3}-?\d{4}))?(?!0+-|00|0\d{7}$)"
    r"([0-9]{1,2}|CC)-?([0-9]{3})-?([0-9]{4})(?:\.0)?",
    re.IGNORECASE,
)
_EUROPEAN_CODE = re.compile(r"(?<=[_.-])[A-Z]{2}[A-Z0-9]{2}[0-9]{2}[A-Z0-9](?![A-Za-z0-9])")
# Alaska, Samoa, Guam and the Northern Marianas reach beyond the north-western hemisphere.
_PACIFIC_STATES = ("02", "60", "66", "69")


def ozone_ppb(
    table: LoadedTable,
    key: str,
    unit: str,
    lowest: float | None = None,
    celsius: float | None = None,
) -> pd.Series:
    """Values in ppb, NaN where missing. A unit column outranks the layout's own ``unit``.

    Values down to ``lowest`` ppb are measurements; without it, only those above zero are.
    ``celsius`` is the reference temperature of µg/m³, for a unit that does not state its own.
    """
    written = table.text("unit").replace("", unit)
    named = written.map({text: units.unit_named(text) for text in written.unique()})
    values = table.numbers(key)
    values = values.mask(values.isin((-1, *MISSING_CODES)))
    table.refuse(
        (values > 0) & (named == ""), "unit", "is not ppb, ppm or µg/m³. Convert the values."
    )
    factors = {text: _ppb_per(table, text, celsius) for text in written.unique()}
    ppb = (values * written.map(factors).astype(float)).round(6)
    ppb = ppb.where(ppb > 0 if lowest is None else ppb >= lowest)
    # One day or hour can be near zero, but not all of them.
    too_low = (ppb > 0) & (ppb < LOWEST_PPB) & (lowest is None or ppb.max() < LOWEST_PPB)
    if (wrong := too_low | (ppb > HIGHEST_PPB)).any():
        table.refuse(
            wrong,
            key,
            f"is outside {LOWEST_PPB}-{HIGHEST_PPB} ppb when read as {named[wrong].iloc[0]}. If "
            "the unit is wrong, give it in a column named unit or with --unit; if it means "
            "missing, empty it.",
        )
    return ppb


def _ppb_per(table: LoadedTable, written: str, celsius: float | None) -> float:
    if (unit := units.unit_named(written)) != units.MICROGRAMS:
        return units.ppb_per(unit) if unit else np.nan
    stated = {units.celsius_in(written), celsius} - {None}
    if len(stated) > 1:
        raise SSTQRError(
            f"{table.name} gives its unit as {written!r}. Leave out --reference-temperature."
        )
    used = next((each for each in stated if each is not None), units.USUAL_CELSIUS)
    table.remarks.append(
        f"Converted at {units.micrograms_per_ppb(used):g} µg/m³ to 1 ppb ({used:g} °C)."
    )
    return units.ppb_per(unit, used)


def years(table: LoadedTable) -> pd.Series:
    """Numbers stay as they are, and a date stands for its year."""
    kinds = [] if table.cells["year"].dtype.kind in "fiu" else table.kinds("year")
    if any(map(dates.is_full_date, kinds[:20])):
        days = dates.DateParser(is_order_needed=False).read(table, "year").day
        return pd.Series(dates.years_of(days), table.cells.index)
    year = table.numbers("year")
    table.refuse(
        (year < FIRST_YEAR) | (year > LAST_YEAR), "year", "is not a year. Write it like 2015."
    )
    return year


def positions(table: LoadedTable) -> pd.DataFrame:
    """``lon`` and ``lat``, NaN where blank or coded as missing."""
    lon, lat = table.numbers("lon"), table.numbers("lat")
    missing = ((lon == 0) & (lat == 0)) | lon.abs().isin(MISSING_CODES)
    missing |= lat.abs().isin(MISSING_CODES)
    place = pd.DataFrame({"lon": lon.mask(missing), "lat": lat.mask(missing)})
    check_on_globe(table, place)
    return place


def check_on_globe(table: LoadedTable, place: pd.DataFrame) -> None:
    for key, limit, cure in (
        ("lat", 90, "Check that lon and lat are not swapped."),
        ("lon", 180, "Give degrees, negative to the west."),
    ):
        table.refuse(place[key].abs() > limit, key, f"is outside -{limit} to {limit}. {cure}")


def located_sites(
    table: LoadedTable, site: pd.Series, site_list: pd.DataFrame | None
) -> pd.DataFrame:
    """The start of a layout's rows: ``site``, ``lon``, ``lat``, ``name`` and an empty ``caveat``.

    Missing positions are taken from ``site_list``. An AQS site that lies where none can is refused.
    """
    if site_list is None and (absent := [key for key in ("lon", "lat") if key not in table]):
        raise SSTQRError(
            f"{table.name} has no column {', '.join(absent)}. Add the coordinates, name them with "
            "--columns, or give a file of stations beside it: for AQS sites, EPA's aqs_sites.zip."
        )
    place, name = positions(table), table.text("name")
    coded = site.str.fullmatch(r"(\d\d|CC)-\d{3}-\d{4}").astype(bool)
    # AQS writes an unknown coordinate as zero.
    place.loc[coded & (place == 0).any(axis=1)] = float("nan")
    if site_list is not None:
        known = listed_sites(site, site_list)
        if (lacking := place.isna().any(axis=1) & known["lon"].notna()).any():
            place = place.mask(lacking, known[["lon", "lat"]], axis=0)
            name = name.mask(lacking & (name == ""), known["name"])
            table.remarks.append("Missing coordinates are taken from the list of sites.")
    american = coded & ~site.str.startswith(_PACIFIC_STATES).astype(bool)
    cure = "is impossible for an AQS site. Check its sign, and that lon and lat are not swapped."
    table.refuse(american & (place["lon"] > -50), "lon", cure)
    table.refuse(american & (place["lat"] < 10), "lat", cure)
    return place.assign(site=site, name=name, caveat="")


def site_key(text: str) -> str:
    """What a site's code is looked up by. Lost zeros, dashes and case make no difference."""
    # The EEA puts a country's code before a sampling point, except in its list of them.
    text = re.sub(r"^[A-Z]{2}/(?=.{6})", "", text)
    key = aqs_code(text) or unicodedata.normalize("NFC", text).casefold()
    return re.sub(r"^0*([0-9]+)(\.0)?$", r"\1", key)


def listed_sites(site: pd.Series, site_list: pd.DataFrame) -> pd.DataFrame:
    """The row of ``site_list`` for each site, which is NaN where there is none."""
    keys = {text: site_key(text) for text in site.unique()}
    # Many sampling points have their station's European code in their own.
    points = {
        text: found[0]
        for text, key in keys.items()
        if key not in site_list.index
        and (found := _EUROPEAN_CODE.search(text))
        and site_key(found[0]) in site_list.index
    }
    keys |= {text: site_key(station) for text, station in points.items()}
    known = site_list.reindex(site.map(keys)).set_axis(site.index)
    known["site"] = known["site"].mask(site.isin(points), site.map(points))
    if len(doubtful := site[known["is_ambiguous"].eq(True)]):
        raise SSTQRError(
            f"The list of stations has {doubtful.iloc[0]!r} in two places. Remove one of them."
        )
    return known


def aqs_code(text: str) -> str | None:
    """``SS-CCC-NNNN`` from a code with or without dashes and its leading zero."""
    parts = _AQS_CODE.fullmatch(text)
    return f"{parts[1].upper():0>2}-{parts[2]}-{parts[3]}" if parts else None


def aqs_sites(table: LoadedTable, key: str) -> pd.Series:
    site = table.text(key).map(aqs_code).astype(object)
    table.refuse(site.isna(), key, "is not an AQS site code. Write it like 06-037-0002.")
    return site


def aqs_sites_from_parts(table: LoadedTable) -> pd.Series:
    """``SS-CCC-NNNN`` from the columns for the state, the county and the site."""
    parts = []
    for key, width in (("state_code", 2), ("county_code", 3), ("site_num", 4)):
        codes, found = pd.factorize(table.text(key))
        pattern = rf"([0-9]{{1,{width}}})(?:[.,]0+)?" + ("|(CC)" if key == "state_code" else "")
        matches = [re.fullmatch(pattern, text.upper()) for text in found]
        padded = np.array([(m[1] or m[2]).zfill(width) if m else "" for m in matches], object)
        table.refuse(padded[codes] == "", key, f"is not a {width}-digit code. Correct it.")
        parts.append(padded[codes])
    return pd.Series(parts[0] + "-" + parts[1] + "-" + parts[2], table.cells.index, object)


def whole_code(table: LoadedTable, key: str) -> pd.Series:
    """A code, without the ``.0`` that it gains in a column of floats."""
    return table.text(key).str.replace(r"^([0-9]+)[.,]0+$", r"\1", regex=True)


def user_sites(
    table: LoadedTable, place: pd.DataFrame, site_list: pd.DataFrame | None
) -> pd.Series:
    """A user's site names. Bare digits are an AQS code only in North America."""
    if "site" not in table:
        return aqs_sites_from_parts(table)
    # An accent can be written in two ways that look the same.
    site = table.text("site").str.normalize("NFC").astype(object)
    code = site.map(aqs_code).astype(object)
    american = (place["lon"] < -50) & (place["lat"] > 10)
    if site_list is not None:
        known = listed_sites(site, site_list)
        american |= place["lon"].isna() & (known["lon"] < -50) & (known["lat"] > 10)
    return code.where(code.notna() & american, site)


def whole_if_possible(year: pd.Series) -> pd.Series:
    """Years as integers, unless one of them is fractional."""
    return year.astype("int64") if ((year % 1 == 0) & (year.abs() <= LAST_YEAR)).all() else year
