"""The selected place's name, and its level, slope and threshold quantile."""

from html import escape

import panel as pn

from dashboard.content import formats
from dashboard.content.areas import KIND_WORDS, cover_words
from dashboard.content.readings import reading_words
from dashboard.content.sentences import spot_sentence
from dashboard.content.titles import reading_label, window_label
from dashboard.session.state import State
from dashboard.views.place.design_values import design_values
from dashboard.views.screen import EVERYTHING, Screen
from dashboard.views.text import text
from sstqr_core.geography import Spot
from sstqr_core.posterior import QUANTITIES, Bands, Quantity


def summary(screen: Screen) -> pn.pane.HTML:
    screen.prepare_areas()
    return text(screen, EVERYTHING, _html, trails=True)


def _html(state: State) -> str:
    has_bands = state.dataset.posterior.has_bands
    name = f"""
    <div class="name">
      <h2>{escape(state.selection.name)}</h2> <p class="lead small">{escape(_lead(state))}</p>
    </div>"""
    if not state.is_place_ready:
        return f'{name}<p class="sentence" role="status">Averaging over its people…</p>'
    certainty = "A point estimate has no ranges or probabilities."
    if has_bands:
        slope = Bands.of(state.place.slope(state.tau, *state.window))
        decline = escape(formats.probability(slope.below_zero))
        certainty = f"Probability of a decline at this τ, {window_label(state)}: <b>{decline}</b>"
    return f"""{name}
    <p class="sentence" data-sentence="spot">{escape(spot_sentence(state))}</p>
    <div class="box">
      <h3>{reading_words(state).name}
        <span class="small">{"· 90% credible" * has_bands}</span></h3>
      <dl class="readings">{"".join(_reading(state, kind) for kind in QUANTITIES.values())}</dl>
      <p class="small" data-decline>{certainty}</p>
    </div>
    {_area_around(state) if state.at_monitor else ""}{design_values(state)}"""


def _lead(state: State) -> str:
    if state.area:
        covered = state.dataset.areas.draws(state.area).covered if state.is_place_ready else 1
        cover = cover_words(covered)
        kind = KIND_WORDS[state.area.kind][0].capitalize()
        return f"{kind} · {cover}" if cover else kind
    spot = state.spot
    monitor = f"Monitor {spot.site} · " if spot.site and spot.site not in spot.name else ""
    return monitor + spot.coordinates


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
    kind = QUANTITIES.get(state.view) or next(iter(QUANTITIES.values()))
    around = state.dataset.draws_at(Spot(state.spot.lon, state.spot.lat))
    bands = Bands.of(kind.draws(around, state.setting))
    value = formats.with_range(bands, kind.number, kind.reading_unit + " a year" * kind.is_rate)
    label = "Area around it" + ", as mapped" * (kind is state.kind)
    return f'<p class="small" data-area>{label}: {escape(value)}</p>'
