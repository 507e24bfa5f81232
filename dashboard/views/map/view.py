"""The map: it follows the state, and turns clicks and zooms into changes of it."""

from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

import panel as pn
import param
from bokeh.models import Row
from panel.custom import JSComponent
from panel.io import unlocked

from dashboard import frontend
from dashboard.content.reasons import reason_words
from dashboard.content.titles import label_of
from dashboard.data.dataset import Dataset
from dashboard.figures.areas import area_columns
from dashboard.figures.map import MapFigure
from dashboard.figures.mixing import mixing_data, recipes
from dashboard.session import comparison
from dashboard.session.comparison import MAP_FIELDS, ShownMap
from dashboard.session.state import State
from dashboard.views.screen import Screen

_LABEL_ROOM = 32
_MARKS = ("spot", "area", "pins", "region", "extent", "theme", "present")


class MapFrame(JSComponent):
    """Lies over the figures: their labels, buttons and keys, and the mixing in the browser."""

    figures = param.List(doc="The ids of the Bokeh figures shown.")
    words = param.Dict(default={}, doc="The accessible name, the maps' labels and any refusal.")
    camera = param.Dict(default={}, doc="The home bounds, the free zoom and the selection.")
    mix = param.Dict(default={}, doc="The recipes, and the sliders' values that they default to.")
    channel = param.String(doc="Of the sliders that it follows.")
    margin = param.Parameter(default=0)

    _esm = frontend.script("map/mixer.js", "map/camera.js", "map/frame.js")
    _stylesheets: ClassVar = [frontend.read("map/frame.css")]

    def send_layers(self, layers: dict[str, Any]) -> None:
        self._send_msg(layers)


class MapView(pn.viewable.Viewer):
    """Only a change of posterior makes new figures."""

    def __init__(self, screen: Screen) -> None:
        super().__init__()
        self._screen, self._state = screen, screen.state
        self._row = Row(sizing_mode="stretch_both", spacing=8)
        self._frame = MapFrame(channel=screen.channel)
        self._frame.on_msg(lambda event: self._hear(event.data))
        self._dataset: Dataset | None = None
        self._figures: list[MapFigure] = []
        self._done: dict[tuple[MapFigure, str], object] = {}
        self._wants_layers = self._has_layers = self._is_waiting = False
        screen.follow((*MAP_FIELDS, *_MARKS), self._draw)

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
            if comparison.is_warm(self._state):
                self._draw_maps()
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
            work = partial(_warm_up, self._state.copy_with())
            self._screen.in_background("Working out this map…", work, self._resume)

    def _resume(self) -> None:
        self._is_waiting = False
        self._draw()
        self._screen.map_ready = True

    def _draw_maps(self) -> None:
        state = self._state
        shown = comparison.shown_maps(state)
        labels = list(map(label_of, shown)) if comparison.is_comparing(state) else []
        self._arrange(max(len(shown), 1))
        self._row.margin = (_LABEL_ROOM if labels else 0, 0, 0, 0)
        mixed = recipes(state, shown) if self._wants_layers else []
        if mixed and not self._has_layers:
            self._frame.send_layers(mixing_data(state.dataset))
            self._has_layers = True
        sliders = {"year": state.year, "since": state.since, "tau": state.tau}
        refusal = reason_words(comparison.refusal(state))
        self._frame.param.update(
            mix={"recipes": mixed, **sliders} if mixed else {},
            words={"name": f"Map: {state.kind.label}", "labels": labels, "refusal": refusal},
        )
        self._figures[0].fade(1 if shown else 0)
        for figure, each in zip(self._figures, shown, strict=False):
            self._draw_map(figure, each, is_mixed=bool(mixed))

    def _draw_map(self, figure: MapFigure, shown: ShownMap, *, is_mixed: bool) -> None:
        state, kind = self._state, self._state.kind
        content = [(part.dataset, kind, kind.relevant(part.setting)) for part in shown.parts]
        figure.fade(1)
        legend = comparison.scale_of(state), kind.number, kind.hover_unit
        if shown.is_difference:
            signed = replace(kind.number, signed=True, is_probability=False)
            legend = legend[0], signed, kind.difference_unit
        if self._is_new(figure, "scale", legend):
            figure.set_scale(*legend)
        figure.show_cells(not state.by)
        if state.by:  # The browser may have mixed another map into the hidden raster.
            self._done.pop((figure, "raster"), None)
        if (
            self._is_new(figure, "areas", state.by and (state.by, state.doubt, content))
            and state.by
        ):
            figure.areas.show(state.by, *shown.by_area(), kind.mask_style)
        if not state.by and self._is_new(figure, "raster", is_mixed or content) and not is_mixed:
            figure.paint(shown.raster())
        if self._is_new(figure, "mask", state.doubt and not state.by and content):
            figure.show_mask(None if state.by else shown.mask(), kind.mask_style)

    def _draw_marks(self) -> None:
        state = self._state
        for figure in self._figures:
            if self._is_new(figure, "look", (state.theme, state.present)):
                figure.set_look(state.theme, large=state.present)
            if self._is_new(figure, "region", state.region):
                figure.show_region(state.region)
            if self._is_new(figure, "area", state.area):
                figure.show_area(state.area)
            if self._is_new(figure, "spots", (state.theme, state.selection, *state.pins)):
                figure.show_spots(None if state.area else state.spot, state.pins, state.theme)
        self._frame.camera = {
            "home": list(state.dataset.bounds(state.region)),
            "extent": list(state.extent or ()),
            "spot": list(state.position_of(state.selection)),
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
            self._state.change(extent=tuple(message["extent"]) or None)
        else:
            self._wants_layers = True
            pn.state.execute(self._draw)  # type: ignore[arg-type]


def _warm_up(state: State) -> None:
    try:
        if state.by:
            area_columns(state.dataset, state.by)
    finally:
        comparison.warm_up(state)
