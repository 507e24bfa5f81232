"""The map's colour bar and the key to its dots."""

import panel as pn
from matplotlib.ticker import MaxNLocator

from dashboard.scales import Scale
from dashboard.state import State
from dashboard.views.base import keys, text


def legend(state: State) -> pn.pane.HTML:
    return text(state, ("dataset", "view"), _html)


def _html(state: State) -> str:
    scale = state.kind.scale(state.dataset.maps)
    dots = {"monitor": "Monitor"} if state.dataset.monitors.all else {}
    return f"""
    <div class="legend">
      <div class="scale">
        <div class="ends">
          <span>{scale.low_means}</span><b>{scale.unit}</b><span>{scale.high_means}</span>
        </div>
        <div class="bar" style="background: {_bands(scale.palette)}"></div>
        <div class="ticks">{_ticks(scale)}</div>
      </div>
      <div class="keys">
        {keys(**dots, place="Place")}Click anywhere for its curves. Scroll to zoom.
      </div>
    </div>"""


def _bands(palette: list[str]) -> str:
    stops = (f"{colour} 0 {end / len(palette):.2%}" for end, colour in enumerate(palette, 1))
    return f"linear-gradient(90deg, {', '.join(stops)})"


def _ticks(scale: Scale) -> str:
    """Round values along the bar, and its two ends."""
    span = scale.high - scale.low
    inner = MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(scale.low, scale.high)
    under, over = ("≤", "≥") if scale.open_ended else ("", "")
    ticks = [
        (under, scale.low),
        *(("", value) for value in inner if 0.13 < (value - scale.low) / span < 0.87),
        (over, scale.high),
    ]
    return "".join(
        f'<span style="left: {(value - scale.low) / span:.2%}">{sign}{value:.3g}</span>'
        for sign, value in ticks
    ).replace("-", "−")
