"""The selected spot's name, and its value on each of the three maps."""

from collections.abc import Callable
from html import escape

import panel as pn
import xarray as xr

from dashboard.bands import credible_bands
from dashboard.state import State
from dashboard.views.base import EVERYTHING, text


def summary(state: State) -> pn.pane.HTML:
    return text(state, EVERYTHING, _html)


def _html(state: State) -> str:
    spot, posterior = state.spot, state.dataset.posterior
    here = {"lon": spot.lon, "lat": spot.lat}

    def reading(
        view: str, label: str, unit: str, draws: xr.DataArray, show: Callable[[float], str]
    ) -> str:
        bands = credible_bands(draws)
        mean, lower, upper = (
            escape(show(float(bands[name])).replace("-", "−"))
            for name in ("mean", "lower90", "upper90")
        )
        return f"""
        <div data-reading="{view}" class="{"mapped" if view == state.view else ""}">
          <dt>{label}</dt>
          <dd><span class="value">{mean}</span> <span class="unit">{unit}</span></dd>
          <dd class="range">{lower} to {upper}</dd>
        </div>"""

    ozone = posterior.quantile(**here, year=state.year, tau=state.tau)
    slope = posterior.slope(**here, tau=state.tau)
    under = posterior.threshold_quantile(**here, year=state.year, threshold=state.threshold)
    monitor = f"Monitor {spot.site} · " if spot.site and spot.site not in spot.name else ""
    return f"""
    <h2>{escape(spot.name)}</h2>
    <p class="lead">{escape(monitor)}{spot.coordinates}</p>
    <dl class="readings">
      {reading("ozone", f"Ozone in {state.year}", "ppb", ozone, "{:.1f}".format)}
      {reading("slope", "Slope per year", "ppb", slope, "{:+.2f}".format)}
      {reading("threshold", f"τ at {state.threshold:g} ppb", "", under, _probability)}
    </dl>
    <p class="small">The trend in this area, with 90% credible ranges.</p>"""


def _probability(value: float) -> str:
    """Never rounded to a certainty."""
    if value < 0.005:
        return "<0.01"
    return ">0.99" if value >= 0.995 else f"{value:.2f}"
