"""The words around the map: its heading, cautions, notices and credits."""

from html import escape

import panel as pn

from dashboard.access import is_logged_in
from dashboard.scales import NOT_LEGAL
from dashboard.sentences import cautions_of, credits_of, map_sentence
from dashboard.state import State
from dashboard.views.map.sheets import SHEET_FIELDS, is_comparing, is_warm, sheets_of
from dashboard.views.text import text
from dashboard.views.updates import one_at_a_time, trail

# The map does the slow work, whose end shows as a change of `working`.
_MAPPED = (*SHEET_FIELDS, "region", "working")
_SUBJECTS = {"ozone": "Ozone", "slope": "Change per year", "uncertainty": "Uncertainty"}
_NO_SENTENCE = '<p class="sentence map"></p>'


def heading(state: State) -> pn.pane.HTML:
    return text(state, _MAPPED, lambda state: f"<h2>{escape(_title(state))}</h2>", trail)


def sentence(state: State) -> pn.pane.HTML:
    """It can need a whole raster, so it is worked out off the event loop, after the map."""
    shown = _setting(state) if is_warm(state) else []
    pane = text(state, (), _sentence if shown else lambda _: _NO_SENTENCE)

    def forget(*_: object) -> None:
        """Words about another map must not stand under the new title."""
        nonlocal shown
        shown, pane.object = [], _NO_SENTENCE

    def show(then: State, html: str) -> None:
        nonlocal shown
        if (then.dataset, then.view) == (state.dataset, state.view):
            shown, pane.object = _setting(then), html
        draw()

    def draw() -> None:
        if _setting(state) != shown and is_warm(state):
            start()

    start = one_at_a_time(state, "", _sentence, show)
    state.param.watch(forget, ["dataset", "view"])
    trail(state, _MAPPED, draw)
    return pane


def _setting(state: State) -> list[object]:
    return [getattr(state, name) for name in _MAPPED if name != "working"]


def _title(state: State) -> str:
    if not (state.compare and is_warm(state) and is_comparing(state)):
        return state.kind.title(state.dataset.maps, state)
    subject = _SUBJECTS.get(state.view, f"Chance of staying under {state.threshold:g} ppb")
    shared = {"year": f" in {state.year}", "tau": f" at τ = {state.tau:.2f}"}
    subject += "".join(
        shared[name] for name in state.kind.uses if name in {*shared} - {state.compare}
    )
    subject += ", with the weather" * state.in_weather
    if state.compare == "dataset":
        return f"{subject}: {'the difference of ' * state.difference}two posteriors"
    return f"{subject}: {' beside '.join(sheet.label for sheet in sheets_of(state))}"


def _sentence(state: State) -> str:
    words = "First map: " * is_comparing(state) + map_sentence(state)
    rider = f"Higher is better. {NOT_LEGAL}" if state.view == "threshold" else ""
    return (
        f'<p class="sentence map"><span data-sentence="map">{escape(words)}</span> '
        f'<span class="lead">{rider}</span></p>'
    )


def cautions(state: State) -> pn.pane.HTML:
    def html(state: State) -> str:
        sentences = cautions_of(state)
        return _paragraphs("caution", [" ".join(sentences)] if sentences else [])

    return text(state, ("dataset", "year"), html)


def notices(state: State) -> pn.pane.HTML:
    def html(state: State) -> str:
        return _paragraphs("notice", [*state.notices, *filter(None, [state.working])])

    pane = text(state, ("notices", "working"), html)
    pane.styles = {"pointer-events": "none"}  # They lie over the map, which must stay clickable.
    return pane


def credit_line(state: State) -> pn.pane.HTML:
    door = ' · <a href="logout">Log out</a>' * is_logged_in(pn.state.curdoc)

    def html(state: State) -> str:
        # The menu that names the metric is hidden while presenting.
        subject = f"{state.dataset.metric.label} · " * state.present
        return f'<p class="small">{escape(subject + credits_of(state))}{door}</p>'

    return text(state, ("dataset", "present"), html)


def _paragraphs(style: str, sentences: list[str]) -> str:
    return "".join(f'<p class="{style}">{escape(sentence)}</p>' for sentence in sentences)
