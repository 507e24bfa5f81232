"""The search for a place or monitor, and the pins that keep some for comparison."""

from typing import Any

from dashboard.content import formats
from dashboard.content.titles import window_label
from dashboard.data.gazetteer import search
from dashboard.session.state import State
from dashboard.views.screen import WEATHER, Screen
from dashboard.views.widgets import Finder
from sstqr_core.geography import Spot
from sstqr_core.posterior import Bands


def finder(screen: Screen) -> Finder:
    state = screen.state
    box = Finder(label="Search for a place or monitor", sizing_mode="stretch_width")

    def list_matches(*_: object) -> None:
        spots = search(state.dataset, box.text)
        matches = [[spot.name, f"Monitor {spot.site}" if spot.site else ""] for spot in spots]
        box.found = {"text": box.text, "matches": matches}

    def draw_pins() -> None:
        box.param.update(
            pins=[_describe(state, pin) for pin in state.pins],
            pinned=state.pins.index(state.spot) if state.spot in state.pins else -1,
        )

    def answer(request: dict[str, Any]) -> None:
        if request["do"] == "pin":
            state.toggle_pin(state.spot)
            return
        spots = search(state.dataset, request["text"]) if "text" in request else state.pins
        # A list may have become shorter since the browser drew it.
        for spot in spots[request["index"] :][:1]:
            (state.toggle_pin if request["do"] == "unpin" else state.go_to)(spot)

    box.param.watch(list_matches, "text")
    box.on_request(answer)
    screen.trail((*WEATHER, "since", "tau", "spot", "pins"), draw_pins)
    return box


def _describe(state: State, pin: Spot) -> list[str]:
    place = state.dataset.draws_at(pin)
    level = Bands.of(place.quantile(state.year, state.tau, state.in_weather))
    slope = Bands.of(place.slope(state.tau, *state.window))
    numbers = (
        formats.with_range(level, formats.level, "ppb"),
        f"{formats.with_range(slope, formats.slope, 'a year')}, {window_label(state)}",
    )
    return [pin.coordinates if pin == Spot(pin.lon, pin.lat) else pin.name, " · ".join(numbers)]
