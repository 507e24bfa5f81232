"""One monitor under its many spellings: 101 and "101.0", or 60190011 and "06-019-0011"."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from sstqr_core.observations.schema.dtypes import text_of, texts

_DASHED = re.compile(r"(?:840-)?([0-9]{1,2}|CC)-([0-9]{1,3})-([0-9]{1,4})", re.IGNORECASE)
_DIGITS = re.compile(r"(?:840(?=[0-9]{9}(?![0-9])))?([0-9]+)(?:\.0+)?")
_SAME_SPOT_DECIMALS = 2
_DEGREES_BEYOND_STATE = 1


def site_key(site: Any) -> str:
    """What all spellings of an id share. AirNow puts 840, for the US, before an AQS code."""
    text = text_of(site)
    if parts := _DASHED.fullmatch(text):
        text = f"{parts[1].upper()}{parts[2]:0>3}{parts[3]:0>4}"
    digits = _DIGITS.fullmatch(text)
    return digits[1].lstrip("0") or "0" if digits else text


class SiteNames:
    """Finds the known site that an id means."""

    def __init__(self, known: Iterable[str]) -> None:
        self._known = set(known)
        self._by_key: dict[str, list[str]] = defaultdict(list)
        for name in self._known:
            self._by_key[site_key(name)].append(name)

    def find(self, site: Any) -> str:
        """Its known spelling, or "" if it could be none of them or several."""
        for exact in (site, text_of(site)):
            if isinstance(exact, str) and exact in self._known:
                return exact
        alike = self._by_key.get(site_key(site), [])
        return alike[0] if len(alike) == 1 else ""


def site_names(site: pd.Series, lon: pd.Series, lat: pd.Series) -> pd.Series:
    """Text, with one spelling for each monitor, and AQS codes as ``SS-CCC-NNNN``."""
    written = texts(site)
    places = pd.DataFrame({"lon": lon, "lat": lat}).groupby(written).last()
    places["key"] = places.index.map(site_key)
    places["name"] = _with_aqs_codes(places)
    # Two ids that differ only in their zeros are one monitor only if they stand in one spot.
    places = places.round(_SAME_SPOT_DECIMALS).sort_values("name", key=_fullest_first)
    names = places.groupby(["key", "lon", "lat"], dropna=False)["name"].transform("first")
    return written.map(names).astype(object)


def _fullest_first(names: pd.Series) -> pd.Series:
    return names.map(lambda name: ("." in name, -len(name), name))


def _with_aqs_codes(places: pd.DataFrame) -> np.ndarray:
    """Digits are an AQS code only if the monitor stands in the state that they name."""
    names = places.index.to_numpy(object, copy=True)
    could_be = [
        bool(re.fullmatch("[0-9]{8,9}", key)) and not re.fullmatch(r"\d\d-\d{3}-\d{4}", name)
        for name, key in zip(names, places["key"], strict=True)
    ]
    if not any(could_be):
        return names
    # Outlines are slow to load, and most tables need none.
    import shapely

    from sstqr_core.geography import outlines

    coded = places[could_be]
    digits = coded["key"].str.zfill(9)
    states = outlines("states").set_index("code").outline.to_dict()
    state = np.array([states.get(each[:2]) for each in digits], object)
    # A site with no position is in no state.
    with np.errstate(invalid="ignore"):
        points = shapely.points(coded[["lon", "lat"]])
        is_there = shapely.dwithin(state, points, _DEGREES_BEYOND_STATE)
    codes = digits.str[:2] + "-" + digits.str[2:5] + "-" + digits.str[5:]
    names[could_be] = np.where(is_there, codes, coded.index)
    return names
