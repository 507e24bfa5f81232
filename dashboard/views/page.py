"""The page's HTML, which holds all that its first screen shows."""

from collections.abc import Mapping
from typing import Any

import panel as pn
from panel.io.resources import get_dist_path

from dashboard.figures.packing import packed
from dashboard.figures.parcels import opening_keys, parcel
from dashboard.frontend.theme import PAGE_CSS, PAGE_HTML, PAGE_JS
from dashboard.session.state import State
from dashboard.views.board import Board, Wire
from dashboard.views.controls import modes_of


def page_of(board: Board, state: State, addresses: Mapping[str, str]) -> pn.Template:
    """``addresses`` has the ``route`` to shared files, and those of the page's ``css`` and ``js``.

    With none, all that the first screen needs is in the HTML.
    """
    document: Any = pn.state.curdoc
    # A session that its websocket starts, in a second process, would ask a CDN for styles.
    document.template_variables["dist_url"] = get_dist_path()
    # Bokeh would reconnect to a new session, which knows nothing of this visitor's.
    document.config.update(reconnect_session=False, notify_connection_status=False)
    keys = [] if addresses else opening_keys(state.dataset)
    parcels = ",".join(f"{packed(key)}:{parcel(state.catalogue, key)}" for key in keys)
    page = pn.Template(PAGE_HTML, items={"wire": Wire(board)})
    variables = {
        "addresses": dict(addresses),
        "page_css": PAGE_CSS,
        "page_js": PAGE_JS,
        "modes": modes_of(state),
        "opening": board.opening(),
        "parcels": f"{{{parcels}}}",
    }
    for name, value in variables.items():
        page.add_variable(name, value)
    return page
