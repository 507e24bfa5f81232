"""The verdict as HTML, for the served page and the offline one. ``text.css`` lays it out."""

from html import escape

from dashboard.content.verdict import Headline, place_lead, verdict_of
from dashboard.session.state import State


def verdict_html(state: State) -> str:
    lead = "Simulated · " * state.dataset.posterior.simulated + place_lead(state)
    name = f"""
    <div class="name">
      <h2>{escape(state.selection.name)}</h2> <p class="lead small">{escape(lead)}</p>
    </div>"""
    if not state.is_place_ready:
        return f'{name}<p class="sentence">Averaging over its people…</p>'
    said = verdict_of(state)
    sentences = {"spot": said.trend, "chance": said.chance, "own": said.own_year}
    spans = (
        f'<span data-sentence="{key}">{escape(each)}</span>' for key, each in sentences.items()
    )
    return f"""{name}
    <dl class="verdict">{_headline(said.standing)}{_headline(said.direction)}</dl>
    <p class="sentence">{" ".join(spans)}</p>
    <p class="small meaning">{escape(said.meaning)}</p>"""


def _headline(headline: Headline) -> str:
    return (
        f'<div class="{headline.tone}">'
        f"<dt>{escape(headline.when)}</dt> <dd>{escape(headline.words)}</dd>"
        + f'<dd class="caveat">{escape(headline.caveat)}</dd>' * bool(headline.caveat)
        + "</div>"
    )
