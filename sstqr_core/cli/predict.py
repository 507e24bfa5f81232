"""``sstqr predict``."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from sstqr_core.cli.output import check_output, note
from sstqr_core.errors import SSTQRError


def predict(
    posterior: Annotated[Path, typer.Argument(help="A posterior file, or a shipped one's id.")],
    points: Annotated[
        Path, typer.Argument(help="A CSV file with the columns lon, lat, year and perhaps site.")
    ],
    tau: Annotated[str, typer.Option(help="Quantile levels between 0 and 1.")] = "0.05,0.5,0.95",
    threshold: Annotated[
        float | None, typer.Option(help="Add the chance of being at or below this many ppb.")
    ] = None,
    weather: Annotated[
        bool, typer.Option("--weather", help="In each year's own weather, not on the trend.")
    ] = False,
    data: Annotated[
        list[Path] | None,
        typer.Option(help="Observations to work out monitors' offsets from; may be repeated."),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write here instead of printing.")
    ] = None,
) -> None:
    """Print levels and slopes, with 90% credible bounds, at your own points."""
    from sstqr_core.observations import read_observations, read_points
    from sstqr_core.posterior import open_posterior
    from sstqr_core.tabular import write_csv

    try:
        levels = [float(part) for part in tau.split(",")]
    except ValueError:
        raise SSTQRError(f"--tau takes numbers such as 0.05,0.5,0.95, not {tau!r}.") from None
    check_output(output, [posterior, points, *(data or [])])
    opened = open_posterior(posterior)
    if data:
        opened = opened.with_observations(read_observations(data, metric=opened.metric))
    table = opened.predict(read_points(points), tau=levels, threshold=threshold, weather=weather)
    note(f"{opened.title} ({opened.model} model, {opened.unit})")
    note("In each year's own weather; slopes are of the trend." if weather else "On the trend.")
    for caution in opened.cautions:
        note(f"Note: {caution}")
    write_csv(table.round(dict.fromkeys(table.columns[4:], 4)), output or sys.stdout)
