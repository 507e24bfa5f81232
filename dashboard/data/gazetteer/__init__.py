"""Finds towns, areas, ZIP codes, monitors and coordinates, from whatever a person types."""

from dashboard.data.gazetteer.coverage import covering
from dashboard.data.gazetteer.matches import Fit, Match
from dashboard.data.gazetteer.points import named_spot
from dashboard.data.gazetteer.searching import is_ready, prepare_search, search, search_areas

__all__ = [
    "Fit",
    "Match",
    "covering",
    "is_ready",
    "named_spot",
    "prepare_search",
    "search",
    "search_areas",
]
