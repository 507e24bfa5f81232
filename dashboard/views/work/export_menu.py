"""One button, with every file that the view can become. Other buttons ask it for theirs."""

from functools import partial

import param

from dashboard.export import EXPORTS, file_name, tour_file
from dashboard.views.screen import Screen
from dashboard.views.work.worker import Worker

_BY_KEY = {export.key: export for export in EXPORTS}


class ExportMenu(Worker):
    script, styles = "exportMenu", ("work/worker.css", "work/export_menu.css")

    offers = param.List(doc="The key, label and group of each export that the view has.")

    def __init__(self, screen: Screen) -> None:
        super().__init__(screen.state)
        self._screen = screen
        screen.follow(("dataset", "spot", "area", "by", "region"), self._list)

    def _list(self) -> None:
        labels = ((each, each.label_in(self._state)) for each in EXPORTS)
        self.offers = [[each.key, label, each.group] for each, label in labels if label]

    def _on_export(self, key: str) -> None:
        export, view = _BY_KEY[key], self._state.copy_with()
        self._offer(lambda: (file_name(view, export), export.make(view)))

    def _on_tour(self) -> None:
        self._offer(partial(tour_file, self._screen.tour, self._state.catalogue))
