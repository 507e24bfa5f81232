"""The tabs other than the map. Each is built when it is first opened."""

from collections.abc import Callable
from typing import Any

import panel as pn

from dashboard.views.screen import Screen


def tab_contents(screen: Screen, sizing_mode: str, **views: Callable[[Screen], Any]) -> pn.Column:
    """A slot for ``views``, each named by its tab."""
    state = screen.state
    slot = pn.Column(sizing_mode=sizing_mode, margin=0)
    built: dict[str, pn.Column] = {}

    def draw() -> None:
        if state.tab not in views:
            return
        if state.tab not in built:
            built[state.tab] = pn.Column(views[state.tab](screen), sizing_mode=sizing_mode)
            slot.append(built[state.tab])
        for tab, sheet in built.items():
            sheet.visible = tab == state.tab

    screen.follow(("tab",), draw)
    return slot
