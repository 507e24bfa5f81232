"""Assembles the page. Serve it with ``sstqr serve`` or ``panel serve dashboard/app.py``."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn

from dashboard.data.catalogue import Catalogue
from dashboard.frontend.theme import PAGE_CSS, PAGE_HTML, PAGE_JS
from dashboard.serving.logs import hush_harmless_reports
from dashboard.serving.script import serve_script
from dashboard.session.links import state_from
from dashboard.views import captions, controls
from dashboard.views.map.legend import legend
from dashboard.views.map.options import map_options
from dashboard.views.map.view import MapView
from dashboard.views.page import MapFirstPage
from dashboard.views.place.charts import fan_chart, quantile_curve, slope_curve
from dashboard.views.place.finder import finder
from dashboard.views.place.people import people_button, people_chart
from dashboard.views.place.summary import summary
from dashboard.views.presenter import presenter
from dashboard.views.region_trend import region_trend
from dashboard.views.screen import Screen
from dashboard.views.tables.view import tables
from dashboard.views.tabs import tab_contents
from dashboard.views.work.diagnostics import Diagnostics
from dashboard.views.work.export_menu import export_menu
from dashboard.views.work.fit_panel import fit_panel

hush_harmless_reports()


def build_page(catalogue: Catalogue) -> pn.Template:
    """One visitor's page. Each view goes to the slot of its name in ``page.html``."""
    arguments = pn.state.session_args or {}
    query = {name: values[-1].decode(errors="replace") for name, values in arguments.items()}
    state = state_from(query, catalogue)
    views: dict[str, Callable[[Screen], Any]] = {
        "map": MapView,
        "tabs": controls.tab_switch,
        "dataset": controls.dataset_menu,
        "address": controls.address_bar,
        "export": export_menu,
        "presenter": presenter,
        "notice": captions.notices,
        "heading": captions.heading,
        "sentence": captions.sentence,
        "toolbar": controls.view_switch,
        "weather": controls.weather_switch,
        "region": controls.region_menu,
        "map_options": map_options,
        "legend": legend,
        "region_trend": region_trend,
        "everyone": people_button,
        "cautions": captions.cautions,
        "since": controls.since_slider,
        "year": controls.year_slider,
        "tau": controls.tau_slider,
        "threshold": controls.threshold_level,
        "finder": finder,
        "summary": summary,
        "people": people_chart,
        "quantile_curve": quantile_curve,
        "fan_chart": fan_chart,
        "slope_curve": slope_curve,
        "tables": partial(tab_contents, sizing_mode="stretch_both", tables=tables),
        "sheets": partial(
            tab_contents, sizing_mode="stretch_width", fit=fit_panel, diagnostics=Diagnostics
        ),
        "credits": captions.credit_line,
    }
    page = MapFirstPage(PAGE_HTML, views, Screen(state))
    page.add_variable("page_css", PAGE_CSS)
    page.add_variable("page_js", PAGE_JS)
    page.add_variable("modes", controls.modes_of(state))
    return page


if __name__.startswith("bokeh_app"):
    serve_script(build_page)
