"""The paper's figures, redrawn into one PDF."""

import io
import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from sstqr_core.geography import Region, borders, find_region, outline_in, regions_within
from sstqr_core.metrics import METRICS
from sstqr_core.studies.paper.analysis import MAP_YEARS, SLOPE_LEVELS, Analysis
from sstqr_core.studies.paper.findings import Analyses
from sstqr_core.studies.paper.sources import Case

_PAGE = (11.7, 6.5)
_LINES_A_PAGE = 36
# The paper's figure number, and the kind of map in its panels.
FIGURES: list[tuple[str, Case, str]] = [
    ("2", ("conus", "1h-mean"), "ozone"),
    ("3", ("conus", "1h-mean"), "slope"),
    ("4", ("conus", "8h-mean"), "ozone"),
    ("5", ("conus", "8h-mean"), "slope"),
    ("6", ("conus", "8h-4th"), "threshold"),
    ("8a-c", ("california", "1h-mean"), "ozone"),
    ("8d-f", ("california", "1h-mean"), "slope"),
    ("9a-c", ("california", "8h-mean"), "ozone"),
    ("9d-f", ("california", "8h-mean"), "slope"),
    ("10a-c", ("california", "8h-4th"), "threshold"),
    ("10d-f", ("california", "1h-4th"), "threshold"),
]
_REGION_FIGURES = {"conus": ("1", "Climate region"), "california": ("7", "California region")}


def lacking_figures(analyses: Analyses) -> list[str]:
    lines = []
    for number, case, kind in FIGURES:
        analysis = analyses.get(case, "No data of this metric cover the region in 2006-2015.")
        if isinstance(analysis, str):
            lines.append(f"{_title(number, case, kind)}. {analysis}")
        elif absent := [f"{at:g}" for at in _panels(kind) if (kind, at) not in analysis.maps]:
            covered = f"The data cover {analysis.years[0]}-{analysis.years[-1]}."
            lines.append(f"{_title(number, case, kind)}, for {' and '.join(absent)}. {covered}")
    return lines


def report_pdf(analyses: Analyses, verdicts: pd.DataFrame, model: str) -> bytes:
    lacking = [f"Not drawn: {line}" for line in lacking_figures(analyses)] or [
        "Every figure is drawn."
    ]
    report = io.BytesIO()
    with PdfPages(report) as pages:
        title = f"The figures of Das & Ghosal, redrawn with the {model} model"
        figures = list(
            _text_pages(title, [part for line in lacking for part in textwrap.wrap(line, 165)])
        )
        for name, (number, kind) in _REGION_FIGURES.items():
            figures.append(_region_figure(find_region(name), number, kind))
            for number, case, kind in FIGURES:
                if case[0] == name and isinstance(analysis := analyses.get(case), Analysis):
                    figures.append(_map_figure(number, case, kind, analysis))
        table = verdicts.round(2).to_string(index=False, na_rep="").splitlines()
        figures += _text_pages("Findings: ppb a year, or a difference in τ, with 90% bands", table)
        for figure in figures:
            pages.savefig(figure, dpi=150)
    return report.getvalue()


def _panels(kind: str) -> tuple[float, ...]:
    return SLOPE_LEVELS if kind == "slope" else MAP_YEARS


def _title(number: str, case: Case, kind: str) -> str:
    metric = METRICS[case[1]]
    what = {"ozone": "median of", "slope": "slope of"}.get(
        kind, f"quantile at {metric.threshold:g} ppb of"
    )
    return f"Figure {number}: {find_region(case[0]).label}, {what} the {metric.label}"


def _text_pages(title: str, lines: list[str]) -> Iterator[Figure]:
    for start in range(0, len(lines), _LINES_A_PAGE):
        figure = Figure(_PAGE)
        figure.suptitle(title)
        text = "\n".join(lines[start : start + _LINES_A_PAGE])
        figure.text(0.03, 0.9, text, va="top", family="monospace", size=7.5, parse_math=False)
        yield figure


def _outlined(axes: Axes, region: Region) -> None:
    for name, lines in borders(region).items():
        paths = [np.array(line.coords) for line in shapely.get_parts(lines)]
        axes.add_collection(
            LineCollection(paths, colors="0.2", linewidths=0.4 if name == "major" else 0.15)
        )
    axes.autoscale()
    axes.set_aspect(1)
    axes.set_axis_off()


def _region_figure(whole: Region, number: str, kind: str) -> Figure:
    figure = Figure(_PAGE, layout="constrained")
    source = "NOAA's" if whole.name == "conus" else "our approximation by county"
    figure.suptitle(f"Figure {number}: {whole.label}, by region ({source})")
    axes = figure.subplots()
    for index, region in enumerate(regions_within(whole)[kind]):
        for part, polygon in enumerate(shapely.get_parts(outline_in(region, whole.projection))):
            label = None if part else region.label
            axes.fill(*polygon.exterior.xy, color=colormaps["Set3"](index), label=label)
    _outlined(axes, whole)
    figure.legend(loc="outside right center", frameon=False)
    return figure


def _map_figure(number: str, case: Case, kind: str, analysis: Analysis) -> Figure:
    figure = Figure(_PAGE, layout="constrained")
    figure.suptitle(_title(number, case, kind))
    rasters = {at: raster for (each, at), raster in analysis.maps.items() if each == kind}
    values = np.array(list(rasters.values()) or [np.zeros(1)])
    look: dict[str, Any] = {"cmap": "BuPu_r", "vmin": 0, "vmax": 1}
    unit = "Chance of being at or below the threshold; higher is better"
    if kind == "ozone":
        look, unit = {"cmap": "YlOrRd", "vmin": np.nanmin(values), "vmax": np.nanmax(values)}, "ppb"
    elif kind == "slope":
        limit = np.nanmax(abs(values))
        look, unit = {"cmap": "RdBu_r", "vmin": -limit, "vmax": limit}, "ppb a year"
    left, bottom, right, top = analysis.bounds
    panels = figure.subplots(*((2, 2) if case[0] == "conus" else (1, 3))).ravel()
    for axes in panels:
        axes.set_axis_off()
    for axes, at in zip(panels, _panels(kind), strict=False):
        name = f"τ = {at}" if kind == "slope" else f"{at:g}"
        axes.set_title(name if at in rasters else f"{name}: outside the years with data", size=10)
        if at in rasters:
            image = axes.imshow(
                rasters[at], origin="lower", extent=(left, right, bottom, top), **look
            )
            axes.plot(
                *analysis.monitors.T, ".", color="k", markersize=1, alpha=0.6, rasterized=True
            )
            _outlined(axes, find_region(case[0]))
    if rasters:
        figure.colorbar(image, ax=panels, label=unit, shrink=0.6)
    years = f"{analysis.years[0]}-{analysis.years[-1]}"
    footer = (
        f"Dots are monitors. Data for {years}: {analysis.source}. {' '.join(analysis.cautions)}"
    )
    figure.supxlabel(textwrap.fill(footer, 190), size=7.5, parse_math=False)
    return figure
