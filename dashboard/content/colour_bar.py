"""A colour scale as HTML, for the served page and the offline one. ``text.css`` lays it out."""

from matplotlib.ticker import MaxNLocator

from sstqr_core.plots import palette_of
from sstqr_core.posterior import AQI_SCALE, CATEGORIES, Scale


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
    rounds = MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(scale.low, scale.high)
    inner = [each.lowest for each in CATEGORIES] if scale == AQI_SCALE else list(rounds)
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
