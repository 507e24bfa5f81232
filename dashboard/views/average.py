"""The whole region's average level and slope."""

from html import escape

import panel as pn

from dashboard import wording
from dashboard.bands import credible_bands
from dashboard.sentences import area_draws
from dashboard.state import State
from dashboard.views.base import WEATHER, text


def average(state: State) -> pn.pane.HTML:
    return text(state, (*WEATHER, "tau", "region"), _html)


def _html(state: State) -> str:
    dataset, draws = state.dataset, area_draws(state)
    level = wording.with_range(credible_bands(draws["level"]), wording.level, "ppb")
    slope = wording.with_range(credible_bands(draws["slope"]), wording.slope, "ppb a year")
    when = f"{state.year}’s weather" if state.in_weather else state.year
    return f"""
    <p class="small" data-average>{escape(dataset.region(state.region).label)}, average by area at
      this τ: {level} in {when}; trend {slope}. Ranges are 90% credible.</p>"""
