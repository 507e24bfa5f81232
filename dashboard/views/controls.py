"""The controls, tied to the state in both directions."""

from collections.abc import Callable
from functools import partial
from typing import Any

from dashboard.content.measures import MEASURES, standard_name
from dashboard.content.reasons import reason_words
from dashboard.content.titles import window_label
from dashboard.data.dataset import Dataset
from dashboard.figures.mixing import USUAL_THRESHOLDS
from dashboard.figures.warming import prepare_to_show
from dashboard.session.state import State
from dashboard.settings import SETTINGS
from dashboard.views.playing import play_with
from dashboard.views.screen import WEATHER, Screen
from dashboard.views.widgets import Level, Menu, Segments, Slider
from sstqr_core.posterior import MAP_KINDS

_IDLE = "Not used by this map"
_WINDOW = ("dataset", "view", "year", "since")


def measure_menu(screen: Screen) -> Menu:
    """Choosing one opens its posterior that is most like the one on show."""
    state, menu = screen.state, Menu(label="Measure")

    def draw() -> None:
        offered = {dataset.menu_entry[0] for dataset in state.catalogue.values()}
        options = [[name, words.choice] for name, words in MEASURES.items() if name in offered]
        menu.param.update(options=options, value=state.dataset.metric.name)

    def choose(event: Any) -> None:
        alike = [each for each in state.catalogue.values() if each.menu_entry[0] == event.new]
        if alike and event.new != state.dataset.metric.name:
            region = state.dataset.region_name
            dataset = next((each for each in alike if each.region_name == region), alike[0])
            _open(screen, dataset, lambda: menu.value == event.new)

    screen.follow(("dataset", "catalogue"), draw)
    menu.param.watch(choose, "value")
    return menu


def period_menu(screen: Screen) -> Menu:
    """The posteriors of the chosen measure."""
    state, menu = screen.state, Menu(label="Period")

    def draw() -> None:
        entries = {id: dataset.menu_entry for id, dataset in state.catalogue.items()}
        metric = state.dataset.metric.name
        options = [[id, label] for id, (name, label) in entries.items() if name == metric]
        menu.param.update(options=options, value=state.dataset.id)

    def choose(event: Any) -> None:
        if event.new != state.dataset.id and event.new in state.catalogue:
            _open(screen, state.catalogue[event.new], lambda: menu.value == event.new)

    screen.follow(("dataset", "catalogue"), draw)
    menu.param.watch(choose, "value")
    return menu


def _open(screen: Screen, dataset: Dataset, is_still_chosen: Callable[[], bool]) -> None:
    def open_if_chosen() -> None:
        if is_still_chosen():
            screen.state.open(dataset.id)

    screen.in_background(
        "Opening the posterior…", partial(prepare_to_show, dataset), open_if_chosen
    )


def region_menu(screen: Screen) -> Menu:
    state = screen.state
    menu = Menu(label="Region", look="small")

    def draw() -> None:
        kinds = state.dataset.regions.items()
        named = ([region.name, region.label, kind] for kind, regions in kinds for region in regions)
        menu.options = [["", "Whole map"], *named]

    def choose(event: Any) -> None:
        if event.new != state.region:
            work = partial(state.dataset.posterior.area_average, event.new or None)
            screen.in_background("Averaging over the region…", work, lambda: zoom(event.new))

    def zoom(name: str) -> None:
        if menu.value == name:
            state.zoom_to(name)

    screen.follow(("dataset",), draw)
    screen.follow(("region",), lambda: setattr(menu, "value", state.region))
    menu.param.watch(choose, "value")
    return menu


def tab_switch(screen: Screen) -> Segments:
    state = screen.state
    labels = {
        "map": "Map",
        "tables": "Tables",
        "fit": "Fit your data",
        "diagnostics": "Diagnostics",
    }
    options = [
        [tab, label] for tab, label in labels.items() if tab != "fit" or not SETTINGS.read_only
    ]
    return _tie(Segments(label="Pages", options=options, look="tabs"), state, "tab")


def view_switch(screen: Screen) -> Segments:
    state = screen.state
    options = [[name, kind.label] for name, kind in MAP_KINDS.items()]
    return _tie(Segments(label="Map", options=options), state, "view")


def weather_switch(screen: Screen) -> Segments:
    """Where there is no weather it shows the trend and says why, but keeps the visitor's choice."""
    state = screen.state
    options = [["trend", "Trend"], ["weather", "That year’s weather"]]
    switch = Segments(label="Reading of τ", options=options, look="quiet")

    def draw() -> None:
        why = state.why_no_weather
        meaning = (
            "τ picks a spot nearby, not a year" if state.in_weather else "Weather is smoothed away"
        )
        if state.in_weather and state.season:
            meaning = "The days of that very year"
        value = "weather" if state.in_weather else "trend"
        switch.param.update(value=value, idle=bool(why), hint=reason_words(why) or meaning)

    def choose(event: Any) -> None:
        if not state.why_no_weather:
            state.change(weather=event.new == "weather")

    screen.follow(WEATHER, draw)
    switch.param.watch(choose, "value")
    return switch


def year_slider(screen: Screen) -> Slider:
    state = screen.state
    slider = Slider(label="Year", channel=screen.channel)

    def draw() -> None:
        first, last = state.dataset.year_range
        measured = state.year in state.dataset.posterior.years
        hint = f"Fitted to {state.dataset.years_label}"
        if not measured:
            hint = f"No data this year. {hint}"
        if state.kind.has_window and state.window[1] != state.year:
            hint = f"The slope is of {window_label(state)}"
        since = state.since if "since" in state.uses else None
        limits = [] if since is None else [since + 1, last]
        slider.param.update(start=first, end=last, limits=limits, **_help(state, "year", hint))

    screen.follow(_WINDOW, draw)
    play_with(screen, slider)
    return _tie(slider, state, "year")


def since_slider(screen: Screen) -> Slider:
    """Until it is moved, it follows the year."""
    state = screen.state
    slider = Slider(label="Since", channel=screen.channel)

    def draw() -> None:
        (first, last), is_chosen = state.dataset.year_range, state.since is not None
        slider.param.update(
            start=first,
            end=last,
            limits=[first, max(state.year - 1, first)],
            value=round(state.window[0]),
            visible=_shows_since(state),
            idle="since" not in state.uses,
            hint="" if is_chosen else "The slope’s first year",
            release="Back to ten years" * is_chosen,
        )

    def choose(event: Any) -> None:
        if event.new != round(state.window[0]):
            state.change(since=event.new)

    screen.follow(_WINDOW, draw)
    slider.param.watch(choose, "value")
    slider.on_request(lambda _: state.change(since=None))
    return slider


def _shows_since(state: State) -> bool:
    """Once chosen it stays on the other maps, since their sentences and charts follow it."""
    is_wanted = state.kind.has_window or state.since is not None
    return is_wanted and state.dataset.maps.draws.time.bends


def tau_slider(screen: Screen) -> Slider:
    state = screen.state
    start, end = State.param.tau.bounds
    slider = Slider(
        label="Quantile τ",
        channel=screen.channel,
        start=start,
        end=end,
        step=0.01,
        decimals=2,
    )

    def draw() -> None:
        each = state.picked
        presets = [[0.1, f"Clean {each}"], [0.5, f"Typical {each}"], [0.9, f"Bad {each}"]]
        slider.param.update(presets=presets, **_help(state, "tau", ""))

    screen.follow(WEATHER, draw)
    return _tie(slider, state, "tau")


def threshold_level(screen: Screen) -> Level:
    state = screen.state
    start, end = State.param.threshold.bounds
    level = Level(label="Threshold (ppb)", start=start, end=end, presets=list(USUAL_THRESHOLDS))

    def draw() -> None:
        name = standard_name(state.dataset.metric, state.threshold)
        level.hint = name[:1].upper() + name[1:] or "Not a standard for this measure"

    screen.follow(("dataset", "threshold"), draw)
    return _tie(level, state, "threshold")


def modes_of(state: State) -> dict[str, str]:
    """What ``page.css`` lays the page out by."""
    tab = "map" if state.present else state.tab
    switches = {"present": state.present, "answer": state.answer, "since": _shows_since(state)}
    switches |= {"people": state.area is not None, "days": state.season is not None}
    return {"theme": state.theme, "tab": tab} | {k: str(on).lower() for k, on in switches.items()}


def _help(state: State, name: str, hint: str) -> dict[str, Any]:
    idle = name not in state.uses
    return {"idle": idle, "hint": _IDLE if idle else hint}


def _tie(control: Any, state: State, name: str) -> Any:
    control.value = getattr(state, name)
    state.param.watch(lambda event: setattr(control, "value", event.new), name)
    control.param.watch(lambda event: state.change(**{name: event.new}), "value")
    return control
