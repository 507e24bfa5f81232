"""The people above the threshold in the chosen area."""

from html import escape

from dashboard.content.areas import people_sentence
from dashboard.session.state import State
from dashboard.views.screen import EVERYTHING, Screen
from dashboard.views.text import Text, text
from dashboard.views.widgets import Action
from sstqr_core.posterior import OUTDOOR_AIR


def people_words(screen: Screen) -> Text:
    screen.prepare_areas()
    return text(screen, EVERYTHING, _html, trails=True)


def people_button(screen: Screen) -> Action:
    """It chooses the area that holds everyone on the map."""
    state, button = screen.state, Action()

    def draw() -> None:
        everyone = state.dataset.areas.everyone
        counted = "Everyone’s days" if state.season else "People"
        button.param.update(
            label=f"{counted} above {state.threshold:g} ppb",
            hint=f"Over the years: {everyone.name}" if everyone else "",
            visible=everyone is not None,
        )

    def choose(_: object) -> None:
        if everyone := state.dataset.areas.everyone:
            state.choose_area(everyone)

    screen.follow(("dataset", "threshold"), draw)
    button.on_request(choose)
    return button


def _html(state: State) -> str:
    if not state.area:
        return ""
    if state.season:  # The verdict has its people's days already.
        return f'<p class="small">{OUTDOOR_AIR}</p>'
    words = people_sentence(state) if state.is_place_ready else "Counting its people…"
    return f'<p data-sentence="people">{escape(words)}</p><p class="small">{OUTDOOR_AIR}</p>'
