"""What the views of one page share, and when each redraws."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, TypeVar
from uuid import uuid4

import panel as pn
import param

from dashboard.fitting.keeping import KeptFits
from dashboard.session.state import State

WEATHER = ("dataset", "view", "year", "weather")
"""All that decides ``State.in_weather``."""
SELECTION = ("spot", "area", "area_ready")
EVERYTHING = (*WEATHER, "since", "tau", "threshold", *SELECTION)

Draw = Callable[[], object]
_SLIDERS = {"year", "since", "tau", "extent", "other_year", "other_tau"}
_LAG_MS = 150
_Result = TypeVar("_Result")
_WORKERS = ThreadPoolExecutor(2)


def hand_back(document: Any, then: Draw) -> None:
    """From any thread, have ``then`` run with the session's lock, unless the page has closed."""

    def schedule() -> None:
        if document.session_context:
            document.add_next_tick_callback(then)

    # Only the event loop may add a callback: one added while the document is held can be lost.
    if (context := document.session_context) and context.server_context:
        context.server_context.application_context.io_loop.add_callback(schedule)


class Screen(param.Parameterized):
    """A visitor's state, with the bookkeeping of the views that show it.

    The ``names`` that a view follows are fields of the state, or those below.
    """

    working = param.String(doc="What the visitor is waiting for, if anything.")
    playing = param.Boolean(doc="Whether the years are running.")
    tour = param.Parameter(doc="The one that Present steps through.")
    connected = param.Boolean(doc="Whether the websocket is open, which alone says who this is.")
    map_ready = param.Event(doc="The slow work for a map has ended.")
    area_ready = param.Event(doc="So has that for an area. See prepare_areas.")

    def __init__(self, state: State) -> None:
        super().__init__()
        self.state = state
        self.channel = uuid4().hex
        """Pairs the sliders with their map in the browser, since a notebook can hold several."""
        self._due: dict[int, dict[Draw, None]] = {}
        """The drawing that `trail` has put off, in order, by its lag."""
        self._prepares_areas = False
        self.kept = KeptFits()
        self.going_to = ""
        """The last link that Back, Forward or a reload asked for."""

    def follow(self, names: tuple[str, ...], draw: Draw) -> None:
        """Draw now, and again whenever one of ``names`` changes."""
        draw()
        self._watch(names, lambda *_: draw())

    def trail(self, names: tuple[str, ...], draw: Draw) -> None:
        """As `follow`, but after the map, and in one message with every other view that trails.

        A slider's moves are gathered for a moment first, so that a drag stays light.
        """
        document = pn.state.curdoc

        def changed(*events: Any) -> None:
            if not (document and document.session_context):
                draw()
                return
            lag = 0 if {event.name for event in events} - _SLIDERS else _LAG_MS
            is_first = lag not in self._due
            self._due.setdefault(lag, {})[draw] = None
            if is_first:
                document.add_timeout_callback(partial(self._catch_up, lag), lag)

        draw()
        self._watch(names, changed)

    def in_background(self, waiting_for: str, work: Draw, then: Draw) -> None:
        """Do slow ``work`` off the event loop, which all visitors share, and say so on the page."""
        document = pn.state.curdoc
        if not (document and document.session_context):  # A notebook has only the one user.
            work()
            then()
            return
        self.working = waiting_for or self.working

        def finish() -> None:
            # If the work failed, `then` meets the same error where the server will log it.
            if self.working == waiting_for:
                self.working = ""
            then()

        _WORKERS.submit(work).add_done_callback(lambda _: hand_back(document, finish))

    def one_at_a_time(
        self,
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
            is_busy, frozen = True, self.state.copy_with()
            results: list[_Result] = []

            def then() -> None:
                nonlocal is_busy
                is_busy = False
                show(frozen, results[0] if results else work(frozen))

            self.in_background(waiting_for, lambda: results.append(work(frozen)), then)

        return start

    def prepare_areas(self) -> None:
        """From now on, do the slow work for whichever area is shown, and then fire `area_ready`."""
        if self._prepares_areas:
            return
        self._prepares_areas = True

        def check() -> None:
            if not self.state.is_place_ready or self.state.lacks_own_years:
                start()

        def work(state: State) -> None:
            """The verdict comes first, since each year's own value takes longer."""
            state.prepare_own_years() if state.is_place_ready else state.prepare_area()

        def announce(*_: object) -> None:
            self.area_ready = True
            check()

        start = self.one_at_a_time("", work, announce)
        self.trail((*WEATHER, "since", "tau", "threshold", "area"), check)

    def _watch(self, names: tuple[str, ...], changed: Callable[..., object]) -> None:
        for owner in (self.state, self):
            if own := [name for name in names if name in owner.param]:
                owner.param.watch(changed, own)

    def _catch_up(self, lag: int) -> None:
        for draw in self._due.pop(lag):
            draw()
