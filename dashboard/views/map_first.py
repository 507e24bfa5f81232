"""A page that paints its map before it builds the views around it."""

from collections.abc import Callable, Mapping
from typing import Any

import panel as pn

from dashboard.state import State

_LATER = {
    **dict.fromkeys(("quantile_curve", "fan_chart", "slope_curve"), "stretch_both"),
    **dict.fromkeys(("finder", "summary", "region_trend", "credits"), "stretch_width"),
}
"""The slots that are filled once the page has loaded, and how each is sized."""


class MapFirstPage(pn.Template):
    """Each of ``views`` goes to the slot of its name in ``html``."""

    def __init__(
        self, html: str, views: Mapping[str, Callable[[State], Any]], state: State
    ) -> None:
        items = {
            slot: pn.Column(margin=0, sizing_mode=_LATER[slot])
            if slot in _LATER
            else _without_mathjax(view(state))
            for slot, view in views.items()
        }
        super().__init__(html, items=items)
        document = pn.state.curdoc

        def fill() -> None:
            with pn.io.hold(document):
                for slot in _LATER:
                    items[slot].objects = [views[slot](state)]

        pn.state.onload(fill)

    def __repr__(self) -> str:
        # Asked for each time a slot is added; Panel's own describes every view.
        return type(self).__name__

    def _init_doc(self, doc: Any = None, *args: Any, **options: Any) -> Any:
        # Bokeh would otherwise walk through every model again for each slot that is added.
        document: Any = doc or pn.state.curdoc
        with document.models.freeze():
            return super()._init_doc(document, *args, **options)


def _without_mathjax(view: Any) -> Any:
    """Panel sends MathJax, a third of all its scripts, if an HTML pane fills a slot by itself."""
    if isinstance(view, pn.pane.HTML):
        return pn.Column(view, margin=0, sizing_mode=view.sizing_mode)
    return view
