"""``sstqr predict``."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sstqr_core.cli.output import check_output, note
from sstqr_core.errors import SSTQRError

if TYPE_CHECKING:
    from sstqr_core.models.time import TimeBasis


def predict(
    posterior: Annotated[Path, typer.Argument(help="A posterior file, or a shipped one's id.")],
    points: Annotated[
        Path,
        typer.Argument(help="A CSV file of lon, lat, year and perhaps site; or site, year."),
    ],
    tau: Annotated[str, typer.Option(help="Quantile levels between 0 and 1.")] = "0.05,0.5,0.95",
    threshold: Annotated[
        float | None,
        typer.Option(help="Add the chance of being at or below this many ppb, and any days above."),
    ] = None,
    weather: Annotated[
        bool, typer.Option("--weather", help="In each year's own weather, not on the trend.")
    ] = False,
    since: Annotated[
        float | None,
        typer.Option(help="Slopes run from this year to each row's; by default over ten years."),
    ] = None,
    data: Annotated[
        list[Path] | None,
        typer.Option(help="Observations to work out monitors' offsets from; may be repeated."),
    ] = None,
    keep: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN,…", help="The points' own columns to carry into the result."),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write here instead of printing.")
    ] = None,
) -> None:
    """Print levels and slopes, with 90% credible bounds, at your own points."""
    from sstqr_core.observations import read_observations, read_points
    from sstqr_core.posterior import draws_of, open_posterior, reading_of, reminders_of
    from sstqr_core.tabular import write_csv

    try:
        levels = [float(part) for part in tau.split(",")]
    except ValueError:
        raise SSTQRError(f"--tau takes numbers such as 0.05,0.5,0.95, not {tau!r}.") from None
    check_output(output, [posterior, points, *(data or [])])
    opened = open_posterior(posterior)
    if data:
        opened = opened.with_observations(read_observations(data, **reading_of(opened)))
    kept = [title.strip() for each in keep or [] for title in each.split(",") if title.strip()]
    asked = read_points(points, kept)
    table = opened.predict(
        asked, tau=levels, threshold=threshold, weather=weather, since=since, keep=kept
    )
    note(f"{opened.title} ({opened.model} model, {opened.unit})")
    note("In each year's own weather; slopes are of the trend." if weather else "On the trend.")
    note(_window_note(draws_of(opened).time, table["year"].tolist(), since))
    for caution in reminders_of(opened):
        note(f"Note: {caution}")
    write_csv(table.round(dict.fromkeys(table.columns[4:], 4)), output or sys.stdout)


def _window_note(time: "TimeBasis", years: list[float], since: float | None) -> str:
    period = f"{time.first:g}-{time.last:g}"
    if not time.bends:
        return f"The trend is a straight line, so every slope is that of {period}."
    starts, ends = time.window(years, since)
    if len(set(ends)) == 1:
        window = f"from {starts[0]:g} to {ends[0]:g}"
    elif since is not None:
        window = f"from {since:g} to each row's year"
    else:
        window = f"over the ten years that end at each row's year, moved to lie inside {period}"
    return f"Slopes are the mean change a year {window}."
