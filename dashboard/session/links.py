"""The state as a URL query, and back. A bad value falls back alone, with a notice."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from functools import partial
from typing import Any
from urllib.parse import quote, unquote, urlencode

from dashboard.data.catalogue import Catalogue
from dashboard.data.dataset import Dataset
from dashboard.data.gazetteer import named_spot
from dashboard.session.reasons import Reason
from dashboard.session.state import MOST_PINS, State
from sstqr_core.geography import Area, Spot, find_area

_SWITCHES = ("weather", "aqi", "doubt", "difference", "present", "answer")
_CHOICES = ("view", "compare", "theme", "tab")
_NUMBERS = ("year", "since", "tau", "threshold", "other_year", "other_tau")
_PLACES = ("spot", "area", "by", "pins", "region", "extent")
LINKED = ("dataset", "other_dataset", *_PLACES, *_SWITCHES, *_CHOICES, *_NUMBERS)
"""Every field of the state that a link holds."""
OWN = "own-"
"""What the id of a visitor's own fit starts with."""
_FARTHEST_METRES = 1e8


def query_of(state: State) -> str:
    """Beyond the map and the selection, it names only what differs from a new page."""
    spot = state.spot
    query: dict[str, Any] = {"dataset": state.dataset.id, "view": state.view}
    query |= {name: f"{getattr(state, name):g}" for name in ("year", "tau", "threshold")}
    query["since"] = "" if state.since is None else f"{state.since:g}"
    # A monitor's position is given too, for a server that lacks its measurements.
    query |= {"site": spot.site, "lon": str(spot.lon), "lat": str(spot.lat)}
    query |= {"area": state.area.id if state.area else "", "by": state.by}
    query["pins"] = "|".join(
        f"{pin.lon},{pin.lat}" + (f",{quote(pin.site, safe='')}" if pin.site else "")
        for pin in state.pins
    )
    query["extent"] = ",".join(f"{edge:.0f}" for edge in state.extent or ())
    query |= {name: "true" for name in _SWITCHES if getattr(state, name)}
    usual = {"other_year": state.dataset.year_range[0]}
    for name in ("region", "compare", "other_year", "other_tau", "other_dataset", "theme", "tab"):
        if (value := getattr(state, name)) != usual.get(name, State.param[name].default):
            query[name] = value
    return urlencode({name: value for name, value in query.items() if value}, safe=",")


def step_of(state: State) -> str:
    """What Back returns to: a place and a view. Sliders, zooms and switches make no step."""
    place = state.area.id if state.area else f"{state.spot.lon},{state.spot.lat},{state.spot.site}"
    views = (state.view, state.region, state.by, state.compare, state.tab)
    return " ".join([state.dataset.id, place, *views])


def state_from(query: Mapping[str, str], catalogue: Catalogue) -> State:
    notices = []

    def read(name: str, parse: Callable[[str], Any]) -> Any:
        try:
            return parse(query.get(name, ""))
        except ValueError as why:
            notices.append(
                Reason("bad link value", name=name, text=query.get(name, ""), why=str(why))
            )
            return None

    posterior: Callable[[str], str] = partial(
        _among, catalogue, "this server has no such posterior"
    )
    is_private = query.get("dataset", "").startswith(OWN) and query["dataset"] not in catalogue
    notices += [Reason("fit of another tab")] * is_private
    is_named = "dataset" in query and not is_private
    state = State(catalogue, read("dataset", posterior) if is_named else None)
    dataset = state.dataset

    for name, parse in (_parsers(dataset) | {"other_dataset": posterior}).items():
        if name in query and (value := read(name, parse)) is not None:
            setattr(state, name, value)

    if "since" in query:
        state.since = read("since", partial(_since, dataset, state.year))

    spot = read("site", partial(_monitor, dataset)) if "site" in query else None
    if not spot and ("lon" in query or "lat" in query):
        lon, lat = read("lon", partial(_number, -180, 180)), read("lat", partial(_number, -90, 90))
        if lon is not None and lat is not None and not (spot := named_spot(dataset, lon, lat)):
            notices.append(Reason("link point outside"))
    state.spot = spot or state.spot
    if not spot and not state.area:
        state.change(**state.selection_in(state.region))

    for text in dict.fromkeys(query["pins"].split("|")) if "pins" in query else ():
        try:
            if len(state.pins) == MOST_PINS:
                notices.append(Reason("too many link pins", most=MOST_PINS))
                break
            state.pins = list(dict.fromkeys([*state.pins, _pin(dataset, text)]))
        except ValueError as why:
            notices.append(Reason("bad link pin", text=text, why=str(why)))
    state.notices = notices
    return state


def _parsers(dataset: Dataset) -> dict[str, Callable[[str], Any]]:
    """Each raises a ValueError that says what is wrong."""
    parsers: dict[str, Callable[[str], Any]] = dict.fromkeys(_SWITCHES, _switch)
    for name in _CHOICES:
        options = State.param[name].objects
        why = f"it must be one of {', '.join(filter(None, options))}"
        parsers[name] = partial(_among, options, why)
    # The sliders move in whole years and hundredths.
    for name in ("year", "other_year"):
        parsers[name] = partial(_number, *dataset.year_range, digits=None)
    for name, digits in (("tau", 2), ("other_tau", 2), ("threshold", 3)):
        low, high = State.param[name].bounds
        parsers[name] = partial(_number, low, high, digits=digits)
    parsers |= {"area": partial(_area, dataset), "by": partial(_by, dataset)}
    return parsers | {"region": partial(_region, dataset), "extent": partial(_extent, dataset)}


def _among(options: Collection[str], why: str, text: str) -> str:
    if text not in options:
        raise ValueError(why)
    return text


def _switch(text: str) -> bool:
    return _among(("true", "false"), "it must be true or false", text) == "true"


def _number(low: float, high: float, text: str, digits: int | None = 20) -> float:
    try:
        if low <= (value := float(text)) <= high:
            return round(value, digits)
    except ValueError:
        pass
    raise ValueError(f"it must be a number from {low:g} to {high:g}")


def _since(dataset: Dataset, year: float, text: str) -> float:
    with suppress(ValueError):
        if dataset.allows_since(since := _number(*dataset.year_range, text, digits=None), year):
            return since
    raise ValueError(f"it must be a year from {dataset.posterior.period[0]:g} on, before {year:g}")


def _region(dataset: Dataset, text: str) -> str:
    names = [region.name for regions in dataset.regions.values() for region in regions]
    return _among(names, "this map has no such region", text)


def _area(dataset: Dataset, text: str) -> Area:
    if not (area := find_area(text)):
        raise ValueError("it must be like county-48201, metro-19740, state-48 or nation-US")
    if not dataset.covers(area):
        raise ValueError(f"{area.name} is outside the study region")
    return area


def _by(dataset: Dataset, text: str) -> str:
    kinds = State.param.by.objects
    _among(kinds, f"it must be one of {', '.join(filter(None, kinds))}", text)
    if text and not dataset.areas.of(text):
        raise ValueError("this map covers no such area of the US")
    return text


def _extent(dataset: Dataset, text: str) -> tuple[float, ...]:
    why = "it must be left,bottom,right,top in metres, and show some of the map"
    try:
        edges = [_number(-_FARTHEST_METRES, _FARTHEST_METRES, edge) for edge in text.split(",")]
        left, bottom, right, top = edges
    except ValueError:
        raise ValueError(why) from None
    west, south, east, north = dataset.outline("").bounds
    if max(left, west) >= min(right, east) or max(bottom, south) >= min(top, north):
        raise ValueError(why)
    return left, bottom, right, top


def _monitor(dataset: Dataset, site: str) -> Spot:
    if spot := dataset.monitor(site):
        return spot
    raise ValueError("no such monitor is loaded")


def _pin(dataset: Dataset, text: str) -> Spot:
    lon, lat, site = [*text.split(",", 2), "", ""][:3]
    try:
        position = _number(-180, 180, lon), _number(-90, 90, lat)
    except ValueError:
        raise ValueError("it must be lon,lat or lon,lat,site") from None
    if spot := dataset.monitor(unquote(site)) or named_spot(dataset, *position):
        return spot
    raise ValueError("it is outside the study region")
