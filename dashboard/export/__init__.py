"""A view as a file. Nothing here needs a server or a browser."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from dashboard.content.areas import KIND_WORDS
from dashboard.export import area_briefing, area_files, briefing, numbers, offline, slide
from dashboard.session.state import State


@dataclass(frozen=True)
class Export:
    subject: str
    """``map``, ``curves``, ``briefing`` or ``areas``."""
    suffix: str
    label: str
    make: Callable[[State], bytes]

    def label_in(self, state: State) -> str:
        """Empty where the view has no such file."""
        kind = area_files.listed_kind(state)
        if self.subject == "areas" and not state.dataset.areas.of(kind):
            return ""
        whom = state.area.name if state.area else "the region"
        return self.label.format(whom=whom, kind=KIND_WORDS[kind][0])


def _briefing(state: State) -> bytes:
    return area_briefing.render(state, state.area) if state.area else briefing.render(state)


EXPORTS = (
    Export("map", ".png", "Slide (PNG)", partial(slide.render, kind="png")),
    Export("map", ".svg", "Slide (SVG)", partial(slide.render, kind="svg")),
    Export("map", ".pdf", "Slide (PDF)", partial(slide.render, kind="pdf")),
    Export("briefing", ".pdf", "Briefing for {whom} (PDF)", _briefing),
    Export("map", ".html", "Interactive, offline (HTML)", offline.render),
    Export("map", ".csv", "Map values (CSV)", numbers.map_csv),
    Export("map", ".nc", "Map values (NetCDF)", numbers.map_netcdf),
    Export("map", ".tif", "Map values (GeoTIFF)", numbers.map_geotiff),
    Export("curves", ".csv", "The selected place’s curves (CSV)", numbers.curves_csv),
    Export("areas", ".csv", "Areas, by {kind} (CSV)", area_files.areas_csv),
    Export("areas", ".geojson", "Areas, by {kind} (GeoJSON)", area_files.areas_geojson),
)


def file_name(state: State, export: Export) -> str:
    """Made of our own words and numbers only, never of a user's text."""
    parts = ["sstqr", state.region, state.view if export.subject == "map" else export.subject]
    uses = state.kind.uses if export.subject == "map" else ()
    if export.subject == "areas":
        parts.append(area_files.listed_kind(state))
        uses = ("year", "tau")
        parts += [f"{state.window[0]:g}"] * (state.since is not None)
    elif export.subject != "map" and state.area:
        parts[1] = state.area.id if state.area.polygon is None else "area"
    elif export.subject == "map" and export.suffix != ".html":
        parts.append(state.by and f"by-{state.by}")
    if not uses or (export.subject == "map" and state.kind.has_window):
        parts += [f"{year:g}" for year in state.window]
    elif "year" in uses:
        parts.append(f"{state.year:g}")
    parts += [f"tau{state.tau:g}"] * ("tau" in uses)
    parts += ["simulated"] * state.dataset.posterior.simulated
    return "-".join(filter(None, parts)) + export.suffix
