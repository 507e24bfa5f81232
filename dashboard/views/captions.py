"""The words around the map: its heading, cautions, notices and credits."""

from html import escape

import panel as pn

from dashboard.sentences import cautions_of, credits_of
from dashboard.state import State
from dashboard.views.base import EVERYTHING, text


def heading(state: State) -> pn.pane.HTML:
    def html(state: State) -> str:
        maps = state.dataset.maps
        return (
            f"<h2>{escape(state.kind.title(maps, state))}</h2>"
            f'<p class="lead explanation">{escape(state.kind.explanation(maps, state))}</p>'
        )

    return text(state, EVERYTHING, html)


def cautions(state: State) -> pn.pane.HTML:
    def html(state: State) -> str:
        sentences = cautions_of(state)
        return _paragraphs("caution", [" ".join(sentences)] if sentences else [])

    return text(state, ("dataset", "year"), html)


def notices(state: State) -> pn.pane.HTML:
    def html(state: State) -> str:
        return _paragraphs("notice", [*state.notices, *filter(None, [state.working])])

    return text(state, ("notices", "working"), html)


def credit_line(state: State) -> pn.pane.HTML:
    def html(state: State) -> str:
        return _paragraphs("small", [credits_of(state)])

    return text(state, ("dataset",), html)


def _paragraphs(style: str, sentences: list[str]) -> str:
    return "".join(f'<p class="{style}">{escape(sentence)}</p>' for sentence in sentences)
