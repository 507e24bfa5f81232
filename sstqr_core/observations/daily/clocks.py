"""From any clock to the standard time of a site's zone. Times are minutes since 1970."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations.columns.dates import DAY, offset_in, years_and_months

CLOCKS = {
    "standard": "local standard time",
    "local": "local time, with summer time",
    "utc": "UTC",
}
"""The choices of ``clock=``, besides an offset or the name of a zone."""


def parse_clock(clock: str) -> str:
    text = str(clock).strip()
    if text.lower() in CLOCKS or offset_in(text) is not None:
        return text.lower()
    if not is_zone(text):
        raise SSTQRError(
            f"Unknown clock {clock!r}. Give standard, local (with summer time), utc, an offset "
            "such as UTC+1, or a zone such as Europe/Prague."
        )
    return text


@lru_cache(maxsize=1024)
def is_zone(name: str) -> bool:
    try:
        return "/" in name and bool(ZoneInfo(name))
    except (KeyError, ValueError, OSError):
        return False


def described(clock: str | None, offsets: set[int]) -> str:
    moved = "; days run in each site's standard time"
    if offsets:
        names = [f"UTC{o / 60:+g}" if o else "UTC" for o in sorted(offsets)]
        return (" and ".join(names) if len(names) < 4 else "offsets from UTC") + moved
    if clock is None:
        return "taken as local standard time (see --clock)"
    return CLOCKS[clock] if clock == "standard" else CLOCKS.get(clock, clock) + moved


class SiteZones:
    """The time zone of each monitor: the one that a file names, or else the one it stands in."""

    def __init__(self, position_of: Callable[[int], tuple[float, float] | None]) -> None:
        self._position_of = position_of
        self._zones: dict[int, str] = {}

    def name(self, monitors: np.ndarray, zones: Iterable[str]) -> None:
        pairs = zip(monitors.tolist(), zones, strict=True)
        self._zones.update({monitor: zone for monitor, zone in pairs if is_zone(zone)})

    def groups(self, monitors: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
        """Each zone, and which of these rows are in it."""
        which, distinct = pd.factorize(monitors)
        zones = np.array([self._zone_of(monitor) for monitor in distinct.tolist()], object)
        for zone in dict.fromkeys(zones):
            yield zone, (zones == zone)[which]

    def _zone_of(self, monitor: int) -> str:
        if monitor not in self._zones:
            # The boundaries take a moment to load, and most files are in local time.
            from tzfpy import get_tz

            lon, lat = self._position_of(monitor) or (0, 0)
            zone = get_tz(lon, lat) or ""
            self._zones[monitor] = zone if is_zone(zone) else f"Etc/GMT{-round(lon / 15):+}"
        return self._zones[monitor]


def offsets_at(utc: np.ndarray, zone: str) -> np.ndarray:
    """How many minutes the zone's clocks were ahead of UTC."""
    times = pd.DatetimeIndex((utc.astype(np.int64) * 60).astype("M8[s]"), tz="UTC")
    local = times.tz_convert(ZoneInfo(zone)).tz_localize(None).to_numpy("M8[m]")
    return local.astype(np.int64) - utc


def standard_offsets(utc: np.ndarray, zone: str) -> np.ndarray:
    """Standard time is the earlier of the zone's times in January and July of that year."""
    year = years_and_months(utc // DAY)[0]
    starts = (np.arange(year.min(), year.max() + 1) - 1970).astype("M8[Y]").astype("M8[m]")
    winter, summer = (offsets_at(starts.astype(np.int64) + day * DAY, zone) for day in (14, 195))
    return np.minimum(winter, summer)[year - year.min()]


def readings_of(wall: np.ndarray, zone: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The offset when a clock first showed each time, and last, and whether it ever did."""
    which, times = pd.factorize(wall)
    before, after = offsets_at(times - DAY, zone), offsets_at(times + DAY, zone)
    fits_before = offsets_at(times - before, zone) == before
    fits_after = offsets_at(times - after, zone) == after
    first = np.where(fits_before | ~fits_after, before, after)
    return (
        first[which],
        np.where(fits_after, after, before)[which],
        (fits_before | fits_after)[which],
    )
