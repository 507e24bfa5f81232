"""The state as a URL query, and back. A bad value falls back alone, with a notice."""

from collections.abc import Mapping
from urllib.parse import urlencode

from dashboard.catalogue import Catalogue
from dashboard.scales import MAP_KINDS
from dashboard.state import State


def query_of(state: State) -> str:
    spot = state.spot
    return urlencode(
        {
            "dataset": state.dataset.id,
            "view": state.view,
            "year": state.year,
            "tau": f"{state.tau:g}",
            "threshold": f"{state.threshold:g}",
            **({"weather": "true"} if state.weather else {}),
            **({"site": spot.site} if spot.site else {}),
            # Given for a monitor too, so that the link works on a server without its measurements.
            "lon": spot.lon,
            "lat": spot.lat,
        }
    )


def state_from(query: Mapping[str, str], catalogue: Catalogue) -> State:
    notices = []

    def refuse(name: str, why: str) -> None:
        notices.append(f"The link’s {name} “{query.get(name, '')[:40]}” was ignored: {why}.")

    def number(name: str, low: float, high: float) -> float | None:
        try:
            if low <= (value := float(query.get(name, ""))) <= high:
                return value
        except ValueError:
            pass
        refuse(name, f"it must be a number from {low:g} to {high:g}")
        return None

    known = query.get("dataset") in catalogue
    if "dataset" in query and not known:
        refuse("dataset", "this server has no such posterior")
    state = State(catalogue, query["dataset"] if known else None)
    dataset = state.dataset

    if query.get("view") in MAP_KINDS:
        state.view = query["view"]
    elif "view" in query:
        refuse("view", f"it must be one of {', '.join(MAP_KINDS)}")

    # The sliders move in whole years and hundredths.
    for name, bounds, digits in (
        ("year", dataset.year_range, None),
        ("tau", State.param.tau.bounds, 2),
        ("threshold", State.param.threshold.bounds, 3),
    ):
        if name in query and (value := number(name, *bounds)) is not None:
            setattr(state, name, round(value, digits))

    if query.get("weather") in ("true", "false"):
        state.weather = query["weather"] == "true"
    elif "weather" in query:
        refuse("weather", "it must be true or false")

    spot = dataset.monitor(query.get("site"))
    if "site" in query and not spot:
        refuse("site", "no such monitor is loaded")
    if not spot and ("lon" in query or "lat" in query):
        lon, lat = number("lon", -180, 180), number("lat", -90, 90)
        if lon is not None and lat is not None and not (spot := dataset.spot_at(lon, lat)):
            notices.append("The link’s point was ignored: it is outside the study region.")
    state.spot = spot or state.spot
    state.notices = notices
    return state
