"""A view as a file. Nothing here needs a server or a browser."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from dashboard.content.areas import KIND_WORDS
from dashboard.content.charts import CHARTS
from dashboard.data.catalogue import Catalogue
from dashboard.export import area_files, numbers, offline
from dashboard.export.documents import area_briefing, briefing, place_briefing
from dashboard.export.documents.slide import Slide, chart_slide, map_slide, picture_of, place_slide
from dashboard.session.comparison import is_comparing
from dashboard.session.state import State
from dashboard.session.tours import Tour

OF_A_PLACE = ("place", "curves", *CHARTS)
"""The subjects that are of the selection."""


@dataclass(frozen=True)
class Export:
    subject: str
    """``map``, ``briefing``, ``areas``, or one of `OF_A_PLACE`."""
    suffix: str
    label: str
    """Empty for one that has a button of its own, or that only the command offers."""
    make: Callable[[State], bytes]

    @property
    def key(self) -> str:
        return self.subject + self.suffix

    @property
    def group(self) -> str:
        groups = {
            "map": "The map on screen",
            "briefing": "Regions and areas",
            "areas": "Regions and areas",
        }
        return groups.get(self.subject, "The selected place")

    def label_in(self, state: State) -> str:
        """Empty where the view has no such file."""
        kind = area_files.listed_kind(state)
        if self.subject == "areas" and not state.dataset.areas.of(kind):
            return ""
        if self.key == "place.pdf" and state.area:  # It is the area's briefing.
            return ""
        whom = state.area.name if state.area else "the region"
        return self.label.format(whom=whom, kind=KIND_WORDS[kind][0])


def _briefing(state: State) -> bytes:
    return area_briefing.render(state, state.area) if state.area else briefing.render(state)


def _place_briefing(state: State) -> bytes:
    return _briefing(state) if state.area else place_briefing.render(state)


def _place_deck(state: State) -> bytes:
    from dashboard.export.documents.deck import place_deck

    return place_deck(state)


def _picture(subject: str, suffix: str, label: str, slide: Callable[[State], Slide]) -> Export:
    return Export(subject, suffix, label, lambda state: picture_of(slide(state), suffix[1:]))


EXPORTS = (
    _picture("map", ".png", "Slide (PNG)", map_slide),
    _picture("map", ".svg", "Slide (SVG)", map_slide),
    _picture("map", ".pdf", "Slide (PDF)", map_slide),
    Export("map", ".html", "Interactive, offline (HTML)", offline.render),
    Export("map", ".csv", "Map values (CSV)", numbers.map_csv),
    Export("map", ".nc", "Map values (NetCDF)", numbers.map_netcdf),
    Export("map", ".tif", "Map values (GeoTIFF)", numbers.map_geotiff),
    Export("place", ".pptx", "A short deck (PowerPoint)", _place_deck),
    _picture("place", ".png", "Its answer and charts (PNG)", place_slide),
    _picture("place", ".svg", "", place_slide),
    Export("place", ".pdf", "Its briefing (PDF)", _place_briefing),
    Export("curves", ".csv", "The selected place’s curves (CSV)", numbers.curves_csv),
    *(
        _picture(subject, suffix, "", partial(chart_slide, chart=chart))
        for subject, chart in CHARTS.items()
        for suffix in (".png", ".svg")
    ),
    Export("briefing", ".pdf", "Briefing for {whom} (PDF)", _briefing),
    Export("areas", ".csv", "Areas, by {kind} (CSV)", area_files.areas_csv),
    Export("areas", ".geojson", "Areas, by {kind} (GeoJSON)", area_files.areas_geojson),
)


def tour_file(tour: Tour, catalogue: Catalogue) -> tuple[str, bytes]:
    """The name and content of its PowerPoint deck."""
    from dashboard.export.documents.deck import tour_deck

    return "sstqr-tour.pptx", tour_deck(tour, catalogue)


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
    if export.subject == "map" and is_comparing(state):
        other = (
            "" if state.compare == "dataset" else f"{getattr(state, f'other_{state.compare}'):g}"
        )
        parts += ["minus" if state.difference else "beside", other or "another"]
    parts += ["simulated"] * state.dataset.posterior.simulated
    return "-".join(filter(None, parts)) + export.suffix
