"""The picture that ``sstqr validate`` writes."""

import io
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from sstqr_core.files import save_bytes
from sstqr_core.studies.validation import LEVELS, scores, shares_below

_READINGS = {"trend": ("On the trend", "#0072b2"), "weather": ("In each year’s weather", "#d55e00")}


def save_calibration_plot(held_out: pd.DataFrame, title: str, path: Path) -> None:
    figure = Figure(figsize=(6, 6.2), layout="constrained")
    axes = figure.subplots()
    axes.axline((0, 0), slope=1, color="0.4", linewidth=1, label="Perfect calibration")
    for reading, rows in held_out.groupby("reading"):
        name, colour = _READINGS[reading]
        for _, fold in rows.groupby("fold"):
            axes.plot(LEVELS, shares_below(fold), color=colour, alpha=0.25, linewidth=0.8)
        label = f"{name}: 90% intervals hold {scores(rows)['coverage']:.1%}"
        axes.plot(LEVELS, shares_below(rows), "o-", color=colour, markersize=4, label=label)
    axes.set(
        title=f"{title}, at held-out monitors",
        xlabel="Quantile τ (thin lines are single folds)",
        ylabel="Share of values at or below the predictive quantile",
        xlim=(0, 1),
        ylim=(0, 1),
        aspect=1,
    )
    axes.legend(frameon=False, loc="upper left")
    picture = io.BytesIO()
    figure.savefig(picture, format=path.suffix[1:].lower(), dpi=150)
    save_bytes(picture.getvalue(), path)
