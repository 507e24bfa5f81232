"""What a search finds."""

from dataclasses import dataclass
from enum import Enum, auto

from sstqr_core.geography import Area, Region, Spot


class Fit(Enum):
    """How the text fits a name."""

    WHOLE = auto()
    SLIP = auto()
    """The whole name, but for a letter or two."""
    PART = auto()
    """Its start, or that of one of its words."""
    GUESS = auto()
    """Only once some of the text is left out or changed."""


@dataclass(frozen=True)
class Match:
    name: str
    """With its state or country."""
    kind: str
    """In words: "City", "Parish", "Metro area", "ZIP code" and so on."""
    place: Spot | Area | Region
    fit: Fit
    is_on_map: bool
    country: str = ""
    """The ISO code, of a town or ZIP area."""
    state: str = ""
