"""``sstqr export``."""

from pathlib import Path
from typing import Annotated

import typer

from sstqr_core import SSTQRError
from sstqr_core.cli import check_output, note, save_bytes

_VIEWS = "ozone, slope, threshold or uncertainty; curves, for one place; briefing; or areas."


def export(
    posterior: Annotated[Path, typer.Argument(help="A posterior file, or a shipped one's id.")],
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", help="A .png, .svg, .pdf, .html, .csv, .nc, .tif or .geojson."
        ),
    ],
    view: Annotated[str | None, typer.Option(help=f"{_VIEWS} By default ozone.")] = None,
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
    area: Annotated[
        str | None, typer.Option(help="A county, metro area or state, or a GeoJSON file's area.")
    ] = None,
    by: Annotated[
        str | None,
        typer.Option(help="county, metro or state; for areas, also nation or a GeoJSON file."),
    ] = None,
) -> None:
    """Save a map as a slide, numbers or an offline page; a place's curves; a briefing; or areas."""
    from dashboard.content.reasons import reason_words
    from dashboard.content.sentences import cautions_of
    from dashboard.export import EXPORTS
    from dashboard.export.request import requested_state
    from dashboard.export.wanted_areas import choose_areas, is_geojson
    from sstqr_core.posterior import MAP_KINDS, OUTDOOR_AIR

    view = view or ("areas" if output.suffix.lower() == ".geojson" else "ozone")
    subject = "map" if view in MAP_KINDS else view
    choices = {each.suffix: each for each in EXPORTS if each.subject == subject}
    if not choices or view == "map":
        raise SSTQRError(f"Unknown view {view!r}. Choose {_VIEWS}")
    suffix = output.suffix.lower().replace(".tiff", ".tif")
    if suffix not in choices:
        raise SSTQRError(
            f"Cannot write {output}: the {view} view is saved as {', '.join(choices)}."
        )
    has_area = area is not None or is_geojson(by)
    if subject == "curves" and site is None and None in (lon, lat) and not has_area:
        raise SSTQRError("Say whose curves: give --lon and --lat, or --site, or --area.")
    if has_area and (lon, lat, site) != (None, None, None):
        raise SSTQRError("Give an area or a point, not both. Leave out --lon, --lat and --site.")
    if (area or by) and suffix == ".html":
        raise SSTQRError("An HTML page shows no areas. Leave out --area and --by.")
    if area and subject == "areas":
        raise SSTQRError("The areas view lists every area of a kind. Give --by, not --area.")
    if weather and (suffix == ".html" or subject == "briefing"):
        raise SSTQRError("An HTML page or a briefing shows the trend only. Leave out --weather.")
    check_output(output, [posterior, *(data or []), *(Path(each) for each in (area, by) if each)])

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
    choose_areas(state, subject, by, area)
    state.change(weather=weather, doubt=doubt, aqi=aqi)
    if weather and not state.in_weather:
        raise SSTQRError(f"{reason_words(state.why_no_weather)}. Leave out --weather.")
    if aqi and not state.in_aqi:
        raise SSTQRError("AQI colours are for ozone maps of 8-hour values. Leave out --aqi.")
    save_bytes(choices[suffix].make(state), output)
    for caution in cautions_of(state) + [OUTDOOR_AIR] * bool(area or by or subject == "areas"):
        note(f"Note: {caution}")
    note(f"Saved {output}.")
