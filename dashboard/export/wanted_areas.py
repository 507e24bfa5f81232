"""The areas that ``sstqr export`` was asked for, by ``--by`` and ``--area``."""

import warnings
from pathlib import Path

from dashboard.data.gazetteer import Fit, search_areas
from dashboard.session.state import State
from sstqr_core import SSTQRError, SSTQRWarning
from sstqr_core.geography import AREA_KINDS, Area, find_area, read_polygons, sample

_MOST_NAMED = 5


def is_geojson(text: str | None) -> bool:
    return Path(text or "").suffix.lower() in (".geojson", ".json")


def choose_areas(state: State, subject: str, by: str | None, area: str | None) -> None:
    """A table of areas is of the kind of ``state.by``, or else of ``state.area``."""
    if area and is_geojson(area) and not by:
        by, area = area, None
    if by and is_geojson(by):
        _choose_own(state, subject, by, area)
        return
    if area is not None:
        state.area = _named(state, area)
    if by is None:
        return
    kind = by.strip().lower()
    kinds = AREA_KINDS if subject == "areas" else [*filter(None, State.param.by.objects)]
    if subject not in ("map", "areas"):
        raise SSTQRError(f"The {subject} view is of one area. Name it with --area, not --by.")
    if kind not in kinds:
        others = " or a GeoJSON file" * (subject == "areas")
        raise SSTQRError(f"--by must be {', '.join(kinds)}{others}, not {by!r}.")
    if not (areas := state.dataset.areas.of(kind)):
        raise SSTQRError(f"This map covers no {kind} of the US. Give --by a GeoJSON file.")
    state.change(**({"area": areas[0]} if kind == "nation" else {"by": kind}))


def _named(state: State, text: str) -> Area:
    """Unlike the page's search, it takes no guess and no namesake: a script would not notice."""
    if not (area := find_area(text)):
        matches = search_areas(state.dataset, text)
        whole = [match for match in matches if match.fit is Fit.WHOLE]
        # "Texas" is the state, although it is also short for Texas County.
        exact = [match for match in whole if match.name.casefold() == text.strip().casefold()]
        meant = exact or [match for match in whole if match.is_on_map] or whole[:1]
        places = [match.place for match in meant or matches if isinstance(match.place, Area)]
        choices = "; ".join(f"{each.name} ({each.id})" for each in places[:_MOST_NAMED])
        if len(meant) > 1:
            raise SSTQRError(f"{text!r} could be several areas. Give one of: {choices}.")
        if not meant:
            cure = f"Did you mean {choices}?" if choices else "Give its name, or a GeoJSON file."
            raise SSTQRError(f"No county, metro area or state is called {text!r}. {cure}")
        area = places[0]
    if not state.dataset.covers(area):
        raise SSTQRError(f"{area.name} is outside the study region. Give a posterior that has it.")
    return area


def _choose_own(state: State, subject: str, file: str, name: str | None) -> None:
    if subject == "map":
        raise SSTQRError(
            f"The areas of {file} cannot be drawn on a map. Give --view areas, briefing or curves."
        )
    given = read_polygons(file)
    is_mapped = sample(given, state.dataset.study_region).is_mapped
    areas = tuple(area for area, is_on in zip(given, is_mapped, strict=True) if is_on)
    if not areas:
        raise SSTQRError(
            f"Every area of {file} lies outside the study region. Check that its points are "
            "[lon, lat], or give a posterior that covers it."
        )
    if left_out := len(given) - len(areas):
        message = f"{left_out:,} of the areas of {file} lie outside the study region: left out."
        warnings.warn(message, SSTQRWarning, stacklevel=2)
    state.dataset.areas.own = areas
    meant = [area for area in areas if name in (None, area.name, area.code)]
    if len(meant) != 1 and subject != "areas":
        choices = "; ".join(f"{area.name} ({area.code})" for area in areas[:_MOST_NAMED])
        raise SSTQRError(
            f"Say which area of {file} on this map: give --by {file} and, as --area, the name or "
            f"code of one, such as {choices}."
        )
    state.area = meant[0]
