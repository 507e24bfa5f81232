"""A map's legend as HTML, for the served page and the offline one. ``text.css`` lays it out."""

from functools import cache
from html import escape

from matplotlib.ticker import MaxNLocator

from dashboard.content.areas import KIND_WORDS
from dashboard.content.measures import level_label
from dashboard.content.titles import doubt_captions
from dashboard.session.comparison import has_contour, is_warm, scale_of, shown_maps
from dashboard.session.state import State
from sstqr_core.plots import palette_of
from sstqr_core.posterior import AQI_SCALE, CATEGORIES, OUTDOOR_AIR, Scale

_CATEGORIES = "".join(
    f'<span class="key category" style="--colour: {each.colour}">{each.name}</span>'
    for each in CATEGORIES
    if each.lowest < AQI_SCALE.high
)


def legend_html(state: State) -> str:
    """The bar, and the key to all that is drawn over it."""
    if not is_warm(state) or not (shown := shown_maps(state)):
        return '<div class="legend blank"></div>'
    marks = (
        {"contour": level_label(state.dataset.metric, state.threshold)}
        if has_contour(state)
        else {}
    )
    if state.dataset.monitors.all:
        marks["monitor"] = "Monitor open that year"
    notes = "".join(
        f'<span class="key {shown[0].mask_style}">{escape(caption)}</span>'
        for caption in doubt_captions(shown)
    )
    notes += _CATEGORIES * (state.in_aqi and not shown[0].is_difference)
    click = "Click anywhere for its answer."
    if state.by:
        click = f"Click a {KIND_WORDS[state.by][0]} for its answer."
    notes += "<span>Blank land is in no metro area.</span>" * (state.by == "metro")
    if state.by and (not state.area or state.present):  # Otherwise the area's own chart says it.
        notes += f"<span>{OUTDOOR_AIR}</span>"
    return f"""
    <div class="legend">{colour_bar_html(scale_of(state))}
      <div class="keys">
        {_keys(marks)}<span class="how">{click}</span>
      </div>
      {notes and f'<div class="keys notes">{notes}</div>'}
    </div>"""


def _keys(labels: dict[str, str]) -> str:
    """Each is named by its CSS class."""
    return "".join(
        f'<span class="key {key}">{escape(label)}</span>' for key, label in labels.items()
    )


@cache
def colour_bar_html(scale: Scale) -> str:
    colours = enumerate(palette_of(scale), 1)
    stops = ", ".join(f"{colour} 0 {end / scale.steps:.2%}" for end, colour in colours)
    return f"""
      <div class="scale">
        <div class="ends">
          <span>{scale.low_means}</span><b>{scale.unit}</b><span>{scale.high_means}</span>
        </div>
        <div class="bar" style="background: linear-gradient(90deg, {stops})"></div>
        <div class="ticks">{_ticks(scale)}</div>
      </div>"""


def _ticks(scale: Scale) -> str:
    """Round values along the bar, or where each AQI category starts, and its two ends."""
    span = scale.high - scale.low
    rounds = MaxNLocator(9, steps=[1, 2, 5, 10]).tick_values(scale.low, scale.high)
    inner = [each.lowest for each in CATEGORIES] if scale == AQI_SCALE else list(rounds)
    under, over = ("≤", "≥") if scale.open_ended else ("", "")
    ticks = [
        (under if scale.low else "", scale.low),
        *(("", value) for value in inner if 0.13 < (value - scale.low) / span < 0.87),
        (over, scale.high),
    ]
    return "".join(
        f'<span class="{"standard" * bool(value == scale.standard)}" '
        f'style="left: {(value - scale.low) / span:.2%}">{sign}{scale.label(value)}</span>'
        for sign, value in ticks
    )
