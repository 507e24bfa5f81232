"""Carries all of a page's parts over one Panel component.

A Bokeh model for each control, text and chart cost over a second of a core for each visitor. A
part is only values, so a page's first ones travel in its HTML and are drawn before it connects.
``frontend/wire/board.js`` is the other half.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, ClassVar
from uuid import uuid4

import panel as pn
import param
from panel.custom import JSComponent

from dashboard.figures.packing import packed
from dashboard.figures.parcels import parcel
from dashboard.views.screen import Screen


class Part(param.Parameterized):
    """Something on the page. Its parameters are sent to the script that draws it."""

    script: ClassVar[str]
    """Its name in ``frontend/page/parts.js``."""
    styles: ClassVar[tuple[str, ...]] = ()
    editable: ClassVar[tuple[str, ...]] = ()
    """The parameters that the browser may set."""

    look = param.String(doc="A CSS class, for a variant.")

    def __init__(self, **values: Any) -> None:
        super().__init__(**values)
        self.send: Callable[[Any], object] = lambda _: None
        """Sends its script a message, once it is on a board."""
        self._handler: Callable[[Any], object] = lambda _: None

    def on_request(self, handler: Callable[[Any], object]) -> None:
        self._handler = handler

    def receive(self, message: Any) -> None:
        self._handler(message)

    def described(self) -> dict[str, Any]:
        values = {name: getattr(self, name) for name in self.param if name != "name"}
        return {"script": self.script, "styles": self.styles, "values": values}


class Board:
    def __init__(self, screen: Screen, parts: Mapping[str, Part]) -> None:
        self.parts: dict[str, Part] = {}
        self.deliver: Callable[[str], object] = lambda _: None
        self._screen, self._id = screen, uuid4().hex
        self._added: list[str] = []
        self._changed: dict[str, dict[str, Any]] = {}
        self._messages: list[tuple[str, Any]] = []
        self._is_connected = self._is_due = False
        for slot, part in parts.items():
            self.add(slot, part)

    def add(self, slot: str, part: Part) -> None:
        def changed(*events: Any) -> None:
            self._changed.setdefault(slot, {}).update({each.name: each.new for each in events})
            self._flush_soon()

        def send(message: Any) -> None:
            self._messages.append((slot, message))
            self._flush_soon()

        part.param.watch(changed, list(part.param))
        self.parts[slot], part.send = part, send
        self._added.append(slot)
        self._flush_soon()

    def opening(self) -> str:
        """All that is known so far, for a page's HTML. Only what changes later is then sent."""
        self._added, self._changed = [], {}
        parts = {slot: part.described() for slot, part in self.parts.items()}
        return packed({"board": self._id, "parts": parts})

    def receive(self, requests: list[dict[str, Any]]) -> None:
        self._is_due = True
        try:
            for request in requests:
                self._answer(request)
        finally:
            self._flush()

    def _answer(self, request: dict[str, Any]) -> None:
        match request:
            case {"hello": board}:
                self._is_connected = self._screen.connected = True
                if board != self._id:  # The HTML came from another process, or there was none.
                    self._added = list(self.parts)
            case {"parcel": str(key)}:
                self._fetch(key)
            case {"slot": slot, "message": message} if slot in self.parts:
                self.parts[slot].receive(message)
            case {"slot": slot, "name": name, "value": value} if slot in self.parts:
                if name in (part := self.parts[slot]).editable:
                    setattr(part, name, value)
                    if getattr(part, name) == value:  # An echo could undo a later change.
                        self._changed.get(slot, {}).pop(name, None)

    def _fetch(self, key: str) -> None:
        make = partial(parcel, self._screen.state.catalogue, key)

        def send() -> None:
            self.deliver(f'{{"parcels":{{{packed(key)}:{make() or "null"}}}}}')

        self._screen.in_background("", make, send)

    def _flush_soon(self) -> None:
        """On a server, all that one action changes goes in one message."""
        if self._is_due or not self._is_connected:
            return
        if (document := pn.state.curdoc) and document.session_context:
            self._is_due = True
            document.add_next_tick_callback(self._flush)
        else:
            self._flush()

    def _flush(self) -> None:
        self._is_due = False
        if not self._is_connected:
            return
        parts = {slot: self.parts[slot].described() for slot in self._added}
        changed = {slot: new for slot, new in self._changed.items() if new and slot not in parts}
        messages, self._added, self._changed, self._messages = self._messages, [], {}, []
        if parts or changed or messages:
            self.deliver(packed({"parts": parts, "changed": changed, "messages": messages}))


class Wire(JSComponent):
    """A board's way to the browser. On the page it draws nothing."""

    margin = param.Parameter(default=0)

    _esm = "export function render({ model }) { window.sstqr.connect(model); }"

    def __init__(self, board: Board, **params: Any) -> None:
        super().__init__(**params)
        self._board, board.deliver = board, self._deliver

    def _deliver(self, text: str) -> None:
        document: Any = pn.state.curdoc
        if not (document and document.session_context) or document.callbacks.hold_value:
            self._send_msg(text)
            return
        # Held, it is written by Bokeh, in turn. Under load, Panel 1.9's own way of writing at once
        # can leave a message unsent until the next one.
        document.hold("collect")
        try:
            self._send_msg(text)
        finally:
            document.unhold()

    def _handle_msg(self, data: list[dict[str, Any]]) -> None:
        # Under --num-threads a message arrives on any thread. A scheduled call has the session's
        # lock, so that one visitor's state is never changed by two at once.
        pn.state.execute(partial(self._board.receive, data), schedule=True)
