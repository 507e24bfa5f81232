"""One HTML file that needs no server or network: the page's figures, and tables to move them."""

from html import escape
from string import Template
from typing import Any

import numpy as np
from bokeh.util.paths import bokehjs_path
from scipy.interpolate import make_interp_spline
from scipy.special import ndtri

from dashboard import frontend
from dashboard.content.charts import CURVE, SLOPES, YEARS
from dashboard.content.legend import colour_bar_html, legend_html
from dashboard.content.markup import verdict_html
from dashboard.content.measures import MEASURES, level_label
from dashboard.content.sentences import cautions_of, credits_of, view_sentence
from dashboard.content.titles import comparison_title, fields_of
from dashboard.data.dataset import Dataset
from dashboard.data.factors import factored
from dashboard.figures.charts import chart_content, pinned_lines
from dashboard.figures.mixing import mixing_data, settings_by_year
from dashboard.figures.packing import packed
from dashboard.figures.parcels import parcel, parcel_key
from dashboard.figures.scene import colours_of, map_pieces, mark_pieces
from dashboard.frontend.theme import variables
from dashboard.session.comparison import shown_maps, warm_up
from dashboard.session.state import State
from sstqr_core.geography import Spots
from sstqr_core.posterior import HALF_BAND, LEVELS, TAUS, MapKind, kind_of_year, picked_by_tau

_SLIDERS = (("year", "The year"), ("tau", "τ"))
_SLIDING = ("year", "when", "which", "kind", "tau", "percent", "threshold", "window")
_YEARS_BETWEEN_WIDENINGS = 2.5
_WIDENING_WITHIN_PPB = 0.03
_DEVIATION_WITHIN_SHARE = 0.01


def _kinds(dataset: Dataset) -> list[MapKind]:
    return [kind for kind in dataset.kinds.values() if kind.is_linear or kind.inverts_curve]


def render(state: State) -> bytes:
    first, last = state.dataset.year_range
    state = state.copy_with(year=min(max(round(state.year), first), last), present=False)
    if state.area:
        state.prepare_area()
    state.prepare_own_years()
    warm_up(state)
    kinds = _kinds(state.dataset)
    page = Template(frontend.read("offline/page.html")).substitute(
        title=escape(state.dataset.posterior.title),
        style=f":root {{{variables('light')}}}{frontend.read('page/text.css', 'map/legend.css')}",
        buttons=" ".join(f'<button value="{kind.name}">{kind.label}</button>' for kind in kinds),
        each=picked_by_tau(state.dataset.maps.draws),
        heading=escape(comparison_title(state)),
        sentence=escape(view_sentence(state)),
        legend=legend_html(state),
        verdict=verdict_html(state),
        cautions=escape(" ".join(cautions_of(state))),
        credits=escape(credits_of(state)),
        data=packed(_data(state)),
        bokeh=(bokehjs_path() / "js" / "bokeh.min.js").read_text("utf-8"),
        script=f"{frontend.bundle('offline/page.js')}.start({frontend.style_sheets()});",
    )
    return page.encode()


def _data(state: State) -> dict[str, Any]:
    """The view as it stood, in the page's own values, and the tables that move it from there."""
    dataset, spot = state.dataset, state.selection
    grid, draws, last = dataset.maps.grid, dataset.maps.draws, dataset.year_range[1]
    kinds = _kinds(dataset)
    pieces = mark_pieces(state) | map_pieces(state, shown_maps(state))
    scene = {name: make() for name, (_, make) in pieces.items()}
    charts = {
        chart.name: {
            "figure": parcel_key(None, chart.name),
            "content": chart_content(chart, state),
            "cursor": getattr(state, chart.x),
            "pins": pinned_lines(chart, state),
        }
        for chart in (YEARS, CURVE, SLOPES)
    }
    keys = [scene["figure"], *(each["figure"] for each in charts.values())]
    keys += [scene["areas"]["outlines"]] if scene["areas"] else []
    towns = Spots(
        sorted(dataset.basemap.places.all, key=lambda town: town.name), dataset.study_region
    )
    # The tables hold maps, not monitors' offsets or areas, so those are read as a point.
    name = (
        f"A point in {spot.name}" if state.area else "Around " * bool(state.spot.site) + spot.name
    )
    return {
        "scene": scene | {"mix": None, "is_faded": False, "channel": "offline"},
        "charts": charts,
        "parcels": {key: parcel({dataset.id: dataset}, key) for key in keys},
        "tables": tables_of(dataset, state.since),
        "views": {kind.name: _view(state, kind) for kind in kinds},
        "lastYear": last,
        "windows": [at.words(draws)["window"] for at in settings_by_year(dataset, state.since)],
        "kinds": [kind_of_year(tau, picked_by_tau(draws)) for tau in TAUS],
        # A day counts from `pastWhole` above the whole ppb of the threshold.
        "season": draws.season
        and {
            "label": draws.season.label,
            "days": draws.season.days,
            "pastWhole": draws.boundary(0),
        },
        "measure": MEASURES[dataset.metric.name]._asdict(),
        "standard": [
            dataset.metric.standard,
            level_label(dataset.metric, dataset.metric.threshold),
        ],
        "hasBands": dataset.posterior.has_bands,
        "corner": [grid.x[0], grid.y[0]],
        "cellSize": grid.cell_size,
        "places": [
            {"name": town.name, "at": at} for town, at in zip(towns.all, towns.xy, strict=True)
        ],
        "start": {
            "view": (state.kind if state.kind in kinds else kinds[0]).name,
            "year": state.year,
            "tau": round(state.tau, 2),
            "threshold": state.threshold,
            "spot": {"name": name, "at": state.position_of(spot)},
        },
    }


def tables_of(dataset: Dataset, since: float | None = None) -> dict[str, Any]:
    """What ``frontend/offline/posterior.js`` reads."""
    maps, time = dataset.maps, dataset.maps.draws.time
    kept = ndtri(LEVELS[_kept_levels(dataset)])
    shares = make_interp_spline(kept, np.eye(len(kept)), k=1)
    by_level = zip(LEVELS, maps.weights(LEVELS), shares(ndtri(LEVELS)), strict=True)

    def deviation(kind: MapKind) -> dict[str, Any]:
        """In every year, though years that share their weights share a field."""
        by_year = [kind.time_weights(time, at) for at in settings_by_year(dataset, since)]
        distinct, which = np.unique(by_year, axis=0, return_inverse=True)
        fields = np.sqrt([maps.variance(weights) for weights in distinct])
        tolerance = _DEVIATION_WITHIN_SHARE * float(np.median(fields, axis=(1, 2)).min()) + 1e-6
        return _mesh_field(dataset, fields, np.eye(len(distinct))[which.ravel()], tolerance)

    return mixing_data(dataset, since) | {
        "width": len(maps.grid.x),
        "deviations": {kind.name: deviation(kind) for kind in _kinds(dataset) if kind.is_linear},
        "widening": _widening(dataset),
        "tauShares": shares(ndtri(TAUS)).tolist(),
        "levels": [{"tau": t, "weights": w.tolist(), "shares": s.tolist()} for t, w, s in by_level],
        "curveView": next(kind.name for kind in _kinds(dataset) if kind.is_concentration),
        "halfBand": HALF_BAND,
    }


def _kept_levels(dataset: Dataset) -> list[int]:
    """Among ``LEVELS``. Curves in the normal score are smooth, so a few keep the file small."""
    is_smooth = dataset.maps.draws.surface.curve.normal_score
    return [0, 2, 4, 7, 13, 19, 22, 24, 26] if is_smooth else list(range(len(LEVELS)))


def _widening(dataset: Dataset) -> dict[str, Any]:
    """It is slow to work out and smooth in time, so a spline joins a few years."""
    maps, (first, last) = dataset.maps, dataset.year_range
    count = 3 + maps.draws.time.bends * int((last - first) / _YEARS_BETWEEN_WIDENINGS)
    known = np.unique(np.linspace(first, last, count).round())
    spline = make_interp_spline(known, np.eye(len(known)), k=min(3, len(known) - 1))
    fields = np.array([maps.predictive_widening(year) for year in known])
    return _mesh_field(dataset, fields, spline(np.arange(first, last + 1)), _WIDENING_WITHIN_PPB)


def _mesh_field(
    dataset: Dataset, fields: np.ndarray, year_weights: np.ndarray, tolerance: float
) -> dict[str, Any]:
    """Fields (field, node, level), and the weights (year, field) that give each year's."""
    grid, kept = dataset.maps.grid, _kept_levels(dataset)
    steps = (dataset.maps.mesh[0] - (grid.x[0], grid.y[0])) / (2 * grid.cell_size)
    column, row = np.rint(steps).astype(int).T
    values = np.zeros((len(grid.y) // 2 + 1, len(grid.x) // 2 + 1, len(fields), len(kept)))
    values[row, column] = fields[..., kept].transpose(1, 0, 2)
    factors = factored(values.reshape(-1, *values.shape[2:]), tolerance)
    return {"factors": factors, "yearWeights": year_weights.tolist()}


def _view(state: State, kind: MapKind) -> dict[str, Any]:
    """The fields that a slider sets are left in the texts, for the browser to fill."""
    fields = fields_of(state) | {name: f"{{{name}}}" for name in _SLIDING}
    scale = state.dataset.scale(kind)
    time, settings = state.dataset.maps.draws.time, settings_by_year(state.dataset, state.since)
    uses = kind.uses_in(time, state.since)
    notes = [f"{label} does not change this map." for name, label in _SLIDERS if name not in uses]
    if "since" in uses and state.since is not None:
        notes.append(f"In this file, slopes to any year after {state.since:g} start then.")
    elif "since" in uses and "year" in uses:
        notes.append("In this file, every slope is of ten years.")
    explanation = kind.explanation_for(state.dataset.maps.draws, False).format(**fields)
    return {
        "title": kind.title.format(**fields),
        "explanation": " ".join([explanation, kind.footnote, *notes]),
        "extrapolated": [at.year for at in settings if kind.extrapolates(time, at)],
        "invertsCurve": kind.inverts_curve,
        "hasContour": kind.is_concentration,
        "colours": colours_of(kind, scale),
        "legend": colour_bar_html(scale),
    }
