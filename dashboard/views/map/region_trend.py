"""The chosen region's average over the years, in its 90% credible band."""

from html import escape

import numpy as np

from dashboard.content import formats
from dashboard.content.titles import window_label
from dashboard.session.state import State
from dashboard.views.screen import Screen
from dashboard.views.text import Text, text
from sstqr_core.posterior import Bands, chart_years

_LEFT, _RIGHT, _TOP, _BOTTOM = 20, 130, 4, 44


def region_trend(screen: Screen) -> Text:
    return text(screen, ("dataset", "region", "year", "since", "tau"), _html, trails=True)


def _html(state: State) -> str:
    if not state.region:
        return ""
    posterior = state.dataset.posterior
    area = state.dataset.draws_over(state.region)
    years, change = chart_years(area, False), Bands.of(area.slope(state.tau, *state.window))
    slope = formats.with_range(change, formats.slope, "ppb a year")
    band = "90% credible band" if posterior.has_bands else "point estimate, so no band"
    return f"""
    <div class="trend" data-trend>
      {_chart(years, Bands.of(area.quantile(years, state.tau)))}
      <p class="small"><b>{escape(state.dataset.region(state.region).label)}</b>, by area<br>
        Over {window_label(state)}:<br>{slope}<br>τ = {state.tau:.2f}, {band}</p>
    </div>"""


def _chart(years: np.ndarray, level: Bands) -> str:
    low, high = level.lower90.min(), level.upper90.max()
    # At least 10 ppb, so that a flat trend looks flat.
    reach = max(high - low, 10) / 2
    limits = np.array([-reach, reach]) + (low + high) / 2
    x = np.interp(years, years[[0, -1]], (_LEFT, _RIGHT))
    y = {name: np.interp(curve, limits, (_BOTTOM, _TOP)) for name, curve in level.columns.items()}
    points = {name: [f"{a:.1f},{b:.1f}" for a, b in zip(x, y[name], strict=True)] for name in y}
    first, last = level.mean[[0, -1]]
    return f"""
    <svg role="img" aria-label="{first:.0f} ppb in {years[0]:g}, {last:.0f} in {years[-1]:g}">
      <polygon points="{" ".join(points["lower90"] + points["upper90"][::-1])}"/>
      <polyline points="{" ".join(points["mean"])}"/>
      <text x="{_LEFT - 3}" y="{y["mean"][0] + 4:.0f}" text-anchor="end">{first:.0f}</text>
      <text x="{_RIGHT + 3}" y="{y["mean"][-1] + 4:.0f}">{last:.0f}</text>
      <text x="{_LEFT}" y="56">{years[0]:g}</text>
      <text x="{_RIGHT}" y="56" text-anchor="end">{years[-1]:g}</text>
    </svg>"""
