"""The people above the threshold over the years, in the chosen area or on the whole map."""

from html import escape

import panel as pn

from dashboard.content.areas import people_sentence
from dashboard.figures.charts import PeopleFigure, show
from dashboard.session.state import State
from dashboard.views.screen import EVERYTHING, WEATHER, Screen
from dashboard.views.text import keys, text
from sstqr_core.posterior import OUTDOOR_AIR, people_columns

_COUNTED = (*WEATHER, "threshold", "area", "by", "area_ready")


def people_chart(screen: Screen) -> pn.Column:
    """Empty until an area, or a map by area, is chosen: counting is slow."""
    state = screen.state
    slot = pn.Column(sizing_mode="stretch_width", margin=0, visible=False)
    charts: list[PeopleFigure] = []

    def draw() -> None:
        slot.visible = _is_wanted(state)
        if not slot.visible:
            return
        if not charts:
            charts.append(PeopleFigure())
            plot = pn.pane.Bokeh(charts[0].plot, sizing_mode="stretch_width", height=130, margin=0)
            slot.objects = [text(screen, (*EVERYTHING, "by"), _caption, trails=True), plot]
        chart = charts[0]
        chart.set_posterior(state.dataset.posterior)
        chart.set_theme(state.theme)
        chart.cursor.location = state.year
        if state.is_area_ready and (place := state.people_place):
            show(chart.bands, people_columns(place, state.threshold, state.in_weather))
        else:
            chart.clear()

    screen.prepare_areas()
    screen.trail((*_COUNTED, "theme"), draw)
    return slot


def _is_wanted(state: State) -> bool:
    return bool(state.area or state.by)


def _caption(state: State) -> str:
    area = state.people_area
    if not (area and _is_wanted(state)):
        return ""
    words = people_sentence(state) if state.is_area_ready else "Counting its people…"
    legend = {"line": "In each year’s weather" if state.in_weather else "On the trend"}
    if state.dataset.posterior.has_bands:
        legend["credible"] = "50% and 90% credible"
    return f"""
    <h3>People above {state.threshold:g} ppb: {escape(area.name)}</h3>
    <p data-sentence="people">{escape(words)}</p>
    <p class="small">{OUTDOOR_AIR} The people are those of 2020 in every year.</p>
    {keys(**legend)}"""
