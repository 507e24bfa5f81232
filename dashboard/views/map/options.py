"""The map's options: its areas, AQI colours, doubt, and comparing two maps."""

from typing import Any

import param

from dashboard.content.areas import KIND_WORDS
from dashboard.figures.mixing import settings_by_year
from dashboard.session.state import State
from dashboard.views.board import Part
from dashboard.views.screen import Screen
from sstqr_core.posterior import kind_of_year, picked_by_tau

_COMPARING = ("compare", "other_year", "other_tau", "other_dataset", "difference")
_FIELDS = ("by", "aqi", "doubt", *_COMPARING)
_TAUS = (0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95)


class MapOptions(Part):
    """Sends each choice as a message, so that the state alone holds the values."""

    script, styles = "options", ("map/options.css",)

    inputs = param.Dict(default={}, doc="By field: its value, choices, and why it is off.")


def map_options(screen: Screen) -> MapOptions:
    state = screen.state
    options = MapOptions()

    def choose(choice: list[Any]) -> None:
        name, value = choice
        changes = {name: value} if name in _FIELDS else {}
        others = [id for id in state.catalogue if id != state.dataset.id]
        if changes == {"compare": "dataset"} and state.other_dataset not in others:
            changes["other_dataset"] = ""
        state.change(**changes)

    options.on_request(choose)
    watched = (*_FIELDS, "dataset", "view", "since", "catalogue")
    screen.follow(watched, lambda: setattr(options, "inputs", _controls(state)))
    return options


def _controls(state: State) -> dict[str, dict[str, Any]]:
    each = picked_by_tau(state.dataset.maps.draws)
    titles = [[id, dataset.title] for id, dataset in state.catalogue.items()]
    seconds: dict[str, list[Any]] = {
        "year": _second_years(state),
        "tau": [
            [tau, f"{kind_of_year(tau, each)[2:].capitalize()}, τ = {tau:.2f}"]
            for tau in sorted({*_TAUS, state.other_tau})
        ],
        "dataset": [["", "Choose…"], *titles],
    }
    kinds = [["", "Nothing"], ["year", "Another year"], ["tau", f"Another kind of {each}"]]
    controls: dict[str, dict[str, Any]] = {
        "aqi": {"off": _why_no_aqi(state)},
        "doubt": {"off": _why_no_doubt(state)},
        "compare": {"choices": [*kinds, ["dataset", "Another fit"]]},
    }
    if state.compare:
        controls[f"other_{state.compare}"] = {"choices": seconds[state.compare]}
        controls["difference"] = {"off": ""}
    if areas := [kind for kind in State.param.by.objects if kind and state.dataset.areas.of(kind)]:
        named = ([kind, f"By {KIND_WORDS[kind][0]}"] for kind in areas)
        controls["by"] = {"choices": [["", "Smooth map"], *named]}
    return {name: {**rest, "value": getattr(state, name)} for name, rest in controls.items()}


def _second_years(state: State) -> list[list[Any]]:
    """For a map of windows, each is named by the window that it gives."""
    time, years = state.dataset.maps.draws.time, []
    for at in settings_by_year(state.dataset, state.since):
        since, until = at.window(time)
        if not (state.kind.has_window and "year" in state.uses):
            years.append([at.year, f"{at.year}"])
        elif at.year in (until, state.other_year):
            years.append([at.year, f"{since:g}–{until:g}"])
    return years


def _why_no_aqi(state: State) -> str:
    if not state.allows_aqi:
        return "AQI colours are for the ozone map of an 8-hour metric"
    return "A difference has no AQI category" if state.compare and state.difference else ""


def _why_no_doubt(state: State) -> str:
    if not state.dataset.posterior.has_bands:
        return "This fit is a single estimate, with no measure of doubt"
    if not state.kind.mask_style:
        return "This map already shows the doubt"
    return (
        "A difference always shows where it is unsure" if state.compare and state.difference else ""
    )
