"""The words around the map: its heading, cautions, notices and credits."""

from html import escape

import panel as pn

from dashboard.sentences import NOT_LEGAL, cautions_of, credits_of, map_sentence
from dashboard.state import State
from dashboard.views.base import WEATHER, in_background, text, trail

_MAPPED = (*WEATHER, "tau", "threshold", "region")


def heading(state: State) -> pn.pane.HTML:
    def html(state: State) -> str:
        return f"<h2>{escape(state.kind.title(state.dataset.maps, state))}</h2>"

    return text(state, _MAPPED, html, trail)


def sentence(state: State) -> pn.pane.HTML:
    """It can need a whole raster, so it is worked out off the event loop, after the map."""
    pane = text(state, (), _sentence)
    is_busy = False

    def setting() -> list[object]:
        return [getattr(state, name) for name in _MAPPED]

    shown = setting()

    def draw() -> None:
        nonlocal is_busy
        if is_busy or (wanted := setting()) == shown:
            return
        is_busy, frozen, result = True, state.changed(), []

        def then() -> None:
            nonlocal is_busy, shown
            is_busy, shown = False, wanted
            pane.object = result[0] if result else _sentence(frozen)
            draw()

        in_background(state, "", lambda: result.append(_sentence(frozen)), then)

    def blank() -> None:
        nonlocal shown
        # Words about another map must not stand under the new title.
        shown, pane.object = [], '<p class="sentence map"></p>'

    state.param.watch(lambda *_: blank(), ["dataset", "view"])
    trail(state, _MAPPED, draw)
    return pane


def _sentence(state: State) -> str:
    words = map_sentence(state)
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

    return text(state, ("notices", "working"), html)


def credit_line(state: State) -> pn.pane.HTML:
    def html(state: State) -> str:
        # The menu that names the metric is hidden while presenting.
        subject = f"{state.dataset.metric.label} · " * state.present
        return _paragraphs("small", [subject + credits_of(state)])

    return text(state, ("dataset", "present"), html)


def _paragraphs(style: str, sentences: list[str]) -> str:
    return "".join(f'<p class="{style}">{escape(sentence)}</p>' for sentence in sentences)
