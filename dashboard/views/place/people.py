"""The people above the threshold over the years in the chosen area."""

from html import escape

import panel as pn

from dashboard.content.areas import people_sentence
from dashboard.figures.charts import PeopleFigure, show
from dashboard.session.state import State
from dashboard.views.screen import EVERYTHING, WEATHER, Screen
from dashboard.views.text import keys, text
from dashboard.views.widgets import Action
from sstqr_core.posterior import OUTDOOR_AIR, people_columns

_COUNTED = (*WEATHER, "threshold", "area", "area_ready")


def people_chart(screen: Screen) -> pn.Column:
    """It is built when an area is first chosen."""
    state = screen.state
    slot = pn.Column(sizing_mode="stretch_width", margin=0, visible=False)
    charts: list[PeopleFigure] = []

    def draw() -> None:
        slot.visible = state.area is not None
        if not slot.visible:
            return
        if not charts:
            charts.append(PeopleFigure())
            charts[0].plot.update(sizing_mode="stretch_width", height=125)
            plot = pn.pane.Bokeh(charts[0].plot, sizing_mode="stretch_width", margin=0)
            slot.objects = [text(screen, EVERYTHING, _caption, trails=True), plot]
        chart = charts[0]
        chart.set_posterior(state.dataset.posterior)
        chart.set_theme(state.theme)
        chart.cursor.location = state.year
        if state.is_place_ready and (place := state.people_place):
            show(chart.bands, people_columns(place, state.threshold, state.in_weather))
        else:
            chart.clear()

    screen.prepare_areas()
    screen.trail((*_COUNTED, "theme"), draw)
    return slot


def people_button(screen: Screen) -> Action:
    """It chooses the area that holds everyone on the map."""
    state, button = screen.state, Action()

    def draw() -> None:
        everyone = state.dataset.areas.everyone
        button.param.update(
            label=f"People above {state.threshold:g} ppb",
            hint=f"Over the years: {everyone.name}" if everyone else "",
            visible=everyone is not None,
        )

    def choose(_: object) -> None:
        if everyone := state.dataset.areas.everyone:
            state.choose_area(everyone)

    screen.follow(("dataset", "threshold"), draw)
    button.on_request(choose)
    return button


def _caption(state: State) -> str:
    if not state.area:
        return ""
    words = people_sentence(state) if state.is_place_ready else "Counting its people…"
    reading = "each year’s weather" if state.in_weather else "on the trend"
    legend = {"line": f"2020’s people, {reading}"}
    if state.dataset.posterior.has_bands:
        legend["credible"] = "50% and 90% credible"
    return f"""
    <h3>People above {state.threshold:g} ppb</h3>
    <p data-sentence="people">{escape(words)}</p>
    <p class="small">{OUTDOOR_AIR}</p>
    {keys(**legend)}"""
