"""The layers of a chart, each styled for both back ends."""

from collections.abc import Mapping
from typing import Any

import holoviews as hv
from numpy.typing import ArrayLike

from sstqr_core.plots.colours import COLOURS
from sstqr_core.plots.rendering import styled

_BAND_OPACITY = {90: 0.16, 50: 0.24}


def band_layers(
    x: str, columns: Mapping[str, ArrayLike], fill: str, line: str = "accent", label: str = ""
) -> dict[str, Any]:
    """The ``mean`` against ``x``, inside each band that the columns hold: ``lower90`` and so on.

    ``fill`` and ``line`` are roles in `COLOURS`.
    """
    layers = {
        f"{width}": styled(
            hv.Area(dict(columns), x, [f"lower{width}", f"upper{width}"]),
            {"line_alpha": 0, "fill_alpha": opacity},
            {"linewidth": 0, "alpha": opacity, "facecolor": COLOURS[fill]},
            color=COLOURS[fill],
        )
        for width, opacity in _BAND_OPACITY.items()
        if f"lower{width}" in columns
    }
    curve = hv.Curve(dict(columns), x, "mean", label=label)
    mean = styled(curve, {"line_width": 1.75}, {"linewidth": 1.75}, color=COLOURS[line])
    return layers | {"mean": mean}


def rule_layer(level: float, colour: str = "limit") -> Any:
    """A dashed line across the chart. Unlike an annotation, it widens the axis to stay in sight."""
    bokeh = {"line_width": 1.25, "line_dash": "4 3"}
    matplotlib = {"linewidth": 1, "linestyle": (0, (4, 3))}
    return styled(hv.HLines([level]), bokeh, matplotlib, color=COLOURS[colour])


def measurement_layer(columns: Mapping[str, ArrayLike]) -> Any:
    """A monitor's ``value`` by ``year``, or by ``tau`` for its days."""
    dots = hv.Scatter(
        dict(columns), "tau" if "tau" in columns else "year", "value", label="Measured"
    )
    bokeh = {"size": 7, "line_color": COLOURS["card"]}
    return styled(dots, bokeh, {"s": 22, "edgecolors": COLOURS["card"]}, color=COLOURS["ink"])
