"""The controls, tied to the state in both directions."""

from typing import Any

from dashboard.links import query_of
from dashboard.scales import MAP_KINDS
from dashboard.state import State
from dashboard.views.base import EVERYTHING, WEATHER, follow, in_background
from dashboard.widgets import Address, Level, Menu, Segments, Slider

_IDLE = "Changes the charts, not this map"


def dataset_menu(state: State) -> Menu:
    options = [[name, dataset.title] for name, dataset in state.catalogue.items()]
    menu = Menu(label="Posterior", options=options, sizing_mode="stretch_width")
    follow(state, ("dataset",), lambda: setattr(menu, "value", state.dataset.id))

    def choose(event: Any) -> None:
        if event.new != state.dataset.id:
            prepare = state.catalogue[event.new].prepare
            in_background(
                state, "Opening the posterior…", prepare, lambda: open_if_chosen(event.new)
            )

    def open_if_chosen(dataset_id: str) -> None:
        if menu.value == dataset_id:
            state.open(dataset_id)

    menu.param.watch(choose, "value")
    return menu


def view_switch(state: State) -> Segments:
    options = [[name, kind.label] for name, kind in MAP_KINDS.items()]
    return _tie(Segments(label="Map", options=options), state, "view")


def weather_switch(state: State) -> Segments:
    """Where there is no weather it shows the trend and says why, but keeps the visitor's choice."""
    options = [["trend", "Trend"], ["weather", "That year’s weather"]]
    switch = Segments(label="Reading of τ", options=options, css_classes=["quiet"])

    def draw() -> None:
        why = state.why_no_weather
        meaning = (
            "The map’s τ is over spots only"
            if state.in_weather
            else "The map’s τ is over years and spots"
        )
        value = "weather" if state.in_weather else "trend"
        switch.param.update(value=value, idle=bool(why), hint=why or meaning)

    def choose(event: Any) -> None:
        if not state.why_no_weather:
            state.weather = event.new == "weather"

    follow(state, WEATHER, draw)
    switch.param.watch(choose, "value")
    return switch


def year_slider(state: State) -> Slider:
    slider = Slider(label="Year", sizing_mode="stretch_width")

    def draw() -> None:
        first, last = state.dataset.year_range
        measured = state.year in state.dataset.posterior.years
        hint = f"Fitted to {state.dataset.years_label}"
        if not measured:
            hint = f"No data this year. {hint}"
        slider.param.update(start=first, end=last, **_help(state, "year", hint))

    follow(state, ("dataset", "view", "year"), draw)
    return _tie(slider, state, "year")


def tau_slider(state: State) -> Slider:
    start, end = State.param.tau.bounds
    slider = Slider(
        label="Quantile τ", start=start, end=end, step=0.01, decimals=2, sizing_mode="stretch_width"
    )

    def draw() -> None:
        each = "spot" if state.in_weather else "year"
        hint = f"0.1 is a clean {each}, 0.5 a typical one, 0.9 a bad one"
        slider.param.update(**_help(state, "tau", hint))

    follow(state, WEATHER, draw)
    return _tie(slider, state, "tau")


def threshold_level(state: State) -> Level:
    start, end = State.param.threshold.bounds
    level = Level(
        label="Threshold (ppb)", start=start, end=end, presets=[70, 90], sizing_mode="stretch_width"
    )
    hint = "Choose a level, or type your own"
    follow(state, ("view",), lambda: level.param.update(**_help(state, "threshold", hint)))
    return _tie(level, state, "threshold")


def address_bar(state: State) -> Address:
    address = Address()
    follow(state, EVERYTHING, lambda: setattr(address, "query", query_of(state)))
    return address


def _help(state: State, name: str, hint: str) -> dict[str, Any]:
    idle = name not in state.kind.uses
    return {"idle": idle, "hint": _IDLE if idle else hint}


def _tie(control: Any, state: State, name: str) -> Any:
    control.value = getattr(state, name)
    state.param.watch(lambda event: setattr(control, "value", event.new), name)
    control.param.watch(lambda event: setattr(state, name, event.new), "value")
    return control
