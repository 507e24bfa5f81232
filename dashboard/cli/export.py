"""``sstqr export``."""

from pathlib import Path
from typing import Annotated

import typer

from sstqr_core import SSTQRError
from sstqr_core.cli import check_output, note, save_bytes

_VIEWS = (
    "ozone, slope, threshold or uncertainty; place, curves, years, curve, slopes, people or "
    "days, for one place; briefing; areas; or tour."
)


def export(
    posterior: Annotated[Path, typer.Argument(help="A posterior file, or a shipped one's id.")],
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", help="A .png, .svg, .pdf, .pptx, .html, .csv, .nc, .tif or .geojson."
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
    lon: Annotated[float | None, typer.Option(help="The place, for its views and HTML.")] = None,
    lat: Annotated[float | None, typer.Option(help="The place, for its views and HTML.")] = None,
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
    tour: Annotated[
        Path | None, typer.Option(help="A saved tour; by default the posterior's own.")
    ] = None,
) -> None:
    """Save a map as a slide, numbers or an offline page; a place; a briefing; areas; or a deck."""
    from dashboard.content.reasons import reason_words
    from dashboard.content.sentences import cautions_of
    from dashboard.export import EXPORTS, OF_A_PLACE
    from dashboard.export.request import requested_state
    from dashboard.export.wanted_areas import choose_areas, is_geojson
    from sstqr_core.posterior import MAP_KINDS, OUTDOOR_AIR

    is_of_a_place = (lon, lat, site, area) != (None, None, None, None)
    usual = {".geojson": "areas", ".pptx": "place" if is_of_a_place and not tour else "tour"}
    view = view or usual.get(output.suffix.lower(), "ozone")
    if view == "tour":
        given = {"year": year, "since": since, "tau": tau != 0.5, "threshold": threshold}
        given |= {"weather": weather, "doubt": doubt, "aqi": aqi, "lon": lon, "lat": lat}
        names = [
            name
            for name, value in {
                **given,
                "region": region,
                "site": site,
                "area": area,
                "by": by,
            }.items()
            if value
        ]
        return _export_tour(posterior, output, tour, data or [], names)
    if tour:
        raise SSTQRError(f"--tour is for --view tour, not for the {view} view.")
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
    if subject in OF_A_PLACE and site is None and None in (lon, lat) and not has_area:
        whose = "whose curves" if subject == "curves" else "which place"
        raise SSTQRError(f"Say {whose}: give --lon and --lat, or --site, or --area.")
    if subject == "people" and not has_area:
        raise SSTQRError("People are counted in an area. Give --area.")
    if has_area and (lon, lat, site) != (None, None, None):
        raise SSTQRError("Give an area or a point, not both. Leave out --lon, --lat and --site.")
    if area and subject == "areas":
        raise SSTQRError("The areas view lists every area of a kind. Give --by, not --area.")
    if weather and (subject == "briefing" or choices[suffix].key == "place.pdf"):
        raise SSTQRError("A briefing shows the trend only. Leave out --weather.")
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
    if suffix == ".html" and not is_of_a_place:
        state.zoom_to(state.region)  # Which takes the selection there.
    state.change(weather=weather, doubt=doubt, aqi=aqi)
    if weather and not state.in_weather:
        raise SSTQRError(f"{reason_words(state.why_no_weather)}. Leave out --weather.")
    if aqi and not state.in_aqi:
        raise SSTQRError("AQI colours are for ozone maps of 8-hour values. Leave out --aqi.")
    save_bytes(choices[suffix].make(state), output)
    for caution in cautions_of(state) + [OUTDOOR_AIR] * bool(area or by or subject == "areas"):
        note(f"Note: {caution}")
    note(f"Saved {output}.")


def _export_tour(
    posterior: Path, output: Path, file: Path | None, data: list[Path], other_options: list[str]
) -> None:
    from dashboard.content.sentences import cautions_of
    from dashboard.export import tour_file
    from dashboard.export.request import requested_tour
    from dashboard.session.state import State

    if output.suffix.lower() != ".pptx":
        raise SSTQRError(f"Cannot write {output}: the tour view is saved as .pptx.")
    if other_options:
        raise SSTQRError(
            f"Each view of a tour has its own settings. Leave out --{other_options[0]}."
        )
    check_output(output, [posterior, *data, *filter(None, [file])])
    tour, catalogue = requested_tour(posterior, data, file)
    save_bytes(tour_file(tour, catalogue)[1], output)
    for caution in cautions_of(State(catalogue)):
        note(f"Note: {caution}")
    note(f"Saved {output}: {len(tour.views)} slides.")
