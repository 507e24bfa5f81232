"""Presentation mode: it steps through a tour, plays through the years, and edits the tour."""

from dataclasses import replace
from typing import Any

from dashboard.links import LINKED, state_from
from dashboard.state import State
from dashboard.tours import MOST_BYTES, Tour, View, read_tour, shipped_tour, show_view
from dashboard.views.map.sheets import is_warm, warm_up
from dashboard.views.map.warming import prepare_to_show
from dashboard.views.updates import follow, in_background
from dashboard.widgets import Presenter
from sstqr_core import SSTQRError

_OF_THE_VIEW = [name for name in LINKED if name not in ("theme", "present", "tab", "extent")]


def presenter(state: State) -> Presenter:
    return _Show(state).widget


class _Show:
    """Until the visitor has a tour of their own, the shipped one is shown."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._own = Tour()
        self._is_preparing = False
        self.widget = Presenter(most_bytes=MOST_BYTES, sizing_mode="stretch_width")
        self.widget.on_request(self._answer)
        self._keep(self._own)
        follow(
            state,
            ("present",),
            lambda: self.widget.param.update(present=state.present, playing=False),
        )
        # A caption speaks of its own view only.
        state.param.watch(lambda *_: setattr(self.widget, "caption", ""), _OF_THE_VIEW)

    @property
    def _tour(self) -> Tour:
        return self._own if self._own.views else shipped_tour()

    def _answer(self, request: dict[str, Any]) -> None:
        try:
            match request:
                case {"present": bool(present)}:
                    self._state.present = present
                case {"show": int(step)}:
                    self._show(step)
                case {"move": int(by)}:
                    self._show(self.widget.step + by)
                case {"play": bool(playing)}:
                    self._play(playing)
                case {"tick": _}:
                    self._next_year()
                case {"add": str(caption)}:
                    self._keep(self._own.with_view(self._state, caption))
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
        self.widget.param.update(
            tour=self._tour.as_json(), is_own=bool(tour.views), step=-1, caption="", problem=""
        )

    def _show(self, step: int) -> None:
        state, tour = self._state, self._tour
        if not 0 <= step < len(tour.views):
            return
        view = tour.views[step]
        self.widget.param.update(step=step, playing=False)
        dataset = state.catalogue.get(view.query.get("dataset", ""))
        if dataset is None and "dataset" in view.query:
            self.widget.caption = ""
            state.notices = [
                f"View {step + 1} needs the posterior “{view.query['dataset'][:40]}”, which is not "
                "open here. Open it under “Fit your data”, or name it in “sstqr serve”."
            ]
            return

        def arrive() -> None:
            if self.widget.step == step and self._tour is tour:
                show_view(state, view)
                state.tab = "map"
                self.widget.caption = view.caption
                for coming in tour.views[step + 1 :][:1]:
                    self._prepare(coming)

        if dataset is None or dataset is state.dataset:
            arrive()
        else:
            in_background(state, "Opening the posterior…", lambda: prepare_to_show(dataset), arrive)

    def _prepare(self, view: View) -> None:
        """Work out a slow map while the presenter speaks of the one before."""
        catalogue = self._state.catalogue

        def work() -> None:
            if not is_warm(coming := state_from(view.query, catalogue)):
                warm_up(coming)

        if is_warm(self._state) and not self._is_preparing:
            self._is_preparing = True
            in_background(self._state, "", work, lambda: setattr(self, "_is_preparing", False))

    def _play(self, playing: bool) -> None:
        state = self._state
        first, last = state.dataset.year_range
        if playing and "year" not in state.kind.uses:
            state.notices = ["This map is of the whole period, so it has no years to play."]
            return
        if playing and state.year >= last:
            state.year = first
        self.widget.playing = playing

    def _next_year(self) -> None:
        state, last = self._state, self._state.dataset.year_range[1]
        # A map that is still being worked out is not skipped.
        if self.widget.playing and not state.working:
            state.year = min(state.year + 1, last)
            self.widget.playing = state.year < last
