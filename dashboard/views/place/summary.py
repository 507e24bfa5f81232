"""The selected spot's name, and its level, slope and threshold quantile."""

from html import escape

import panel as pn

from dashboard import wording
from dashboard.bands import credible_bands
from dashboard.curves import Bands, at_tau, where_is
from dashboard.sentences import spot_sentence
from dashboard.spots import Spot
from dashboard.state import State
from dashboard.views.place.design_values import design_values
from dashboard.views.text import text
from dashboard.views.updates import EVERYTHING, trail

_FORMATS = {
    "ozone": (wording.level, "ppb"),
    "slope": (wording.slope, "ppb"),
    "threshold": (wording.probability, ""),
}


def summary(state: State) -> pn.pane.HTML:
    return text(state, EVERYTHING, _html, trail)


def _html(state: State) -> str:
    spot, has_bands = state.spot, state.dataset.posterior.has_bands
    monitor = f"Monitor {spot.site} · " if spot.site and spot.site not in spot.name else ""
    doubt = "A point estimate has no ranges or probabilities."
    if has_bands:
        decline = escape(wording.probability(float(_bands(state, "slope", spot)["decline"])))
        doubt = f"Probability that the trend at this τ is a decline: <b>{decline}</b>"
    return f"""
    <div class="name">
      <h2>{escape(spot.name)}</h2> <p class="lead small">{escape(monitor)}{spot.coordinates}</p>
    </div>
    <p class="sentence" data-sentence="spot">{escape(spot_sentence(state))}</p>
    <div class="box">
      <h3>{wording.reading_of(state).name}
        <span class="small">{"· 90% credible" * has_bands}</span></h3>
      <dl class="readings">
        {_reading(state, "ozone", f"Ozone in {state.year}")}
        {_reading(state, "slope", "Trend per year" if state.in_weather else "Slope per year")}
        {_reading(state, "threshold", f"Chance ≤ {state.threshold:g} ppb")}
      </dl>
      <p class="small" data-decline>{doubt}</p>
    </div>
    {_area_around(state) if state.at_monitor else ""}{design_values(state)}"""


def _bands(state: State, view: str, spot: Spot) -> Bands:
    dataset, year, weather = state.dataset, state.year, state.in_weather
    if view == "slope":
        return at_tau(state.curves.slope(dataset, spot), state.tau)
    if view == "ozone":
        return at_tau(state.curves.level(dataset, spot, year, weather), state.tau)
    at = {**where_is(dataset, spot), "year": year, "weather": weather}
    return credible_bands(dataset.posterior.threshold_quantile(**at, threshold=state.threshold))


def _reading(state: State, view: str, label: str) -> str:
    show, unit = _FORMATS[view]
    bands = _bands(state, view, state.spot)
    mean, lower, upper = (show(float(bands[edge])) for edge in ("mean", "lower90", "upper90"))
    has_range = state.dataset.posterior.has_bands and not lower == upper == mean
    return f"""
    <div data-reading="{view}" class="{"mapped" if view == state.view else ""}">
      <dt>{label}</dt>
      <dd><span class="value">{escape(mean)}</span> <span class="unit">{unit}</span></dd>
      <dd class="range">{escape(f"{lower} to {upper}") * has_range}</dd>
    </div>"""


def _area_around(state: State) -> str:
    view = state.view if state.view in _FORMATS else "ozone"
    show, unit = _FORMATS[view]
    bands = _bands(state, view, Spot(state.spot.lon, state.spot.lat))
    value = wording.with_range(state, bands, show, unit + " a year" * (view == "slope"))
    label = "Area around it, as mapped" if view == state.view else "Area around it"
    return f'<p class="small" data-area>{label}: {escape(value)}</p>'
