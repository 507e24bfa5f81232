"""The controls, tied to the state in both directions."""

from typing import Any

from dashboard.links import query_of
from dashboard.scales import MAP_KINDS
from dashboard.state import State
from dashboard.views.base import EVERYTHING, follow
from dashboard.widgets import Address, Level, Menu, Segments, Slider

_IDLE = "Changes the charts, not this map"


def dataset_menu(state: State) -> Menu:
    options = [[name, dataset.title] for name, dataset in state.catalogue.items()]
    menu = Menu(label="Posterior", options=options, sizing_mode="stretch_width")
    follow(state, ("dataset",), lambda: setattr(menu, "value", state.dataset.id))
    menu.param.watch(lambda event: state.open(event.new), "value")
    return menu


def view_switch(state: State) -> Segments:
    options = [[name, kind.label] for name, kind in MAP_KINDS.items()]
    return _tie(Segments(label="Map", options=options), state, "view")


def year_slider(state: State) -> Slider:
    slider = Slider(label="Year", sizing_mode="stretch_width")

    def draw() -> None:
        first, last = state.dataset.year_range
        measured = state.year in state.dataset.posterior.years
        hint = (
            f"On the trend from {first} to {last}" if measured else "No data this year: trend only"
        )
        slider.param.update(start=first, end=last, **_help(state, "year", hint))

    follow(state, ("dataset", "view", "year"), draw)
    return _tie(slider, state, "year")


def tau_slider(state: State) -> Slider:
    start, end = State.param.tau.bounds
    slider = Slider(
        label="Quantile τ", start=start, end=end, step=0.01, decimals=2, sizing_mode="stretch_width"
    )
    hint = "0.1 is a clean year, 0.5 a typical one, 0.9 a bad one"
    follow(state, ("view",), lambda: slider.param.update(**_help(state, "tau", hint)))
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
