"""The search for a place, area or monitor, and the pins that keep some for comparison."""

from functools import partial
from typing import Any

from dashboard.content import formats
from dashboard.content.titles import window_label
from dashboard.data.dataset import Dataset
from dashboard.data.gazetteer import Fit, Match, covering, is_ready, prepare_search, search
from dashboard.figures.warming import prepare_to_show
from dashboard.session.state import State
from dashboard.views.screen import WEATHER, Screen
from dashboard.views.widgets import Finder
from sstqr_core.geography import Region, Spot
from sstqr_core.posterior import Bands


def finder(screen: Screen) -> Finder:
    state = screen.state
    box = Finder(label="Search for a place or monitor")
    is_indexing = False

    def list_matches() -> None:
        nonlocal is_indexing
        if not is_ready(state.dataset):
            if not is_indexing:
                is_indexing = True
                work = partial(prepare_search, state.dataset)
                screen.in_background("", work, partial(indexed, state.dataset))
            return
        text = box.text
        options = [_option(state, match) for match in search(state.dataset, text)]
        box.found = {"text": text, "matches": options}

    def indexed(dataset: Dataset) -> None:
        nonlocal is_indexing
        is_indexing = False
        # If the work failed, this meets the same error, and does not start it for ever again.
        prepare_search(dataset)
        list_matches()

    def draw_pins() -> None:
        box.param.update(
            pins=[_describe(state, pin) for pin in state.pins],
            pinned=state.pins.index(state.spot) if state.spot in state.pins else -1,
            idle=state.area is not None,
        )

    def answer(request: dict[str, Any]) -> None:
        if request["do"] == "prepare":
            list_matches()
        elif request["do"] == "pin":
            state.toggle_pin(state.spot)
        elif request["do"] == "choose":
            for match in search(state.dataset, request["text"])[request["index"] :][:1]:
                _show(screen, match)
        else:
            # A list may have become shorter since the browser drew it.
            for spot in state.pins[request["index"] :][:1]:
                (state.toggle_pin if request["do"] == "unpin" else state.go_to)(spot)

    box.param.watch(lambda _: list_matches(), "text")
    box.on_request(answer)
    screen.follow(("dataset", "catalogue"), lambda: list_matches() if box.text else None)
    screen.trail((*WEATHER, "since", "tau", "spot", "area", "pins"), draw_pins)
    return box


def _option(state: State, match: Match) -> dict[str, Any]:
    notes = ["Closest match."] * (match.fit is Fit.GUESS)
    if not match.is_on_map:
        other = covering(state.catalogue, state.dataset, match)
        offer = f"Show it in “{other.title}”" if other else "No posterior here covers it"
        notes.append(f"Outside this map. {offer}.")
    return {"name": match.name, "kind": match.kind, "note": " ".join(notes)}


def _show(screen: Screen, match: Match) -> None:
    state, place = screen.state, match.place
    if isinstance(place, Region):
        average = partial(state.dataset.posterior.area_average, place.name)
        zoom = partial(state.zoom_to, place.name)
        screen.in_background("Averaging over the region…", average, zoom)
    elif match.is_on_map:
        state.select(place)
    elif other := covering(state.catalogue, state.dataset, match):
        then = partial(state.open_for, other.id, place, match.name)
        screen.in_background("Opening the posterior…", partial(prepare_to_show, other), then)
    else:
        state.refuse_place(match.name)


def _describe(state: State, pin: Spot) -> list[str]:
    place = state.dataset.draws_at(pin)
    level = Bands.of(place.quantile(state.year, state.tau, state.in_weather))
    slope = Bands.of(place.slope(state.tau, *state.window))
    numbers = (
        formats.with_range(level, formats.level, "ppb"),
        f"{formats.with_range(slope, formats.slope, 'a year')}, {window_label(state)}",
    )
    return [formats.pin_name(pin), " · ".join(numbers)]
