"""``sstqr areas``."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from sstqr_core.cli.output import check_output, note
from sstqr_core.errors import SSTQRError


def areas(
    posterior: Annotated[Path, typer.Argument(help="A posterior file, or a shipped one's id.")],
    by: Annotated[
        str, typer.Option(help="nation, state, metro, county, or a GeoJSON file of polygons.")
    ],
    year: Annotated[float | None, typer.Option(help="By default the last.")] = None,
    since: Annotated[
        float | None, typer.Option(help="Slopes run from this year; by default over ten years.")
    ] = None,
    tau: Annotated[float, typer.Option(help="The quantile level, between 0 and 1.")] = 0.5,
    threshold: Annotated[
        float | None,
        typer.Option(
            help="Count the people, or days, above this many ppb; by default the metric's own."
        ),
    ] = None,
    weather: Annotated[
        bool, typer.Option("--weather", help="In that year's own weather, not on the trend.")
    ] = False,
    weights: Annotated[str, typer.Option(help="Average over people, or over land.")] = "people",
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write here instead of printing.")
    ] = None,
) -> None:
    """Print each area's level, slope and people above a threshold, with 90% credible bounds."""
    from sstqr_core.geography import AREA_KINDS
    from sstqr_core.posterior import (
        OUTDOOR_AIR,
        PEOPLE_SOURCE,
        draws_of,
        open_posterior,
        reminders_of,
        rounded,
    )
    from sstqr_core.tabular import write_csv

    if output and output.suffix.lower() == ".geojson":
        raise SSTQRError(
            f"This table is CSV. For {output}, use sstqr export --view areas --by {by}."
        )
    check_output(output, [posterior, Path(by)])
    opened = open_posterior(posterior)
    table = opened.areas(
        by, year, tau, threshold=threshold, weather=weather, since=since, weights=weights
    )
    draws = draws_of(opened)
    year = opened.period[1] if year is None else year
    start, end = draws.window(year, since if draws.time.bends else None)
    counted = "days a season" if draws.season else "people"
    note(f"{opened.title} ({opened.model} model, {opened.unit})")
    note(
        f"In {year:g}, {'in its own weather' if weather else 'on the trend'}. Means over {weights} "
        f"at τ = {tau:g}, and {counted} above {threshold or draws.metric.threshold:g} ppb. "
        f"Slopes are the trend's mean change a year from {start:g} to {end:g}."
    )
    elsewhere = " Outside the US they are GeoNames' towns, which leave out the countryside."
    note(f"{PEOPLE_SOURCE}{elsewhere * (by.strip().lower() not in AREA_KINDS)} {OUTDOOR_AIR}")
    for caution in ["These data are simulated."] * opened.simulated + reminders_of(opened):
        note(f"Note: {caution}")
    write_csv(rounded(table), output or sys.stdout)
