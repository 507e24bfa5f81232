"""The map's colour bar and the key to its marks."""

from html import escape

import panel as pn
from matplotlib.ticker import MaxNLocator

from dashboard.assets import beside
from dashboard.doubt import VEIL_COLOUR, doubt_caption
from dashboard.scales import Scale
from dashboard.state import State
from dashboard.views.map.sheets import SHEET_FIELDS, is_warm, scale_of, sheets_of
from dashboard.views.text import keys, text
from sstqr_core.aqi import CATEGORIES

_CSS = beside(__file__, "legend.css")


def legend(state: State) -> pn.pane.HTML:
    # The map does the slow work, whose end shows as a change of `working`.
    pane = text(state, (*SHEET_FIELDS, "working"), _html)
    pane.stylesheets = [*pane.stylesheets, f":host {{ --veil: {VEIL_COLOUR}; }}{_CSS}"]
    return pane


def _html(state: State) -> str:
    if not is_warm(state) or not (sheets := sheets_of(state)):
        return '<div class="legend blank"></div>'
    scale, is_difference = scale_of(state), sheets[0].minus is not None
    dots = {"monitor": "Monitor"} if state.dataset.monitors.all else {}
    if is_difference:
        notes = "<span>A difference of best estimates: a small one may be noise.</span>"
    else:
        mark = "hatched" if state.view == "slope" else "veiled"
        # Two posteriors can start their veils at different widths.
        captions = dict.fromkeys(filter(None, (doubt_caption(each.shown) for each in sheets)))
        sides = ("Left. ", "Right. ") if len(captions) > 1 else ("",)
        notes = "".join(
            f'<span class="key {mark}">{side}{escape(caption)}</span>'
            for side, caption in zip(sides, captions, strict=False)
        )
        notes += _categories(scale) if state.in_aqi else ""
    return f"""
    <div class="legend">
      <div class="scale">
        <div class="ends">
          <span>{scale.low_means}</span><b>{scale.unit}</b><span>{scale.high_means}</span>
        </div>
        <div class="bar" style="background: {_bands(scale.palette)}"></div>
        <div class="ticks">{_ticks(scale, in_aqi=state.in_aqi and not is_difference)}</div>
      </div>
      <div class="keys">
        {keys(**dots, place="Place")}Click anywhere for its curves. Scroll to zoom.
      </div>
      {notes and f'<div class="keys notes">{notes}</div>'}
    </div>"""


def _categories(scale: Scale) -> str:
    return "".join(
        f'<span class="key category" style="--colour: {each.colour}">{each.name}</span>'
        for each in CATEGORIES
        if each.lowest < scale.high
    )


def _bands(palette: list[str]) -> str:
    stops = (f"{colour} 0 {end / len(palette):.2%}" for end, colour in enumerate(palette, 1))
    return f"linear-gradient(90deg, {', '.join(stops)})"


def _ticks(scale: Scale, *, in_aqi: bool) -> str:
    """Round values along the bar, or where each AQI category starts, and its two ends."""
    span = scale.high - scale.low
    rounds = MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(scale.low, scale.high)
    inner = [each.lowest for each in CATEGORIES] if in_aqi else list(rounds)
    under, over = ("≤", "≥") if scale.open_ended else ("", "")
    ticks = [
        (under if scale.low else "", scale.low),
        *(("", value) for value in inner if 0.13 < (value - scale.low) / span < 0.87),
        (over, scale.high),
    ]
    return "".join(
        f'<span style="left: {(value - scale.low) / span:.2%}">{sign}{value:.3g}</span>'
        for sign, value in ticks
    ).replace("-", "−")
