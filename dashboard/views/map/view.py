"""The map: it follows the state, and turns clicks and zooms into changes of it."""

from functools import partial
from typing import Any

import param

from dashboard.figures.mixing import mixing_parcel, recipes
from dashboard.figures.parcels import parcel_key
from dashboard.figures.scene import Piece, map_pieces, mark_pieces
from dashboard.session import comparison
from dashboard.session.comparison import MAP_FIELDS
from dashboard.views.board import Part
from dashboard.views.screen import Screen

_MARKS = ("spot", "area", "pins", "region", "extent", "present")


class MapView(Part):
    """``figures/scene.py`` makes its values."""

    script, styles = "map", ("map/frame.css",)

    figure = param.String(doc="The key of its parcel.")
    count = param.Integer(doc="Of the maps shown.")
    colours = param.Dict()
    words = param.Dict(default={}, doc="The accessible name, the maps' labels and any refusal.")
    contour = param.Number(default=None, doc="The level at which a line is drawn.")
    rasters = param.List(doc="Empty where the browser mixes its own.")
    masks = param.List()
    areas = param.Dict()
    camera = param.Dict()
    marks = param.Dict()
    region = param.Dict()
    chosen = param.Dict()
    mix = param.Dict(doc="The parcel and recipes, and the sliders' values that they default to.")
    is_faded = param.Boolean(doc="So that an old map is not read under a new one's title.")
    channel = param.String(doc="Of the sliders that it follows.")

    def __init__(self, screen: Screen) -> None:
        super().__init__(channel=screen.channel)
        self._screen, self._state = screen, screen.state
        self._sent: dict[str, object] = {}
        self._mixers: set[str] = set()
        """The keys of the parcels that the browser has."""
        self._is_waiting = False
        screen.follow((*MAP_FIELDS, *_MARKS), self._draw)

    def receive(self, message: dict[str, Any]) -> None:
        if "has" in message:
            self._mixers.add(message["has"])
        elif message["figure"] != self.figure:
            return  # It is about the posterior that was open before.
        elif "tap" in message:
            self._state.select_near(*message["tap"])
        else:
            self._state.change(extent=tuple(message["extent"]) or None)

    def _draw(self) -> None:
        state = self._state
        pieces = mark_pieces(state)
        if pieces["figure"][0] != self.figure:
            self._sent = {}
            self.param.update(count=0, rasters=[], masks=[], areas=None, mix=None)
        if is_warm := comparison.is_warm(state):
            pieces |= self._maps()
        changed = {
            name: make()
            for name, (wanted, make) in pieces.items()
            if name not in self._sent or self._sent[name] != wanted
        }
        self._sent |= {name: pieces[name][0] for name in changed}
        self.param.update(**changed, is_faded=not is_warm)
        # One at a time, so that a drag does not queue every year that it passes.
        if not is_warm and not self._is_waiting:
            self._is_waiting = True
            work = partial(comparison.warm_up, state.copy_with())
            self._screen.in_background("Working out this map…", work, self._resume)

    def _maps(self) -> dict[str, Piece]:
        state = self._state
        shown = comparison.shown_maps(state)
        pieces, mix = map_pieces(state, shown), None
        if name := mixing_parcel(state, shown):
            key = parcel_key(state.dataset, name)
            sliders = {"year": state.year, "since": state.since, "tau": state.tau}
            mix = {"parcel": key, "recipes": recipes(state, shown), **sliders}
            if key in self._mixers:
                pieces["rasters"] = None, list
        return pieces | {"mix": (mix, lambda: mix)}

    def _resume(self) -> None:
        self._is_waiting = False
        self._draw()
        self._screen.map_ready = True
