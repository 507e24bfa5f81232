"""Assembles the page. Serve it with ``sstqr serve`` or ``panel serve dashboard/app.py``."""

import panel as pn

from dashboard.catalogue import Catalogue, shipped_catalogue
from dashboard.links import state_from
from dashboard.theme import PAGE_CSS, PAGE_HTML
from dashboard.views import captions, controls
from dashboard.views.average import average
from dashboard.views.design_values import design_values
from dashboard.views.fan_chart import fan_chart
from dashboard.views.legend import legend
from dashboard.views.map import MapView
from dashboard.views.quantile_curve import quantile_curve
from dashboard.views.slope_curve import slope_curve
from dashboard.views.summary import summary

TITLE = "SSTQR: ozone levels and trends"


def build_page(catalogue: Catalogue) -> pn.Template:
    """One visitor's page. Each view goes to the slot of its name in ``theme/page.html``."""
    arguments = pn.state.session_args or {}
    query = {name: values[-1].decode(errors="replace") for name, values in arguments.items()}
    state = state_from(query, catalogue)
    views = {
        "dataset": controls.dataset_menu,
        "heading": captions.heading,
        "toolbar": controls.view_switch,
        "weather": controls.weather_switch,
        "cautions": captions.cautions,
        "map": MapView,
        "notice": captions.notices,
        "legend": legend,
        "average": average,
        "year": controls.year_slider,
        "tau": controls.tau_slider,
        "threshold": controls.threshold_level,
        "summary": summary,
        "design_values": design_values,
        "quantile_curve": quantile_curve,
        "fan_chart": fan_chart,
        "slope_curve": slope_curve,
        "credits": captions.credit_line,
        "address": controls.address_bar,
    }
    page = pn.Template(PAGE_HTML, items={slot: view(state) for slot, view in views.items()})
    page.add_variable("page_css", PAGE_CSS)
    return page


if __name__.startswith("bokeh_app"):
    build_page(shipped_catalogue()).servable(title=TITLE)
