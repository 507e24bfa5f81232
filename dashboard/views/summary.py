"""The selected spot's name, and its level, slope and threshold quantile."""

from html import escape
from typing import Any

import panel as pn
import xarray as xr

from dashboard import wording
from dashboard.bands import credible_bands
from dashboard.state import State
from dashboard.views.base import EVERYTHING, text

_FORMATS = {
    "ozone": (wording.level, "ppb"),
    "slope": (wording.slope, "ppb"),
    "threshold": (wording.probability, ""),
}


def summary(state: State) -> pn.pane.HTML:
    return text(state, EVERYTHING, _html)


def _html(state: State) -> str:
    spot = state.spot
    decline = state.dataset.posterior.decline_probability(**state.where, tau=state.tau)
    monitor = f"Monitor {spot.site} · " if spot.site and spot.site not in spot.name else ""
    return f"""
    <h2>{escape(spot.name)}</h2>
    <p class="lead">{escape(monitor)}{spot.coordinates}</p>
    <div class="box">
      <h3>{wording.reading_of(state).name} <span class="small">· 90% credible</span></h3>
      <dl class="readings">
        {_reading(state, "ozone", f"Ozone in {state.year}")}
        {_reading(state, "slope", "Trend per year" if state.in_weather else "Slope per year")}
        {_reading(state, "threshold", f"τ at {state.threshold:g} ppb")}
      </dl>
      <p class="small" data-decline>Probability that the trend at this τ is a decline:
        <b>{wording.probability(float(decline))}</b></p>
    </div>
    {_area_around(state) if state.at_monitor else ""}"""


def _draws(state: State, view: str, where: dict[str, Any]) -> xr.DataArray:
    posterior = state.dataset.posterior
    if view == "slope":
        return posterior.slope(**where, tau=state.tau)
    given = {**where, "year": state.year, "weather": state.in_weather}
    if view == "ozone":
        return posterior.quantile(**given, tau=state.tau)
    return posterior.threshold_quantile(**given, threshold=state.threshold)


def _reading(state: State, view: str, label: str) -> str:
    show, unit = _FORMATS[view]
    bands = credible_bands(_draws(state, view, state.where))
    mean, lower, upper = (show(float(bands[edge])) for edge in ("mean", "lower90", "upper90"))
    return f"""
    <div data-reading="{view}" class="{"mapped" if view == state.view else ""}">
      <dt>{label}</dt>
      <dd><span class="value">{mean}</span> <span class="unit">{unit}</span></dd>
      <dd class="range">{lower} to {upper}</dd>
    </div>"""


def _area_around(state: State) -> str:
    draws = _draws(state, state.view, {"lon": state.spot.lon, "lat": state.spot.lat})
    show, unit = _FORMATS[state.view]
    unit += " a year" if state.view == "slope" else ""
    value = wording.with_range(credible_bands(draws), show, unit)
    return f'<p class="small" data-area>Area around it, as mapped: {value}</p>'
