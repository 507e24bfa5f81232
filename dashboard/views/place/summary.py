"""The verdict on the selected place, and its level, slope and chance in full."""

from html import escape

from dashboard.content import formats
from dashboard.content.markup import verdict_html
from dashboard.content.readings import reading_words
from dashboard.content.titles import reading_label
from dashboard.content.verdict import decline_words
from dashboard.session.state import State
from dashboard.views.place.design_values import design_values
from dashboard.views.screen import EVERYTHING, Screen
from dashboard.views.text import Text, text
from sstqr_core.geography import Spot
from sstqr_core.posterior import QUANTITIES, Bands, Quantity


def verdict(screen: Screen) -> Text:
    screen.prepare_areas()
    return text(screen, EVERYTHING, verdict_html, trails=True)


def numbers(screen: Screen) -> Text:
    screen.prepare_areas()
    return text(screen, EVERYTHING, _numbers_html, trails=True)


def _numbers_html(state: State) -> str:
    if not state.is_place_ready:
        return ""
    readings = "".join(_reading(state, kind) for kind in _quantities(state).values())
    return f"""
    <div class="box">
      <h3>{reading_words(state).name}
        <span class="small">{"· 90% credible" * state.dataset.posterior.has_bands}</span></h3>
      <dl class="readings">{readings}</dl>
      <p class="small" data-decline>{escape(decline_words(state))}</p>
    </div>
    {_area_around(state) if state.at_monitor else ""}{design_values(state)}"""


def _quantities(state: State) -> dict[str, Quantity]:
    return {name: kind.for_metric(state.dataset.metric) for name, kind in QUANTITIES.items()}


def _reading(state: State, kind: Quantity) -> str:
    bands = Bands.of(kind.draws(state.place, state.setting))
    mean, lower, upper = map(kind.number, (bands.mean, bands.lower90, bands.upper90))
    return f"""
    <div data-reading="{kind.name}" class="{"mapped" * (kind is state.kind)}">
      <dt>{reading_label(state, kind)}</dt>
      <dd><span class="value">{escape(mean)}</span>
        <span class="unit">{kind.reading_unit}{"/yr" * kind.is_rate}</span></dd>
      <dd class="range">{escape(f"{lower} to {upper}") * (not lower == upper == mean)}</dd>
    </div>"""


def _area_around(state: State) -> str:
    """The mapped quantity without the monitor's offset; for any other map, the first quantity."""
    quantities = _quantities(state)
    kind = quantities.get(state.view) or next(iter(quantities.values()))
    around = state.dataset.draws_at(Spot(state.spot.lon, state.spot.lat))
    bands = Bands.of(kind.draws(around, state.setting))
    value = formats.with_range(bands, kind.number, kind.reading_unit + " a year" * kind.is_rate)
    label = "Area around it" + ", as mapped" * (kind is state.kind)
    return f'<p class="small" data-area>{label}: {escape(value)}</p>'
