"""Regions that have names: the contiguous US, its states and NOAA's climate regions."""

import re
from difflib import get_close_matches
from functools import cache

import shapely

from sstqr_core.errors import SSTQRError
from sstqr_core.geography.atlas import OUTLYING_STATES, outlines
from sstqr_core.geography.projection import US_ALBERS, Projection
from sstqr_core.geography.region import Region

_POSTAL_AND_FIPS = (
    "AL01 AK02 AZ04 AR05 CA06 CO08 CT09 DE10 DC11 FL12 GA13 HI15 ID16 IL17 IN18 IA19 KS20 KY21 "
    "LA22 ME23 MD24 MA25 MI26 MN27 MS28 MO29 MT30 NE31 NV32 NH33 NJ34 NM35 NY36 NC37 ND38 OH39 "
    "OK40 OR41 PA42 RI44 SC45 SD46 TN47 TX48 UT49 VT50 VA51 WA53 WV54 WI55 WY56 AS60 GU66 MP69 "
    "PR72 VI78"
)
STATE_CODES = {pair[:2]: pair[2:] for pair in _POSTAL_AND_FIPS.split()}

CLIMATE_REGIONS = {
    "Northeast": "CT DC DE MA MD ME NH NJ NY PA RI VT",
    "Southeast": "AL FL GA NC SC VA",
    "Ohio Valley": "IL IN KY MO OH TN WV",
    "Upper Midwest": "IA MI MN WI",
    "Northern Rockies and Plains": "MT ND NE SD WY",
    "South": "AR KS LA MS OK TX",
    "Southwest": "AZ CO NM UT",
    "Northwest": "ID OR WA",
    "West": "CA NV",
}
_OTHER_NAMES = {
    "central": "ohio-valley",
    "east-north-central": "upper-midwest",
    "west-north-central": "northern-rockies-and-plains",
    "us": "conus",
    "usa": "conus",
    "united-states": "conus",
}


def _slug(name: str) -> str:
    return "-".join(re.findall(r"[a-z0-9]+", name.lower()))


@cache
def _members() -> dict[str, tuple[str, tuple[str, ...]]]:
    """Each region's label and FIPS codes, by name."""
    states = outlines("states")
    contiguous = tuple(code for code in states.code if code not in OUTLYING_STATES)
    members = {"conus": ("Contiguous US", contiguous)}
    for label, postal_codes in CLIMATE_REGIONS.items():
        members[_slug(label)] = (label, tuple(STATE_CODES[each] for each in postal_codes.split()))
    for state in states.itertuples():
        members[_slug(state.name)] = (state.name, (state.code,))
    return members


@cache
def _build(name: str) -> Region:
    label, codes = _members()[name]
    states = outlines("states")
    shape = shapely.union_all(states.outline[states.code.isin(codes)].to_numpy())
    centre = shape.representative_point() if codes == ("02",) else shape.centroid
    # Albers would tilt a state far from its central meridian.
    projection = US_ALBERS if name == "conus" else Projection.centred_on(centre.x, centre.y)
    outline = shapely.make_valid(projection.project(shape), method="structure")
    return Region(name, label, projection, outline, outline, codes)


def find_region(name: str) -> Region:
    """The region called ``name``, in any letter case; a state may go by its postal code."""
    key = _slug(str(name))
    key = _OTHER_NAMES.get(key, key)
    if code := STATE_CODES.get(key.upper()):
        key = next(each for each, (_, codes) in _members().items() if codes == (code,))
    if key not in _members():
        close = get_close_matches(key, _members(), n=1)
        raise SSTQRError(
            f"Unknown region {name!r}. {f'Did you mean {close[0]}? ' if close else ''}"
            f"Give conus, a state, or a NOAA climate region ({', '.join(CLIMATE_REGIONS)})."
        )
    return _build(key)
