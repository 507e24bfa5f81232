"""Regions that have names: the contiguous US, its states, and groups of states or counties."""

import re
from difflib import get_close_matches
from functools import cache

import numpy as np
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
# Our own grouping by county. It only approximates the air basins, which split counties.
CALIFORNIA_REGIONS = {
    "Northern California": "Butte, Colusa, Del Norte, Glenn, Humboldt, Lake, Lassen, Mendocino, "
    "Modoc, Plumas, Shasta, Siskiyou, Tehama, Trinity",
    "Sacramento Region": "El Dorado, Placer, Sacramento, Sutter, Yolo, Yuba",
    "Bay Area": "Alameda, Contra Costa, Marin, Napa, San Francisco, San Mateo, Santa Clara, "
    "Solano, Sonoma",
    "Central Valley": "Fresno, Kern, Kings, Madera, Merced, San Joaquin, Stanislaus, Tulare",
    "Central Coast": "Monterey, San Benito, San Luis Obispo, Santa Barbara, Santa Cruz, Ventura",
    "High Sierra and Desert": "Alpine, Amador, Calaveras, Imperial, Inyo, Mariposa, Mono, Nevada, "
    "Sierra, Tuolumne",
    "Los Angeles County": "Los Angeles",
    "Orange County": "Orange",
    "Inland Empire": "Riverside, San Bernardino",
    "San Diego County": "San Diego",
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
    counties = outlines("counties")
    in_california = counties[counties.code.str.startswith(STATE_CODES["CA"])].set_index("name")
    for label, names in CALIFORNIA_REGIONS.items():
        members[_slug(label)] = (label, tuple(in_california.code[names.split(", ")]))
    return members


@cache
def _build(name: str) -> Region:
    label, codes = _members()[name]
    parts = outlines("states" if len(codes[0]) == 2 else "counties")
    shape = shapely.union_all(parts.outline[parts.code.isin(codes)].to_numpy())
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


def regions_within(study_region: Region) -> dict[str, list[Region]]:
    """The named regions that a study region covers and is larger than, by kind."""
    kinds = {
        "Climate region": CLIMATE_REGIONS,
        "State": sorted(outlines("states").name),
        "California region": CALIFORNIA_REGIONS,
    }

    def is_covered(region: Region) -> bool:
        rough = region.outline.simplify(10_000)
        lon, lat = region.projection.inverse(*shapely.get_coordinates(rough).T)
        if region.name == study_region.name or study_region.contains(lon, lat).mean() < 0.97:
            return False
        middle = outline_in(region, study_region.projection).representative_point()
        return bool(study_region.shows(np.array(middle.x), np.array(middle.y)))

    named = {
        kind: list(filter(is_covered, map(find_region, labels))) for kind, labels in kinds.items()
    }
    return {kind: regions for kind, regions in named.items() if regions}


def outline_in(region: Region, projection: Projection) -> shapely.Geometry:
    """A region's outline on another map."""
    return shapely.transform(
        region.outline, lambda xy: projection.points(*region.projection.inverse(*xy.T))
    )
