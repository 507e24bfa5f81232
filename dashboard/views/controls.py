"""The controls, tied to the state in both directions."""

from functools import partial
from typing import Any

from dashboard.content.reasons import reason_words
from dashboard.content.titles import window_label
from dashboard.figures.warming import prepare_to_show
from dashboard.session.links import LINKED, query_of
from dashboard.session.state import State
from dashboard.settings import SETTINGS
from dashboard.views.screen import WEATHER, Screen
from dashboard.views.widgets import Address, Level, Menu, Segments, Slider
from sstqr_core.posterior import MAP_KINDS

_IDLE = "Changes the charts, not this map"
_WINDOW = ("dataset", "view", "year", "since")


def dataset_menu(screen: Screen) -> Menu:
    state = screen.state
    menu = Menu(label="Posterior", sizing_mode="stretch_width")

    def draw() -> None:
        options = [[name, dataset.title] for name, dataset in state.catalogue.items()]
        menu.param.update(options=options, value=state.dataset.id)

    screen.follow(("dataset", "catalogue"), draw)

    def choose(event: Any) -> None:
        if event.new != state.dataset.id:
            prepare = partial(prepare_to_show, state.catalogue[event.new])
            screen.in_background(
                "Opening the posterior…", prepare, lambda: open_if_chosen(event.new)
            )

    def open_if_chosen(dataset_id: str) -> None:
        if menu.value == dataset_id:
            state.open(dataset_id)

    menu.param.watch(choose, "value")
    return menu


def region_menu(screen: Screen) -> Menu:
    state = screen.state
    menu = Menu(label="Region", css_classes=["small"], sizing_mode="stretch_width")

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
    return _tie(Segments(label="Pages", options=options, css_classes=["tabs"]), state, "tab")


def view_switch(screen: Screen) -> Segments:
    state = screen.state
    options = [[name, kind.label] for name, kind in MAP_KINDS.items()]
    return _tie(Segments(label="Map", options=options), state, "view")


def weather_switch(screen: Screen) -> Segments:
    """Where there is no weather it shows the trend and says why, but keeps the visitor's choice."""
    state = screen.state
    options = [["trend", "Trend"], ["weather", "That year’s weather"]]
    switch = Segments(label="Reading of τ", options=options, css_classes=["quiet"])

    def draw() -> None:
        why = state.why_no_weather
        meaning = (
            "τ picks a spot nearby, not a year" if state.in_weather else "Weather is smoothed away"
        )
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
    slider = Slider(label="Year", channel=screen.channel, sizing_mode="stretch_width")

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
    return _tie(slider, state, "year")


def since_slider(screen: Screen) -> Slider:
    """Until it is moved, it follows the year."""
    state = screen.state
    slider = Slider(label="Since", channel=screen.channel, sizing_mode="stretch_width")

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
    slider.param.watch(lambda _: state.change(since=None), "released")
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
        sizing_mode="stretch_width",
    )

    def draw() -> None:
        each = "spot" if state.in_weather else "year"
        hint = f"0.1 is a clean {each}, 0.5 a typical one, 0.9 a bad one"
        slider.param.update(**_help(state, "tau", hint))

    screen.follow(WEATHER, draw)
    return _tie(slider, state, "tau")


def threshold_level(screen: Screen) -> Level:
    state = screen.state
    start, end = State.param.threshold.bounds
    level = Level(
        label="Threshold (ppb)", start=start, end=end, presets=[70, 90], sizing_mode="stretch_width"
    )
    hint = "Choose a level, or type your own"
    screen.follow(("view",), lambda: level.param.update(**_help(state, "threshold", hint)))
    return _tie(level, state, "threshold")


def address_bar(screen: Screen) -> Address:
    state = screen.state
    address = Address()
    screen.trail(LINKED, lambda: setattr(address, "query", query_of(state)))
    laid_out_by = ("theme", "present", "tab", "dataset", "view", "since")
    screen.follow(laid_out_by, lambda: setattr(address, "modes", modes_of(state)))
    address.on_request(lambda theme: state.change(theme=theme))
    return address


def modes_of(state: State) -> dict[str, str]:
    """What ``page.css`` lays the page out by."""
    tab = "map" if state.present else state.tab
    present, since = (str(each).lower() for each in (state.present, _shows_since(state)))
    return {"theme": state.theme, "present": present, "tab": tab, "since": since}


def _help(state: State, name: str, hint: str) -> dict[str, Any]:
    idle = name not in state.uses
    return {"idle": idle, "hint": _IDLE if idle else hint}


def _tie(control: Any, state: State, name: str) -> Any:
    control.value = getattr(state, name)
    state.param.watch(lambda event: setattr(control, "value", event.new), name)
    control.param.watch(lambda event: state.change(**{name: event.new}), "value")
    return control
