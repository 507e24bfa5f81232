"""What the views that run jobs and hand over files share."""

import logging
import threading
from base64 import b64encode
from collections.abc import Callable
from io import BytesIO
from pathlib import Path
from typing import Any, ClassVar

import panel as pn
import param

from dashboard.content.reasons import reason_words
from dashboard.data.dataset import Dataset
from dashboard.fitting.jobs import Cancelled, Job, Status
from dashboard.fitting.messages import for_page
from dashboard.session.access import why_read_only
from dashboard.session.state import State
from dashboard.views.board import Part
from dashboard.views.screen import hand_back
from sstqr_core import SSTQRError
from sstqr_core.posterior import tree_bytes, tree_of

_CHUNK_BYTES = 1_500_000
_ONE_FILE_AT_A_TIME = threading.Lock()
"""Anyone may export, so this bounds their work. Matplotlib's settings are shared too."""


def posterior_file(dataset: Dataset) -> tuple[str, bytes]:
    """Made in memory, so that a fit can be kept even when the server's disk is full."""
    posterior = dataset.posterior
    return f"sstqr-posterior{'-simulated' * posterior.simulated}.nc", tree_bytes(tree_of(posterior))


class Worker(Part):
    """Does one slow thing at a time. ``worker.js`` is its other half.

    The browser's ``model.send_msg({do: "x", ...})`` calls the method ``_on_x``.
    """

    editable: ClassVar = ("status", "error")

    status = param.Dict(default={}, doc="Of the work under way; empty when there is none.")
    error = param.String()

    def __init__(self, state: State, **params: Any) -> None:
        super().__init__(**params)
        self._state, self._document = state, pn.state.curdoc
        self._job: Job | None = None
        self._ticket: object = None
        self._wanted: object = None
        self._outgoing = BytesIO()
        if self._document:
            self._document.on_session_destroyed(lambda _: self._leave())

    def receive(self, message: dict[str, Any]) -> None:
        try:
            getattr(self, f"_on_{message.pop('do')}")(**message)
        except SSTQRError as error:
            self._fail(str(error))

    def _fail(self, message: str) -> None:
        self.param.update(status={}, error=message)

    def _check_access(self) -> None:
        """A hidden button is no guard: a client can send any message."""
        if why := why_read_only(self._document):
            raise SSTQRError(reason_words(why))

    def _leave(self) -> None:
        self._drop_work()

    def _drop_work(self) -> None:
        if self._job:
            self._job.cancel()
        self._job = self._ticket = None

    def _on_cancel(self) -> None:
        self._drop_work()
        self.param.update(status={}, error="")

    def _start(
        self,
        stage: str,
        then: Callable[[Any], object],
        *,
        job: Job | None = None,
        work: Callable[[], Any] | None = None,
        names: dict[Path, str] | None = None,
    ) -> None:
        """Run ``job`` and then ``work`` off the event loop, and give ``then`` the last result.

        Earlier work is cancelled. ``names`` gives what messages should call each stored file.
        """
        if job:
            self._check_access()
        self._drop_work()
        self._job, self._ticket = job, (ticket := object())
        self.param.update(status=vars(Status(stage)), error="")

        def on_page(action: Callable[[], object]) -> None:
            def unless_dropped() -> None:
                if self._ticket is ticket:
                    action()

            if self._ticket is ticket and self._document:
                hand_back(self._document, unless_dropped)

        def report(status: Status) -> None:
            if vars(status) != self.status:
                on_page(lambda: self.param.update(status=vars(status)))

        def finish(result: Any) -> None:
            self.status = {}
            then(result)

        def run() -> None:
            try:
                result = job.run(report) if job else None
                if work:
                    report(Status("Opening the map" if job else stage))
                    result = work()
                return on_page(lambda: finish(result))
            except Cancelled:
                return None
            except SSTQRError as error:
                message = for_page(str(error), names or {})
            except Exception as error:
                if self._ticket is ticket:
                    logging.getLogger(__name__).exception("%s failed", stage)
                message = f"That failed ({type(error).__name__}). The server’s log says where."
            return on_page(lambda: self._fail(message))

        threading.Thread(target=run, daemon=True).start()

    def _offer(self, make: Callable[[], tuple[str, bytes]]) -> None:
        """Make a named file, which the browser then asks for piece by piece."""

        self._wanted = wanted = object()

        def make_in_turn() -> tuple[str, bytes]:
            with _ONE_FILE_AT_A_TIME:
                if self._wanted is not wanted or self._ticket is None:
                    raise Cancelled
                return make()

        def announce(file: tuple[str, bytes]) -> None:
            self._outgoing = BytesIO(file[1])
            self.send({"file": file[0]})

        self._start("Making the file", announce, work=make_in_turn)

    def _on_piece(self) -> None:
        if not (piece := self._outgoing.read(_CHUNK_BYTES)):
            self._outgoing = BytesIO()
        self.send({"piece": b64encode(piece).decode()})

    def _on_posterior(self) -> None:
        dataset = self._state.dataset
        self._offer(lambda: posterior_file(dataset))
