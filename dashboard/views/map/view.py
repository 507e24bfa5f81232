"""The map: it follows the state, and turns clicks and zooms into changes of it."""

from functools import partial
from typing import Any, ClassVar

import panel as pn
import param
from bokeh.models import Row
from panel.custom import JSComponent
from panel.io import unlocked

from dashboard.assets import beside, script
from dashboard.dataset import Dataset
from dashboard.scales import difference_hover
from dashboard.state import State
from dashboard.views.map import sheets as map_sheets
from dashboard.views.map.figure import MapFigure
from dashboard.views.map.mixing import packed_layers, recipes
from dashboard.views.map.sheets import SHEET_FIELDS, Sheet
from dashboard.views.updates import follow, in_background

_LABEL_ROOM = 32
_MARKS = ("spot", "pins", "region", "extent", "theme", "present")


class MapFrame(JSComponent):
    """Lies over the figures: their labels, buttons and keys, and the mixing in the browser."""

    figures = param.List(doc="The ids of the Bokeh figures shown.")
    words = param.Dict(default={}, doc="The accessible name, the sheets' labels and any refusal.")
    camera = param.Dict(default={}, doc="The home bounds, the free zoom and the selection.")
    mix = param.Dict(default={}, doc="The recipes, and the year and τ that they default to.")
    channel = param.String(doc="Of the sliders that it follows.")
    margin = param.Parameter(default=0)

    _esm = script(__file__, "mixer.js", "camera.js", "frame.js")
    _stylesheets: ClassVar = [beside(__file__, "frame.css")]

    def send_layers(self, layers: dict[str, Any]) -> None:
        self._send_msg(layers)


class MapView(pn.viewable.Viewer):
    """Only a change of posterior makes new figures."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._row = Row(sizing_mode="stretch_both", spacing=8)
        self._frame = MapFrame(channel=state.channel)
        self._frame.on_msg(lambda event: self._hear(event.data))
        self._dataset: Dataset | None = None
        self._figures: list[MapFigure] = []
        self._done: dict[tuple[MapFigure, str], object] = {}
        self._wants_layers = self._has_layers = self._is_waiting = False
        follow(state, (*SHEET_FIELDS, *_MARKS), self._draw)

    def __panel__(self) -> pn.Row:
        figures = pn.pane.Bokeh(self._row, sizing_mode="stretch_both", margin=0)
        return pn.Row(figures, self._frame, sizing_mode="stretch_both", margin=0)

    def _draw(self) -> None:
        # One message, sent at once: a raster never meets another's scale, or waits for the charts.
        with unlocked():
            if self._state.dataset is not self._dataset:
                self._dataset = self._state.dataset
                self._wants_layers = self._has_layers = False
                self._figures, self._done = [MapFigure(self._dataset)], {}
                self._frame.mix = {}
                self._arrange(1)
            if map_sheets.is_warm(self._state):
                self._draw_sheets()
            else:
                self._wait()
            self._draw_marks()

    def _wait(self) -> None:
        # The old map fades, so that it is not read under the new one's title.
        for figure in self._figures:
            figure.fade(0.15)
        # One at a time, so that a drag does not queue every year that it passes.
        if not self._is_waiting:
            self._is_waiting = True
            work = partial(map_sheets.warm_up, self._state.changed())
            in_background(self._state, "Working out this map…", work, self._resume)

    def _resume(self) -> None:
        self._is_waiting = False
        self._draw()
        self._state.param.trigger("working")  # For the legend.

    def _draw_sheets(self) -> None:
        state = self._state
        sheets = map_sheets.sheets_of(state)
        self._arrange(max(len(sheets), 1))
        self._row.margin = (_LABEL_ROOM if any(sheet.label for sheet in sheets) else 0, 0, 0, 0)
        mixed = recipes(state, sheets) if self._wants_layers else []
        if mixed and not self._has_layers:
            self._frame.send_layers(packed_layers(state.dataset))
            self._has_layers = True
        self._frame.param.update(
            mix={"recipes": mixed, "year": state.year, "tau": state.tau} if mixed else {},
            words={
                "name": f"Map: {state.kind.label}",
                "labels": [sheet.label for sheet in sheets if sheet.label],
                "refusal": map_sheets.refusal(state),
            },
        )
        self._figures[0].fade(1 if sheets else 0)
        for figure, sheet in zip(self._figures, sheets, strict=False):
            self._draw_sheet(figure, sheet, is_mixed=bool(mixed))

    def _draw_sheet(self, figure: MapFigure, sheet: Sheet, *, is_mixed: bool) -> None:
        state = self._state
        content = [
            (part.dataset, part.view, [getattr(part, name) for name in part.kind.uses])
            for part in (sheet.shown, sheet.minus)
            if part is not None
        ]
        figure.fade(1)
        hover = state.kind.hover if sheet.minus is None else difference_hover(state.view)
        if self._is_new(figure, "scale", (scale := map_sheets.scale_of(state), hover)):
            figure.set_scale(scale, hover)
        if self._is_new(figure, "raster", is_mixed or content) and not is_mixed:
            figure.paint(sheet.raster())
        if self._is_new(figure, "doubt", state.doubt and content):
            figure.show_doubt(sheet.doubt(), hatched=state.view == "slope")

    def _draw_marks(self) -> None:
        state = self._state
        for figure in self._figures:
            if self._is_new(figure, "look", (state.theme, state.present)):
                figure.set_look(state.theme, large=state.present)
            if self._is_new(figure, "region", state.region):
                figure.show_region(state.region)
            if self._is_new(figure, "spots", (state.theme, state.spot, *state.pins)):
                figure.show_spots(state.spot, state.pins, state.theme)
        projection = state.dataset.study_region.projection
        self._frame.camera = {
            "home": list(state.dataset.bounds(state.region)),
            "extent": list(state.extent or ()),
            "spot": projection.points(state.spot.lon, state.spot.lat)[0].tolist(),
            "large": state.present,
        }

    def _arrange(self, count: int) -> None:
        if count > len(self._figures):
            self._figures.append(MapFigure(self._state.dataset, beside=self._figures[0]))
        if count < len(self._figures):
            del self._figures[count:]
            self._done = {key: was for key, was in self._done.items() if key[0] in self._figures}
        plots = [figure.plot for figure in self._figures]
        if plots != self._row.children:
            self._row.children = plots
            self._frame.figures = [plot.id for plot in plots]

    def _is_new(self, figure: MapFigure, part: str, wanted: object) -> bool:
        was, self._done[figure, part] = self._done.get((figure, part)), wanted
        return was != wanted

    def _hear(self, message: dict[str, Any]) -> None:
        if message["figure"] != self._figures[0].plot.id:
            return  # It is about the posterior that was open before.
        if "tap" in message:
            self._state.select_near(*message["tap"])
        elif "extent" in message:
            self._state.extent = tuple(message["extent"]) or None
        else:
            self._wants_layers = True
            pn.state.execute(self._draw)  # type: ignore[arg-type]
