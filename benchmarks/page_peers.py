"""Serves the two pages that page_speed.py compares with, with the dashboard's styles and map size.

``/bare`` is one image. ``/dynamic`` is a DynamicMap of the raster alone, under fixed borders and
places, with Panel's own slider.
"""

import argparse
from typing import Any

import holoviews as hv
import panel as pn
from bokeh.plotting import figure

from dashboard.data.catalogue import open_catalogue
from dashboard.data.dataset import Dataset
from dashboard.frontend.theme import PAGE_CSS
from sstqr_core.plots import palette_of
from sstqr_core.posterior import MAP_KINDS

OZONE = MAP_KINDS["ozone"]
_HTML = """{% extends base %}
{% block postamble %}<style>{{ page_css }} .peer > * { height: 100%; }</style>{% endblock %}
{% block contents %}
<div class="peer" style="width: 890px; height: 480px">{{ embed(roots.map) }}</div>
{% for root in docs[0].roots if root.name == "year" %}{{ embed(root) }}{% endfor %}
{% endblock %}"""


def bare_image(dataset: Dataset) -> dict[str, Any]:
    plot = figure(name="map figure", sizing_mode="stretch_both", toolbar_location=None)
    raster = dataset.maps.ozone(dataset.year_range[1], 0.5)
    plot.image([raster], x=0, y=0, dw=1, dh=1, palette=palette_of(dataset.scale(OZONE)))
    return {"map": pn.pane.Bokeh(plot, sizing_mode="stretch_both")}


def dynamic_map(dataset: Dataset) -> dict[str, Any]:
    hv.extension("bokeh", logo=False)
    hv.renderer("bokeh").webgl = False  # The canvas is several times faster where there is no GPU.
    maps, basemap, scale = dataset.maps, dataset.basemap, dataset.scale(OZONE)
    first, last = dataset.year_range
    slider = pn.widgets.IntSlider(start=first, end=last, value=last, tags=["year"])

    def image(year: int) -> hv.Image:
        return hv.Image(maps.ozone(year, 0.5)[::-1], bounds=maps.grid.bounds)

    def name(plot: Any, _: object) -> None:
        plot.state.name = "map figure"

    raster = hv.DynamicMap(pn.bind(image, slider))
    raster.opts(cmap=palette_of(scale), clim=(scale.low, scale.high), responsive=True)
    borders = hv.Path([line for line in basemap.lines.values() if len(line)])
    overlay = raster * borders.opts(color="black", line_width=0.7) * hv.Points(basemap.places.xy)
    overlay.opts(hooks=[name], xaxis=None, yaxis=None, toolbar=None, responsive=True)
    return {"map": pn.pane.HoloViews(overlay, sizing_mode="stretch_both"), "year": slider}


def in_template(items: dict[str, Any]) -> pn.Template:
    page = pn.Template(_HTML, items=items)
    page.add_variable("page_css", PAGE_CSS)
    return page


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, required=True)
    port, shown = parser.parse_args().port, next(iter(open_catalogue().values()))
    pages: dict[str, Any] = {
        "bare": lambda: in_template(bare_image(shown)),
        "dynamic": lambda: in_template(dynamic_map(shown)),
    }
    pn.serve(pages, port, "127.0.0.1", websocket_origin=f"localhost:{port}", show=False)
