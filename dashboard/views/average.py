"""The whole region's average level and slope."""

from html import escape

import panel as pn

from dashboard import wording
from dashboard.state import State
from dashboard.views.base import WEATHER, text


def average(state: State) -> pn.pane.HTML:
    return text(state, (*WEATHER, "tau"), _html)


def _html(state: State) -> str:
    dataset, at = state.dataset, (state.year, state.tau, state.in_weather)
    level = wording.with_range(dataset.average("level", *at), wording.level, "ppb")
    slope = wording.with_range(dataset.average("slope", *at), wording.slope, "ppb a year")
    when = f"{state.year}’s weather" if state.in_weather else state.year
    return f"""
    <p class="small" data-average>{escape(dataset.posterior.region.label)}, average by area at
      this τ: {level} in {when}; trend {slope}. Ranges are 90% credible.</p>"""
