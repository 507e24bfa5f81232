"""Presentation mode: it steps through a tour, plays through the years, and edits the tour."""

from dataclasses import replace
from typing import Any

from dashboard.content.story import tour_of
from dashboard.figures.warming import prepare_to_show
from dashboard.session.comparison import is_warm, warm_up
from dashboard.session.links import LINKED, state_from
from dashboard.session.reasons import Reason
from dashboard.session.tours import MOST_BYTES, Tour, TourView, read_tour, show_view
from dashboard.views.playing import play
from dashboard.views.screen import Screen
from dashboard.views.widgets import Presenter
from sstqr_core import SSTQRError

_OF_THE_VIEW = [
    name for name in LINKED if name not in ("theme", "present", "answer", "tab", "extent")
]


def presenter(screen: Screen) -> Presenter:
    return _Show(screen).widget


class _Show:
    """Until the visitor has a tour, the posterior's own is shown."""

    def __init__(self, screen: Screen) -> None:
        self._screen, self._state = screen, (state := screen.state)
        self._own, self._shipped = Tour(), tour_of(state.dataset)
        self._is_preparing = False
        self.widget = Presenter(most_bytes=MOST_BYTES)
        self.widget.on_request(self._answer)
        self._keep(self._own)
        screen.follow(
            ("present", "answer", "playing"),
            lambda: self.widget.param.update(
                present=state.present, answer=state.answer, playing=screen.playing
            ),
        )
        screen.follow(("dataset",), self._follow_posterior)
        # A caption speaks of its own view only.
        state.param.watch(lambda *_: setattr(self.widget, "caption", ""), _OF_THE_VIEW)

    @property
    def _tour(self) -> Tour:
        return self._own if self._own.views else self._shipped

    def _follow_posterior(self) -> None:
        if (tour := tour_of(self._state.dataset)) != self._shipped:
            self._shipped = tour
            if not self._own.views:
                self._keep(self._own)

    def _answer(self, request: dict[str, Any]) -> None:
        try:
            match request:
                case {"present": bool(present)}:
                    self._state.change(present=present)
                case {"show": int(step)}:
                    self._show(step)
                case {"move": int(by)}:
                    self._show(self.widget.step + by)
                case {"play": bool(playing)}:
                    play(self._screen, playing)
                case {"answer": bool(answer)}:
                    self._state.change(answer=answer)
                case {"add": str(caption), "place": bool(answer)}:
                    self._keep(self._own.with_view(self._state.copy_with(answer=answer), caption))
                case {"order": list(order)}:
                    views = self._own.views
                    kept = tuple(views[index] for index in order if index < len(views))
                    self._keep(replace(self._own, views=kept))
                case {"name": str(name), "content": str(content)}:
                    self._keep(read_tour(name, content))
        except SSTQRError as error:
            self.widget.problem = str(error)

    def _keep(self, tour: Tour) -> None:
        self._own = tour
        self._screen.tour = self._tour
        self.widget.param.update(
            tour=self._tour.as_json(), is_own=bool(tour.views), step=-1, caption="", problem=""
        )

    def _show(self, step: int) -> None:
        state, tour = self._state, self._tour
        if not 0 <= step < len(tour.views):
            return
        view = tour.views[step]
        self.widget.step, self._screen.playing = step, False
        dataset = state.catalogue.get(view.query.get("dataset", ""))
        if dataset is None and "dataset" in view.query:
            self.widget.caption = ""
            missing = Reason("tour posterior missing", number=step + 1, id=view.query["dataset"])
            state.change(notices=[missing])
            return

        def arrive() -> None:
            if self.widget.step == step and self._tour is tour:
                show_view(state, view)
                state.change(tab="map")
                self.widget.caption = view.caption
                for coming in tour.views[step + 1 :][:1]:
                    self._prepare(coming)

        if dataset is None or dataset is state.dataset:
            arrive()
        else:
            self._screen.in_background(
                "Opening the posterior…", lambda: prepare_to_show(dataset), arrive
            )

    def _prepare(self, view: TourView) -> None:
        """Work out a slow map while the presenter speaks of the one before."""
        catalogue = self._state.catalogue

        def work() -> None:
            if not is_warm(coming := state_from(view.query, catalogue)):
                warm_up(coming)

        if is_warm(self._state) and not self._is_preparing:
            self._is_preparing = True
            self._screen.in_background("", work, lambda: setattr(self, "_is_preparing", False))
