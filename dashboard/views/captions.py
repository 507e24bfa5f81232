"""The words around the map: its heading, cautions, notices and credits."""

from html import escape

import panel as pn

from dashboard.content.reasons import reason_words
from dashboard.content.sentences import cautions_of, credits_of, map_sentence
from dashboard.content.titles import comparison_title, map_title
from dashboard.session.access import is_logged_in
from dashboard.session.comparison import MAP_FIELDS, is_comparing, is_warm
from dashboard.session.state import State
from dashboard.views.screen import Screen
from dashboard.views.text import text

_MAPPED = (*MAP_FIELDS, "region", "map_ready")
_NO_SENTENCE = '<p class="sentence map"></p>'


def heading(screen: Screen) -> pn.pane.HTML:
    return text(screen, _MAPPED, lambda state: f"<h2>{escape(_title(state))}</h2>", trails=True)


def sentence(screen: Screen) -> pn.pane.HTML:
    """It can need a whole raster, so it is worked out off the event loop, after the map."""
    state = screen.state
    shown = _setting(state) if is_warm(state) else []
    pane = text(screen, (), _sentence if shown else lambda _: _NO_SENTENCE)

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

    start = screen.one_at_a_time("", _sentence, show)
    state.param.watch(forget, ["dataset", "view"])
    screen.trail(_MAPPED, draw)
    return pane


def _setting(state: State) -> list[object]:
    return [getattr(state, name) for name in (*MAP_FIELDS, "region")]


def _title(state: State) -> str:
    return comparison_title(state) if state.compare and is_warm(state) else map_title(state)


def _sentence(state: State) -> str:
    words = "First map: " * is_comparing(state) + map_sentence(state)
    return (
        f'<p class="sentence map"><span data-sentence="map">{escape(words)}</span> '
        f'<span class="lead">{state.kind.footnote}</span></p>'
    )


def cautions(screen: Screen) -> pn.pane.HTML:

    def html(state: State) -> str:
        sentences = cautions_of(state)
        return _paragraphs("caution", [" ".join(sentences)] if sentences else [])

    return text(screen, ("dataset", "year"), html)


def notices(screen: Screen) -> pn.pane.HTML:

    def html(state: State) -> str:
        return _paragraphs(
            "notice", [*map(reason_words, state.notices), *filter(None, [screen.working])]
        )

    pane = text(screen, ("notices", "working"), html)
    pane.styles = {"pointer-events": "none"}  # They lie over the map, which must stay clickable.
    return pane


def credit_line(screen: Screen) -> pn.pane.HTML:
    door = ' · <a href="logout">Log out</a>' * is_logged_in(pn.state.curdoc)

    def html(state: State) -> str:
        # The menu that names the metric is hidden while presenting.
        subject = f"{state.dataset.metric.label} · " * state.present
        return f'<p class="small">{escape(subject + credits_of(state))}{door}</p>'

    return text(screen, ("dataset", "present"), html)


def _paragraphs(style: str, sentences: list[str]) -> str:
    return "".join(f'<p class="{style}">{escape(sentence)}</p>' for sentence in sentences)
