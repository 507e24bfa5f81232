"""Words that follow the state."""

from collections.abc import Callable
from html import escape
from typing import Any

import panel as pn

from dashboard.frontend.theme import TEXT_CSS
from dashboard.session.state import State
from dashboard.views.screen import Screen


class _Text(pn.pane.HTML):
    def _update(self, ref: str, model: Any) -> None:
        # Panel's own sets the stylesheets too, and Bokeh then walks through the whole page.
        model.text = escape(self.object)


def text(
    screen: Screen,
    names: tuple[str, ...],
    html: Callable[[State], str],
    *,
    trails: bool = False,
) -> pn.pane.HTML:
    """A pane that follows the state. ``html`` must escape whatever comes from a file or a link."""
    pane = _Text(margin=0, sizing_mode="stretch_width", stylesheets=[TEXT_CSS], disable_math=True)
    watch = screen.trail if trails else screen.follow
    watch(names, lambda: setattr(pane, "object", html(screen.state)))
    return pane


def keys(**labels: str) -> str:
    """A row of legend entries, each named by its CSS class."""
    entries = (f'<span class="key {key}">{escape(label)}</span>' for key, label in labels.items())
    return f'<div class="keys">{"".join(entries)}</div>'
