"""The selected place's charts."""

import param

from dashboard.content.charts import Chart
from dashboard.figures.charts import chart_content, pinned_lines
from dashboard.figures.parcels import parcel_key
from dashboard.views.board import Part
from dashboard.views.screen import EVERYTHING, Screen


class ChartView(Part):
    script, styles, editable = "chart", ("page/text.css", "widgets/chart.css"), ("is_shown",)

    figure = param.String(doc="The key of its parcel.")
    content = param.Dict(doc="See ``figures.charts.chart_content``.")
    cursor = param.Number()
    pins = param.List(doc="The line of each pinned place.")
    visible = param.Boolean()
    is_shown = param.Boolean(doc="Nothing is worked out for a chart that has never had room.")


def chart_view(screen: Screen, chart: Chart, *, is_folded: bool = False) -> ChartView:
    state = screen.state
    view = ChartView(figure=parcel_key(None, chart.name), is_shown=not is_folded)
    drawn: list[object] = []

    def draw() -> None:
        view.visible = chart.applies_to(state)
        if not (view.is_shown and view.visible):
            return
        view.cursor = getattr(state, chart.x)
        # The slider along a chart moves only its cursor.
        names = [name for name in (*EVERYTHING, "pins") if name in state.param and name != chart.x]
        wanted = [*(getattr(state, name) for name in names), state.in_weather]
        wanted += [state.is_place_ready, state.lacks_own_years]
        if wanted != drawn:
            drawn[:] = wanted
            view.param.update(content=chart_content(chart, state), pins=pinned_lines(chart, state))

    screen.prepare_areas()
    screen.trail((*EVERYTHING, "pins"), draw)
    view.param.watch(lambda _: draw(), "is_shown")
    return view
