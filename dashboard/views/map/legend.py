"""The map's colour bar and the key to its marks."""

from html import escape

import panel as pn

from dashboard import frontend
from dashboard.content.areas import KIND_WORDS
from dashboard.content.colour_bar import colour_bar_html
from dashboard.content.titles import mask_caption
from dashboard.session.comparison import MAP_FIELDS, is_warm, scale_of, shown_maps
from dashboard.session.state import State
from dashboard.views.screen import Screen
from dashboard.views.text import keys, text
from sstqr_core.plots import VEIL_COLOUR
from sstqr_core.posterior import AQI_SCALE, CATEGORIES, OUTDOOR_AIR

_CSS = f":host {{ --veil: {VEIL_COLOUR}; }}{frontend.read('map/legend.css')}"
_CATEGORIES = "".join(
    f'<span class="key category" style="--colour: {each.colour}">{each.name}</span>'
    for each in CATEGORIES
    if each.lowest < AQI_SCALE.high
)


def legend(screen: Screen) -> pn.pane.HTML:
    pane = text(screen, (*MAP_FIELDS, "map_ready", "area", "present"), _html)
    pane.stylesheets = [*pane.stylesheets, _CSS]
    return pane


def _html(state: State) -> str:
    if not is_warm(state) or not (shown := shown_maps(state)):
        return '<div class="legend blank"></div>'
    dots = {"monitor": "Monitor"} if state.dataset.monitors.all else {}
    if shown[0].is_difference:
        notes = "<span>A difference of best estimates: a small one may be noise.</span>"
    else:
        # Two posteriors can start their veils at different widths.
        captions = dict.fromkeys(filter(None, (mask_caption(each.parts[0]) for each in shown)))
        sides = ("Left. ", "Right. ") if len(captions) > 1 else ("",)
        notes = "".join(
            f'<span class="key {state.kind.mask_style}">{side}{escape(caption)}</span>'
            for side, caption in zip(sides, captions, strict=False)
        )
        notes += _CATEGORIES * state.in_aqi
    click = "Click anywhere for its curves."
    if state.by:
        click = f"Click a {KIND_WORDS[state.by][0]} for its curves."
    notes += "<span>Blank land is in no metro area.</span>" * (state.by == "metro")
    if state.by and (not state.area or state.present):  # Otherwise the area's own chart says it.
        notes += f"<span>{OUTDOOR_AIR}</span>"
    return f"""
    <div class="legend">{colour_bar_html(scale_of(state))}
      <div class="keys">
        {keys(**dots, place="Place")}{click} Scroll to zoom.
      </div>
      {notes and f'<div class="keys notes">{notes}</div>'}
    </div>"""
