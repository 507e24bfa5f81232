"""The page's controls: the browser's own inputs, which bring keys and screen readers with them."""

from typing import ClassVar

import param
from panel.custom import JSComponent

from dashboard.theme import WIDGET_CSS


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
    decimals = param.Integer(default=0)

    _esm = "slider.js"


class Segments(_Control):
    value = param.String()
    options = param.List(doc="Pairs of value and label.")

    _esm = "segments.js"


class Menu(_Control):
    value = param.String()
    options = param.List(doc="Pairs of value and label.")

    _esm = "menu.js"


class Level(_Control):
    """Any number within limits, with buttons for the usual ones."""

    value = param.Number()
    start = param.Number()
    end = param.Number()
    presets = param.List()

    _esm = "level.js"


class Address(JSComponent):
    """Rewrites the address bar. Panel's own Location would add a history entry for each move."""

    query = param.String()
    margin = param.Parameter(default=0)

    _esm = "address.js"
