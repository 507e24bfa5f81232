"""Two pages on one town, point or monitor, in the page's own words and numbers."""

from functools import partial

import numpy as np
from matplotlib.figure import Figure

from dashboard.content.charts import CURVE, Chart, main_chart
from dashboard.content.verdict import verdict_of
from dashboard.data.listings import monitor_table
from dashboard.export.documents import briefing
from dashboard.export.documents.charts import draw_chart
from dashboard.export.documents.drawing import surroundings, to_bytes
from dashboard.session.state import State
from sstqr_core.posterior import NOT_LEGAL

_NEARBY_METRES = 50_000


def render(state: State) -> bytes:
    trend = briefing.on_the_trend(state).copy_with(region="", view="ozone")
    figure, y = briefing.opening_page(trend, state.spot.name, verdict_sentences(trend))
    return to_bytes([draw_overview(figure, y, trend, CURVE), _details(trend)], "pdf")


def verdict_sentences(state: State) -> list[str]:
    state.prepare_own_years()
    said, bad_year = verdict_of(state), verdict_of(state.copy_with(tau=0.9)).level
    others = " ".join(filter(None, [said.chance, said.own_year, bad_year]))
    return [". ".join(said.headlines) + ".", said.trend, others, said.meaning]


def draw_overview(figure: Figure, y: float, state: State, last_chart: Chart) -> Figure:
    """Two maps around the selection, its years, and one more chart."""
    charts = {
        chart.words(state).title: partial(draw_chart, chart=chart, state=state)
        for chart in (main_chart(state), last_chart)
    }
    around = state.copy_with(extent=surroundings(state))
    briefing.draw_panels(figure, y, around, ("ozone", "slope"), charts, rings_spot=True)
    return figure


def _details(state: State) -> Figure:
    monitors, tables = state.dataset.monitors, {}
    is_near = np.hypot(*(monitors.xy - state.position_of(state.spot)).T) <= _NEARBY_METRES
    if is_near.any():
        near = monitor_table(state.dataset, state.setting)[is_near]
        title = f"Monitors within {_NEARBY_METRES // 1000} km"
        tables[title] = near.assign(is_subject=near.id == state.spot.site)
    figure, y = briefing.new_page(state, "Nearby" if tables else "Notes")
    briefing.draw_tables(figure, y, tables, state, NOT_LEGAL)
    return figure
