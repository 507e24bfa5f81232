"""Assembles the page. Serve it with ``sstqr serve`` or ``panel serve dashboard/app.py``."""

from collections.abc import Callable
from functools import partial

import panel as pn

from dashboard.content.charts import CURVE, DAYS, PEOPLE, SLOPES, YEARS
from dashboard.data.catalogue import Catalogue
from dashboard.serving.logs import hush_harmless_reports
from dashboard.serving.script import serve_script
from dashboard.serving.shared import shared_addresses
from dashboard.session.links import state_from
from dashboard.views import captions, controls
from dashboard.views.address import address_bar, keeper
from dashboard.views.board import Board, Part
from dashboard.views.map.options import map_options
from dashboard.views.map.region_trend import region_trend
from dashboard.views.map.view import MapView
from dashboard.views.page import page_of
from dashboard.views.place.charts import chart_view
from dashboard.views.place.finder import finder
from dashboard.views.place.people import people_button, people_words
from dashboard.views.place.summary import numbers, verdict
from dashboard.views.presenter import presenter
from dashboard.views.screen import Screen
from dashboard.views.tables.view import tables
from dashboard.views.tabs import add_when_opened
from dashboard.views.work.diagnostics import Diagnostics
from dashboard.views.work.export_menu import ExportMenu
from dashboard.views.work.fit_panel import fit_panel

hush_harmless_reports()

_VIEWS: dict[str, Callable[[Screen], Part]] = {
    "map": MapView,
    "tabs": controls.tab_switch,
    "measure": controls.measure_menu,
    "period": controls.period_menu,
    "address": address_bar,
    "keeper": keeper,
    "export": ExportMenu,
    "presenter": presenter,
    "notice": captions.notices,
    "heading": captions.heading,
    "sentence": captions.sentence,
    "toolbar": controls.view_switch,
    "weather": controls.weather_switch,
    "region": controls.region_menu,
    "options": map_options,
    "legend": captions.legend,
    "average": region_trend,
    "everyone": people_button,
    "cautions": captions.cautions,
    "since": controls.since_slider,
    "year": controls.year_slider,
    "tau": controls.tau_slider,
    "threshold": controls.threshold_level,
    "finder": finder,
    "verdict": verdict,
    "people": people_words,
    "days-chart": partial(chart_view, chart=DAYS),
    "years-chart": partial(chart_view, chart=YEARS),
    "curve-chart": partial(chart_view, chart=CURVE),
    "people-chart": partial(chart_view, chart=PEOPLE),
    "slope-chart": partial(chart_view, chart=SLOPES, is_folded=True),
    "numbers": numbers,
    "credits": captions.credit_line,
}
"""Each goes to the slot of its name in ``page.html``."""


def build_page(catalogue: Catalogue) -> pn.Template:
    """One visitor's page."""
    arguments = pn.state.session_args or {}
    query = {name: values[-1].decode(errors="replace") for name, values in arguments.items()}
    screen = Screen(state_from(query, catalogue))
    board = Board(screen, {slot: view(screen) for slot, view in _VIEWS.items()})
    add_when_opened(board, screen, tables=tables, fit=fit_panel, diagnostics=Diagnostics)
    return page_of(board, screen.state, shared_addresses())


if __name__.startswith("bokeh_app"):
    serve_script(build_page)
