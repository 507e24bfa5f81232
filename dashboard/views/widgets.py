"""The page's controls: the browser's own inputs, which bring keys and screen readers with them."""

from typing import ClassVar

import param

from dashboard.views.board import Part

_CSS = "page/widgets.css"


class _Control(Part):
    styles: ClassVar[tuple[str, ...]] = (_CSS,)

    label = param.String(doc="The visible and accessible name.")
    hint = param.String(doc="A line of help under the control.")
    idle = param.Boolean(doc="Whether the current map ignores this control.")
    visible = param.Boolean(default=True)


class Slider(_Control):
    """Reports its value all through a drag. It asks to ``release``, ``play`` and ``tick``."""

    script = "slider"

    value = param.Number()
    start = param.Number()
    end = param.Number()
    step = param.Number(default=1)
    limits = param.List(doc="The least and most that it can be moved to, if not its two ends.")
    decimals = param.Integer(default=0)
    presets = param.List(doc="Pairs of value and label, as buttons.")
    release = param.String(doc="The words of a button that gives up the chosen value, if any.")
    playing = param.Boolean(default=None, allow_None=True, doc="None if it has no Play button.")
    pace = param.Integer(doc="Milliseconds between ticks, while it plays.")
    channel = param.String(doc="Of the map that follows it in the browser.")

    def receive(self, message: float | str) -> None:
        """The browser sends its next value only when this one has been answered."""
        if isinstance(message, str):
            super().receive(message)
            return
        low, high = self.limits or (message, message)
        try:
            self.value = min(max(message, low), high)
        finally:
            self.send(self.value)


class Segments(_Control):
    script, editable = "segments", ("value",)

    value = param.String()
    options = param.List(doc="Pairs of value and label.")


class Menu(_Control):
    script, editable = "menu", ("value",)

    value = param.String()
    options = param.List(doc="Each has a value, a label and perhaps the heading of its group.")


class Level(_Control):
    """Any number within limits, with buttons for the usual ones."""

    script, editable = "level", ("value",)

    value = param.Number()
    start = param.Number()
    end = param.Number()
    presets = param.List()


class Action(_Control):
    """A button."""

    script = "action"


class Address(_Control):
    """Rewrites and copies the address. It asks for a ``theme``, and for a ``query`` on Back.

    Panel's own Location would add a history entry for each move of a slider.
    """

    script = "address"

    query = param.String()
    step = param.String(doc="A change of this makes a new entry in the browser's history.")
    modes = param.Dict(doc="The data attributes of the document, on which its layout depends.")


class Finder(_Control):
    """A search box and the pins.

    It asks to ``prepare`` the search, to ``choose`` a match, and to ``pin``, ``show`` or ``unpin``.
    """

    script, editable, styles = "finder", ("text",), (_CSS, "widgets/finder.css")

    text = param.String()
    found = param.Dict(doc="The ``text`` sought, and its ``matches``: name, kind and note.")
    pins = param.List(doc="The name and the numbers of each.")
    pinned = param.Integer(default=-1, doc="The selection's place among the pins.")


class SortableTable(_Control):
    """Sorted and filtered in the browser. It sends the id of a chosen row, or none for a file."""

    script, editable, styles = "table", ("kind",), (_CSS, "widgets/table.css")

    kind = param.String(default="regions")
    kinds = param.List(doc="Pairs of kind and label.")
    content = param.Dict(doc="See ``views.tables.view.content``.")

    def send_file(self, name: str, text: str) -> None:
        self.send({"name": name, "text": text})


class Presenter(_Control):
    """The tour's editor, and the bar and keys of presentation mode."""

    script, styles = "presenter", (_CSS, "widgets/presenter.css")

    present = param.Boolean()
    answer = param.Boolean(doc="Whether the place and its charts are shown.")
    playing = param.Boolean(doc="Whether the years are running.")
    tour = param.Dict(doc="The tour to be shown, as in its file.")
    is_own = param.Boolean(doc="False until the visitor makes or loads a tour.")
    step = param.Integer(default=-1, doc="The view of the tour on show, or -1.")
    caption = param.String()
    problem = param.String(doc="Why a file was not loaded.")
    most_bytes = param.Integer(doc="Of a file.")
