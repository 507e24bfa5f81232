"""``sstqr export``."""

from pathlib import Path
from typing import Annotated

import typer

from sstqr_core import SSTQRError
from sstqr_core.cli import check_output, note, save_bytes

_VIEWS = "ozone, slope, threshold or uncertainty; curves, for one place; or briefing."


def export(
    posterior: Annotated[Path, typer.Argument(help="A posterior file, or a shipped one's id.")],
    output: Annotated[
        Path, typer.Option("--output", "-o", help="A .png, .svg, .pdf, .html, .csv, .nc or .tif.")
    ],
    view: Annotated[str, typer.Option(help=_VIEWS)] = "ozone",
    year: Annotated[float | None, typer.Option(help="By default the last.")] = None,
    since: Annotated[
        float | None, typer.Option(help="Slopes run from this year; by default over ten years.")
    ] = None,
    tau: Annotated[float, typer.Option(help="From 0.01 to 0.99.")] = 0.5,
    threshold: Annotated[float | None, typer.Option(help="In ppb.")] = None,
    weather: Annotated[bool, typer.Option("--weather", help="In the year's own weather.")] = False,
    region: Annotated[str | None, typer.Option(help="A state or region to zoom to.")] = None,
    doubt: Annotated[
        bool, typer.Option("--doubt", help="Fade what is barely known; hatch unsure slopes.")
    ] = False,
    aqi: Annotated[bool, typer.Option("--aqi", help="Use the AQI's colours.")] = False,
    lon: Annotated[float | None, typer.Option(help="The place, for curves and HTML.")] = None,
    lat: Annotated[float | None, typer.Option(help="The place, for curves and HTML.")] = None,
    site: Annotated[
        str | None, typer.Option(help="A monitor, in place of --lon and --lat.")
    ] = None,
    data: Annotated[list[Path] | None, typer.Option(help="Observations; may be repeated.")] = None,
) -> None:
    """Save a map as a slide, numbers or an offline page; a place's curves; or a briefing."""
    from dashboard.content.reasons import reason_words
    from dashboard.content.sentences import cautions_of
    from dashboard.export import EXPORTS
    from dashboard.export.request import requested_state
    from sstqr_core.posterior import MAP_KINDS

    subject = "map" if view in MAP_KINDS else view
    choices = {each.suffix: each for each in EXPORTS if each.subject == subject}
    if not choices or view == "map":
        raise SSTQRError(f"Unknown view {view!r}. Choose {_VIEWS}")
    suffix = output.suffix.lower().replace(".tiff", ".tif")
    if suffix not in choices:
        raise SSTQRError(
            f"Cannot write {output}: the {view} view is saved as {', '.join(choices)}."
        )
    if subject == "curves" and site is None and None in (lon, lat):
        raise SSTQRError("Say whose curves: give --lon and --lat, or --site.")
    if weather and (suffix == ".html" or subject == "briefing"):
        raise SSTQRError("An HTML page or a briefing shows the trend only. Leave out --weather.")
    check_output(output, [posterior, *(data or [])])

    state = requested_state(
        posterior,
        data or [],
        view if subject == "map" else None,
        year,
        since,
        tau,
        threshold,
        region,
        (lon, lat, site),
    )
    state.change(weather=weather, doubt=doubt, aqi=aqi)
    if weather and not state.in_weather:
        raise SSTQRError(f"{reason_words(state.why_no_weather)}. Leave out --weather.")
    if aqi and not state.in_aqi:
        raise SSTQRError("AQI colours are for ozone maps of 8-hour values. Leave out --aqi.")
    save_bytes(choices[suffix].make(state), output)
    for caution in cautions_of(state):
        note(f"Note: {caution}")
    note(f"Saved {output}.")
