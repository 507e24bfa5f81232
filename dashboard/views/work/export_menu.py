"""One button, with every file that the view can become."""

from typing import ClassVar

import param

from dashboard import frontend
from dashboard.export import EXPORTS, file_name
from dashboard.views.screen import Screen
from dashboard.views.work.worker import Worker


class ExportMenu(Worker):
    labels = param.List(doc="Of each export; empty for one that the view does not have.")
    comparing = param.Boolean()

    _esm = frontend.script("work/worker.js", "work/export_menu.js")
    _stylesheets: ClassVar = [frontend.read("work/worker.css", "work/export_menu.css")]

    def _on_export(self, index: int) -> None:
        export, view = EXPORTS[index], self._state.copy_with()
        self._offer(lambda: (file_name(view, export), export.make(view)))


def export_menu(screen: Screen) -> ExportMenu:
    state = screen.state
    menu = ExportMenu(state)
    screen.follow(("compare",), lambda: setattr(menu, "comparing", bool(state.compare)))
    screen.follow(
        ("dataset", "area", "by"),
        lambda: setattr(menu, "labels", [export.label_in(state) for export in EXPORTS]),
    )
    return menu
