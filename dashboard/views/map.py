"""The map: it follows the state, and turns clicks into selections."""

from functools import partial
from types import SimpleNamespace
from typing import Any

import panel as pn
from bokeh.events import DoubleTap, Tap
from bokeh.models import (
    CustomJS,
    CustomJSHover,
    HoverTool,
    PanTool,
    ResetTool,
    Toolbar,
    WheelZoomTool,
    ZoomInTool,
    ZoomOutTool,
)

from dashboard.state import State
from dashboard.views.base import EVERYTHING, follow, in_background
from dashboard.views.map_layers import map_figure

_CLICK_REACH_PIXELS = 6


class MapView(pn.viewable.Viewer):
    """Only a change of posterior makes a new figure, so zoom survives everything else."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._pane = pn.pane.Bokeh(sizing_mode="stretch_both", margin=0)
        self._dataset: object = None
        self._painted: tuple[object, ...] = ()
        self._is_waiting = False
        follow(state, EVERYTHING, self._draw)

    def __panel__(self) -> pn.pane.Bokeh:
        return self._pane

    def _draw(self) -> None:
        state = self._state
        if state.dataset is not self._dataset:
            self._dataset = state.dataset
            self._figure = map_figure(state.dataset)
            self._hover = _add_tools(self._figure)
            # A click soon after another is reported as a double tap.
            for event in (Tap, DoubleTap):
                self._figure.on_event(event, self._select)
        self._refresh_raster()
        x, y = state.dataset.posterior.region.projection.forward([state.spot.lon], [state.spot.lat])
        self._named("selection").data = {"x": x, "y": y}
        if self._pane.object is not self._figure:
            self._pane.object = self._figure

    def _refresh_raster(self) -> None:
        state = self._state
        setting = {name: getattr(state, name) for name in state.kind.uses}
        wanted = (state.dataset, state.view, setting)
        family = (state.view, state.year if state.in_weather else None)
        warm = state.dataset.warm_maps
        # The page's very first map is made on the spot, since there is no page yet to wait in.
        is_slow = bool(self._painted) and family not in warm
        # The old map fades, so that it is not read under the new one's title.
        self._named("raster").glyph.global_alpha = 0.15 if is_slow else 1
        if not is_slow:
            if wanted[:2] != self._painted[:2]:
                self._set_scale()
            if wanted != self._painted:
                self._paint()
            self._painted = wanted
            warm.add(family)
        elif not self._is_waiting:
            # One at a time, so that a drag does not queue every year that it passes.
            self._is_waiting = True

            def resume() -> None:
                self._is_waiting = False
                warm.add(family)
                self._refresh_raster()

            frozen: Any = SimpleNamespace(**setting)
            work = partial(state.kind.raster, state.dataset.maps, frozen)
            in_background(state, "Working out this map…", work, resume)

    def _set_scale(self) -> None:
        kind = self._state.kind
        scale = kind.scale(self._state.dataset.maps)
        colours = self._named("raster").glyph.color_mapper
        colours.update(palette=scale.palette, low=scale.low, high=scale.high, nan_color="#0000")
        self._hover.formatters = {"@image": CustomJSHover(code=f"return {kind.hover}")}

    def _paint(self) -> None:
        raster = self._state.kind.raster(self._state.dataset.maps, self._state)
        self._named("raster").data_source.data["image"] = [raster]

    def _select(self, tap: Any) -> None:
        across = self._figure.x_range
        metres_per_pixel = (across.end - across.start) / self._figure.inner_width
        self._state.select_near(tap.x, tap.y, _CLICK_REACH_PIXELS * metres_per_pixel)

    def _named(self, name: str) -> Any:
        return self._figure.select_one({"name": name})


def _add_tools(figure: Any) -> HoverTool:
    """Returns the raster's hover, whose text depends on the map shown."""
    is_mapped = CustomJS(code="export default (args, tool, {value}) => !Number.isNaN(value)")
    values = HoverTool(
        renderers=[figure.select_one({"name": "raster"})],
        tooltips="<b>@image{custom}</b>",
        filters={"@image": is_mapped},
        attachment="below",
        point_policy="follow_mouse",
        visible=False,
    )
    dots = [renderer for renderer in figure.renderers if renderer.name in ("monitors", "places")]
    names = HoverTool(renderers=dots, tooltips="@name", attachment="above", limit=1, visible=False)
    pan, wheel = PanTool(visible=False), WheelZoomTool(visible=False)
    buttons = [
        ZoomInTool(factor=0.4, description="Zoom in"),
        ZoomOutTool(factor=0.4, description="Zoom out"),
        ResetTool(description="Show the whole map"),
    ]
    figure.toolbar = Toolbar(
        tools=[pan, wheel, values, names, *buttons], active_drag=pan, active_scroll=wheel, logo=None
    )
    figure.toolbar_location = "right"
    return values
