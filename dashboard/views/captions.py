"""The words around the map: its heading, cautions, notices and credits."""

from html import escape

import panel as pn

from dashboard.content.legend import legend_html
from dashboard.content.reasons import reason_words
from dashboard.content.sentences import cautions_of, credits_of, view_sentence
from dashboard.content.titles import comparison_title, map_title
from dashboard.session.access import is_logged_in
from dashboard.session.comparison import MAP_FIELDS, is_warm
from dashboard.session.state import State
from dashboard.views.screen import Screen
from dashboard.views.text import Text, text

_MAPPED = (*MAP_FIELDS, "region", "map_ready")
_NO_SENTENCE = '<p class="sentence map"></p>'


def heading(screen: Screen) -> Text:
    return text(screen, _MAPPED, lambda state: f"<h2>{escape(_title(state))}</h2>", trails=True)


def sentence(screen: Screen) -> Text:
    """It can need a whole raster, so it is worked out off the event loop, after the map."""
    state = screen.state
    shown = _setting(state) if is_warm(state) else []
    pane = text(screen, (), _sentence if shown else lambda _: _NO_SENTENCE)

    def forget(*_: object) -> None:
        """Words about another map must not stand under the new title."""
        nonlocal shown
        shown, pane.html = [], _NO_SENTENCE

    def show(then: State, html: str) -> None:
        nonlocal shown
        if (then.dataset, then.view) == (state.dataset, state.view):
            shown, pane.html = _setting(then), html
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
    words = view_sentence(state)
    return (
        f'<p class="sentence map"><span data-sentence="map">{escape(words)}</span> '
        f'<span class="lead">{state.kind.footnote}</span></p>'
    )


def legend(screen: Screen) -> Text:
    return text(screen, (*MAP_FIELDS, "map_ready", "area", "present"), legend_html)


def cautions(screen: Screen) -> Text:

    def html(state: State) -> str:
        sentences = cautions_of(state)
        return _paragraphs("caution", [" ".join(sentences)] if sentences else [])

    return text(screen, ("dataset", "year"), html)


def notices(screen: Screen) -> Text:

    def html(state: State) -> str:
        return _paragraphs(
            "notice", [*map(reason_words, state.notices), *filter(None, [screen.working])]
        )

    return text(screen, ("notices", "working"), html)


def credit_line(screen: Screen) -> Text:
    document = pn.state.curdoc

    def html(state: State) -> str:
        door = ' · <a href="logout">Log out</a>' * is_logged_in(document)
        # The menu that names the metric is hidden while presenting.
        subject = f"{state.dataset.metric.label} · " * state.present
        return f'<p class="small">{escape(subject + credits_of(state))}{door}</p>'

    return text(screen, ("dataset", "present", "connected"), html)


def _paragraphs(style: str, sentences: list[str]) -> str:
    return "".join(f'<p class="{style}">{escape(sentence)}</p>' for sentence in sentences)
