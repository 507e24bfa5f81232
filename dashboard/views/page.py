"""A page that paints its map before it builds the views around it."""

from collections.abc import Callable, Mapping
from typing import Any

import panel as pn
from panel.io.resources import get_dist_path

from dashboard.views.screen import Screen

_FIRST = ("map", "year", "tau")


class MapFirstPage(pn.Template):
    """Each of ``views`` goes to the slot of its name in ``html``."""

    def __init__(
        self, html: str, views: Mapping[str, Callable[[Screen], Any]], screen: Screen
    ) -> None:
        document: Any = pn.state.curdoc
        # A session that its websocket starts, in a second process, would ask a CDN for styles.
        document.template_variables["dist_url"] = get_dist_path()
        # Bokeh would reconnect to a new session, whose models the page does not know.
        document.config.update(reconnect_session=False, notify_connection_status=False)
        later = {slot: pn.Column(margin=0) for slot in views if slot not in _FIRST}
        super().__init__(html, items={slot: views[slot](screen) for slot in _FIRST} | later)

        def fill() -> None:
            with pn.io.hold(document), document.models.freeze():
                for slot, holder in later.items():
                    view: Any = pn.panel(views[slot](screen))
                    holder.param.update(objects=[view], sizing_mode=view.sizing_mode)

        pn.state.onload(fill)

    def __repr__(self) -> str:
        # Asked for each time a slot is added; Panel's own describes every view.
        return type(self).__name__

    def _init_doc(self, doc: Any = None, *args: Any, **options: Any) -> Any:
        # Bokeh would otherwise walk through every model again for each slot that is added.
        document: Any = doc or pn.state.curdoc
        with document.models.freeze():
            return super()._init_doc(document, *args, **options)
