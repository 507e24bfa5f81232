"""Words that follow the state."""

from collections.abc import Callable
from typing import ClassVar

import param

from dashboard.session.state import State
from dashboard.views.board import Part
from dashboard.views.screen import Screen


class Text(Part):
    script = "text"
    styles: ClassVar = ("page/text.css", "map/legend.css")

    html = param.String(doc="Whatever comes from a file or a link must be escaped.")


def text(
    screen: Screen,
    names: tuple[str, ...],
    html: Callable[[State], str],
    *,
    trails: bool = False,
) -> Text:
    part = Text()
    watch = screen.trail if trails else screen.follow
    watch(names, lambda: setattr(part, "html", html(screen.state)))
    return part
