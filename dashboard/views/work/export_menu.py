"""One button, with every file that the view can become."""

from typing import ClassVar

import param

from dashboard.assets import beside, script
from dashboard.export import EXPORTS, file_name
from dashboard.state import State
from dashboard.views.updates import follow
from dashboard.views.work.worker import Worker


class ExportMenu(Worker):
    labels = param.List(default=[export.label for export in EXPORTS])
    comparing = param.Boolean()

    _esm = script(__file__, "worker.js", "export_menu.js")
    _stylesheets: ClassVar = [beside(__file__, "worker.css", "export_menu.css")]

    def _on_export(self, index: int) -> None:
        export, view = EXPORTS[index], self._state.changed()
        self._offer(lambda: (file_name(view, export), export.make(view)))


def export_menu(state: State) -> ExportMenu:
    menu = ExportMenu(state)
    follow(state, ("compare",), lambda: setattr(menu, "comparing", bool(state.compare)))
    return menu
