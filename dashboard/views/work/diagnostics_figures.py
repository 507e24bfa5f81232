"""The diagnostics' two figures, as SVG that takes its colours from the page's theme."""

from html import escape
from math import ceil

import colorcet
import numpy as np
import pandas as pd

from dashboard.data.dataset import Dataset
from sstqr_core.studies import LEVELS

_MAP_SIZE = 1000
_COLOURS = [colorcet.coolwarm[index] for index in np.linspace(0, 255, 9).astype(int)]


def calibration_plot(curves: dict[str, list[float]]) -> str:
    """``curves`` gives the share of values below each level, by CSS class."""

    def line(kind: str, x: object, y: object) -> str:
        return _path(kind, np.column_stack([44 + 210 * np.array(x), 220 - 210 * np.array(y)]))

    parts = []
    for tick in (0, 0.25, 0.5, 0.75, 1):
        parts += [line("", [0, 1], [tick, tick]), line("", [tick, tick], [0, 1])]
        parts.append(f'<text x="{44 + 210 * tick}" y="235">{tick:g}</text>')
        parts.append(f'<text x="29" y="{224 - 210 * tick}">{tick:g}</text>')
    parts.append(line("ideal", [0, 1], [0, 1]))
    parts += [line(kind, LEVELS, shares) for kind, shares in curves.items()]
    return (
        f'<svg viewBox="0 0 264 256" role="img" aria-label="Calibration plot">{"".join(parts)}'
        '<text x="149" y="252">Quantile τ</text>'
        '<text transform="translate(9 115) rotate(-90)">Share of values at or below it</text></svg>'
    )


def residual_map(dataset: Dataset, residuals: pd.DataFrame) -> str:
    region = dataset.study_region
    left, bottom, right, top = region.outline.bounds
    scale = _MAP_SIZE / max(right - left, top - bottom)

    def placed(xy: np.ndarray) -> np.ndarray:
        return (xy - [left, top]) * [scale, -scale]

    # The largest are drawn last, so that none hides in a cluster.
    rows = residuals.sort_values("residual", key=abs)
    reach = max(1, ceil(rows.residual.abs().quantile(0.95)))
    steps = np.digitize(rows.residual, np.linspace(-reach, reach, len(_COLOURS) + 1)[1:-1])
    radius = np.clip(150 / np.sqrt(len(rows)), 5, 14)
    names = {spot.site: spot.name for spot in dataset.monitors.all}
    points = placed(region.projection.points(rows.lon, rows.lat))
    parts = [_path(escape(kind), placed(xy)) for kind, xy in dataset.basemap.lines.items()]
    for (site, residual), (x, y), step in zip(rows.residual.items(), points, steps, strict=True):
        parts.append(
            f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}" fill="{_COLOURS[step]}">'
            f"<title>{escape(names[str(site)])}: {residual:+z.1f} ppb</title></circle>"
        )
    box = f"-20 -20 {scale * (right - left) + 40:.0f} {scale * (top - bottom) + 40:.0f}"
    swatches = "".join(f'<i style="background: {colour}"></i>' for colour in _COLOURS)
    return (
        f'<svg class="residuals" viewBox="{box}" role="img" aria-label="Residual map">'
        f'{"".join(parts)}</svg><div class="ramp">'
        "<div><span>Monitor below the map</span><span>Monitor above the map</span></div>"
        f"<div>{swatches}</div>"
        f"<div><span>≤ −{reach}</span><span>0 ppb</span><span>≥ +{reach}</span></div></div>"
    )


def _path(kind: str, points: np.ndarray) -> str:
    """A row of NaN lifts the pen."""
    steps, pen = [], "M"
    for x, y in points.tolist():
        if np.isnan(x):
            pen = "M"
        else:
            steps.append(f"{pen}{x:.1f} {y:.1f}")
            pen = "L"
    return f'<path class="{kind}" d="{"".join(steps)}"/>'
