"""The paper's figures, redrawn into one PDF."""

import io
import textwrap
from collections.abc import Iterator

import pandas as pd
from matplotlib import colormaps
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from sstqr_core import plots
from sstqr_core.geography import (
    Basemap,
    Grid,
    Region,
    Spots,
    find_region,
    outline_in,
    regions_within,
)
from sstqr_core.observations import METRICS
from sstqr_core.posterior import MAP_KINDS
from sstqr_core.studies.paper.analysis import Analysis, panels_of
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
_SUBJECTS = {"ozone": "median", "slope": "slope", "threshold": "quantile at {threshold:g} ppb"}
_REGION_FIGURES = {"conus": ("1", "Climate region"), "california": ("7", "California region")}


def lacking_figures(analyses: Analyses) -> list[str]:
    lines = []
    for number, case, kind in FIGURES:
        analysis = analyses.get(case, "No data of this metric cover the region in 2006-2015.")
        if isinstance(analysis, str):
            lines.append(f"{_title(number, case, kind)}. {analysis}")
        elif absent := [
            f"{at:g}" for at in panels_of(MAP_KINDS[kind])[1] if (kind, at) not in analysis.maps
        ]:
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


def _title(number: str, case: Case, kind: str) -> str:
    metric = METRICS[case[1]]
    what = _SUBJECTS[kind].format(threshold=metric.threshold)
    return f"Figure {number}: {find_region(case[0]).label}, {what} of the {metric.label}"


def _text_pages(title: str, lines: list[str]) -> Iterator[Figure]:
    for start in range(0, len(lines), _LINES_A_PAGE):
        figure = Figure(_PAGE)
        figure.suptitle(title)
        text = "\n".join(lines[start : start + _LINES_A_PAGE])
        figure.text(0.03, 0.9, text, va="top", family="monospace", size=7.5, parse_math=False)
        yield figure


def _region_figure(whole: Region, number: str, kind: str) -> Figure:
    figure = Figure(_PAGE)
    source = "NOAA's" if whole.name == "conus" else "our approximation by county"
    figure.suptitle(f"Figure {number}: {whole.label}, by region ({source})")
    layers = plots.MapLayers(Basemap(whole), Grid.over(whole, 100))
    regions = regions_within(whole)[kind]
    colours = [to_hex(colormaps["Set3"](index)) for index in range(len(regions))]
    areas = map(layers.area, (outline_in(each, whole.projection) for each in regions), colours)
    plots.map_axes(figure, (0.02, 0.03, 0.74, 0.88), layers.picture(areas, labels=0))
    keys = [Patch(color=c, label=each.label) for each, c in zip(regions, colours, strict=True)]
    figure.legend(handles=keys, loc="center right", frameon=False)
    return figure


def _map_figure(number: str, case: Case, kind: str, analysis: Analysis) -> Figure:
    figure, region = Figure(_PAGE), find_region(case[0])
    figure.suptitle(_title(number, case, kind))
    layers = plots.MapLayers(Basemap(region), analysis.grid, smooth=True)
    scale, monitors = analysis.scales[kind], Spots(analysis.monitors, region)
    shape = (2, 2) if case[0] == "conus" else (1, 3)
    cells = figure.add_gridspec(*shape, left=0.02, right=0.98, bottom=0.2, top=0.88, wspace=0.03)
    field, panels = panels_of(MAP_KINDS[kind])
    for index, at in enumerate(panels):
        name = f"τ = {at}" if field == "tau" else f"{at:g}"
        if (values := analysis.maps.get((kind, at))) is None:
            axes, name = figure.add_subplot(cells[index]), f"{name}: outside the years with data"
            axes.set_axis_off()
        else:
            picture = layers.picture([layers.raster(values, scale)], monitors=monitors, labels=0)
            axes = plots.map_axes(figure, cells[index], picture)
        axes.set_title(name, size=10)
    plots.colour_bar(figure.add_axes((0.33, 0.125, 0.34, 0.02)), scale, 8)
    years = f"{analysis.years[0]}-{analysis.years[-1]}"
    footer = (
        f"Dots are monitors. Data for {years}: {analysis.source}. {' '.join(analysis.cautions)}"
    )
    figure.supxlabel(textwrap.fill(footer, 190), size=7.5, parse_math=False)
    return figure
