"""The page's controls: the browser's own inputs, which bring keys and screen readers with them."""

from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

import panel as pn
import param
from panel.custom import JSComponent

from dashboard import frontend
from dashboard.frontend.theme import WIDGET_CSS


class _Control(JSComponent):
    label = param.String(doc="The visible and accessible name.")
    hint = param.String(doc="A line of help under the control.")
    idle = param.Boolean(doc="Whether the current map ignores this control.")
    margin = param.Parameter(default=0)

    _stylesheets: ClassVar = [WIDGET_CSS]


class Slider(_Control):
    """Reports its value all through a drag."""

    value = param.Number()
    start = param.Number()
    end = param.Number()
    step = param.Number(default=1)
    limits = param.List(doc="The least and most that it can be moved to, if not its two ends.")
    decimals = param.Integer(default=0)
    release = param.String(doc="The words of a button that gives up the chosen value, if any.")
    released = param.Event()
    channel = param.String(doc="Of the map that follows it in the browser.")

    _esm = frontend.script("widgets/slider.js")

    def _handle_msg(self, data: float | str) -> None:
        """The browser sends its next value only when this one has been answered."""
        if isinstance(data, str):
            self.released = True
            return
        low, high = self.limits or (data, data)
        try:
            self.value = min(max(data, low), high)
        finally:
            self._send_msg(self.value)


class Segments(_Control):
    value = param.String()
    options = param.List(doc="Pairs of value and label.")

    _esm = frontend.script("widgets/segments.js")


class Menu(_Control):
    value = param.String()
    options = param.List(doc="Each has a value, a label and perhaps the heading of its group.")

    _esm = frontend.script("widgets/menu.js")


class Level(_Control):
    """Any number within limits, with buttons for the usual ones."""

    value = param.Number()
    start = param.Number()
    end = param.Number()
    presets = param.List()

    _esm = frontend.script("widgets/level.js")


class _Messenger(_Control):
    """A control that sends requests, which `on_request` hands to the server's code."""

    def on_request(self, handler: Callable[[Any], None]) -> None:
        self._handler = handler

    def _handle_msg(self, data: Any) -> None:
        # Messages arrive without the document's lock, which a scheduled call has.
        pn.state.execute(partial(self._handler, data), schedule=True)


class Action(_Messenger):
    """A button."""

    _esm = frontend.script("widgets/action.js")


class Address(_Messenger):
    """Rewrites and copies the address, and asks for a theme.

    Panel's own Location would add a history entry for each move.
    """

    query = param.String()
    modes = param.Dict(doc="The data attributes of the document, on which its layout depends.")

    _esm = frontend.script("widgets/address.js")


class Finder(_Messenger):
    """A search box and the pins.

    It asks to ``prepare`` the search, to ``choose`` a match, and to ``pin``, ``show`` or ``unpin``.
    """

    text = param.String()
    found = param.Dict(doc="The ``text`` sought, and its ``matches``: name, kind and note.")
    pins = param.List(doc="The name and the numbers of each.")
    pinned = param.Integer(default=-1, doc="The selection's place among the pins.")

    _esm = frontend.script("widgets/finder.js")
    _stylesheets: ClassVar = [WIDGET_CSS, frontend.read("widgets/finder.css")]


class SortableTable(_Messenger):
    """Sorted and filtered in the browser. It sends the id of a chosen row, or none for a file."""

    kind = param.String(default="regions")
    kinds = param.List(doc="Pairs of kind and label.")
    content = param.Dict(doc="See ``views.tables.view.content``.")

    _esm = frontend.script("widgets/table.js")
    _stylesheets: ClassVar = [WIDGET_CSS, frontend.read("widgets/table.css")]

    def send_file(self, name: str, text: str) -> None:
        self._send_msg({"name": name, "text": text})


class Presenter(_Messenger):
    """The tour's editor, and the bar and keys of presentation mode."""

    present = param.Boolean()
    playing = param.Boolean(doc="Whether the years are running.")
    pace = param.Integer(doc="Milliseconds a year.")
    tour = param.Dict(doc="The tour to be shown, as in its file.")
    is_own = param.Boolean(doc="False while the tour is the shipped one.")
    step = param.Integer(default=-1, doc="The view of the tour on show, or -1.")
    caption = param.String()
    problem = param.String(doc="Why a file was not loaded.")
    most_bytes = param.Integer(doc="Of a file.")

    _esm = frontend.script("widgets/presenter.js")
    _stylesheets: ClassVar = [WIDGET_CSS, frontend.read("widgets/presenter.css")]
