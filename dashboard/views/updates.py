"""When a view redraws: at once, after the map, or after work on another thread."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import Any, TypeVar

import panel as pn

from dashboard.state import State

WEATHER = ("dataset", "view", "year", "weather")
"""All that decides ``State.in_weather``."""
EVERYTHING = (*WEATHER, "tau", "threshold", "spot")

_SLIDERS = {"year", "tau", "extent", "other_year", "other_tau"}
_LAG_MS = 150
_Result = TypeVar("_Result")
_WORKERS = ThreadPoolExecutor(2)


def follow(state: State, names: tuple[str, ...], draw: Callable[[], object]) -> None:
    """Draw now, and again whenever one of ``names`` changes."""
    draw()
    # Under --num-threads a change arrives on a worker, which may not touch Bokeh's models.
    state.param.watch(lambda *_: pn.state.execute(draw), list(names))  # type: ignore[arg-type]


def trail(state: State, names: tuple[str, ...], draw: Callable[[], object]) -> None:
    """As `follow`, but after the map, and in one message with every other view that trails.

    A slider's moves are gathered for a moment first, so that a drag stays light.
    """
    document = pn.state.curdoc

    def changed(*events: Any) -> None:
        if not (document and document.session_context):
            draw()
            return
        lag = 0 if {event.name for event in events} - _SLIDERS else _LAG_MS
        is_first = lag not in state.due
        state.due.setdefault(lag, {})[draw] = None
        if is_first:
            document.add_timeout_callback(partial(_catch_up, state, lag), lag)

    draw()
    state.param.watch(changed, list(names))


def _catch_up(state: State, lag: int) -> None:
    with pn.io.hold():
        for draw in state.due.pop(lag):
            draw()


def in_background(
    state: State, waiting_for: str, work: Callable[[], object], then: Callable[[], object]
) -> None:
    """Do slow ``work`` off the event loop, which all visitors share, and say so on the page."""
    document = pn.state.curdoc
    if not (document and document.session_context):  # A notebook has only the one user.
        work()
        then()
        return
    state.working = waiting_for or state.working

    def finish() -> None:
        # If the work failed, `then` meets the same error where the server will log it.
        if state.working == waiting_for:
            state.working = ""
        then()

    def hand_back(_: Future[object]) -> None:
        if document.session_context:
            document.add_next_tick_callback(finish)

    _WORKERS.submit(work).add_done_callback(hand_back)


def one_at_a_time(
    state: State,
    waiting_for: str,
    work: Callable[[State], _Result],
    show: Callable[[State, _Result], object],
) -> Callable[[], None]:
    """A function that starts ``work`` on a copy of the state, unless some is under way.

    ``show`` gets that copy and the result, and should ask again if the state has moved on.
    """
    is_busy = False

    def start() -> None:
        nonlocal is_busy
        if is_busy:
            return
        is_busy, frozen = True, state.changed()
        results: list[_Result] = []

        def then() -> None:
            nonlocal is_busy
            is_busy = False
            show(frozen, results[0] if results else work(frozen))

        in_background(state, waiting_for, lambda: results.append(work(frozen)), then)

    return start
