"""A view as a file. Nothing here needs a server or a browser."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from dashboard.export import briefing, numbers, offline, slide
from dashboard.session.state import State


@dataclass(frozen=True)
class Export:
    subject: str
    """``map``, ``curves`` or ``briefing``."""
    suffix: str
    label: str
    make: Callable[[State], bytes]


EXPORTS = (
    Export("map", ".png", "Slide (PNG)", partial(slide.render, kind="png")),
    Export("map", ".svg", "Slide (SVG)", partial(slide.render, kind="svg")),
    Export("map", ".pdf", "Slide (PDF)", partial(slide.render, kind="pdf")),
    Export("briefing", ".pdf", "Briefing for the region (PDF)", briefing.render),
    Export("map", ".html", "Interactive, offline (HTML)", offline.render),
    Export("map", ".csv", "Map values (CSV)", numbers.map_csv),
    Export("map", ".nc", "Map values (NetCDF)", numbers.map_netcdf),
    Export("map", ".tif", "Map values (GeoTIFF)", numbers.map_geotiff),
    Export("curves", ".csv", "The selected place’s curves (CSV)", numbers.curves_csv),
)


def file_name(state: State, export: Export) -> str:
    """Made of our own words and numbers only, never of a user's text."""
    parts = ["sstqr", state.region, state.view if export.subject == "map" else export.subject]
    uses = state.kind.uses if export.subject == "map" else ()
    if export.subject != "map" or state.kind.has_window:
        parts += [f"{year:g}" for year in state.window]
    elif "year" in uses:
        parts.append(f"{state.year:g}")
    parts += [f"tau{state.tau:g}"] * ("tau" in uses)
    parts += ["simulated"] * state.dataset.posterior.simulated
    return "-".join(filter(None, parts)) + export.suffix
