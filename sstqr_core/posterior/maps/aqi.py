"""EPA's Air Quality Index categories for 8-hour ozone."""

from typing import NamedTuple


class Category(NamedTuple):
    lowest: int
    """In whole ppb. Values are cut, not rounded, so 70.9 is still Moderate."""
    name: str
    colour: str


CATEGORIES = (
    Category(0, "Good", "#00e400"),
    Category(55, "Moderate", "#ffff00"),
    Category(71, "Unhealthy for Sensitive Groups", "#ff7e00"),
    Category(86, "Unhealthy", "#ff0000"),
    Category(106, "Very Unhealthy", "#8f3f97"),
    Category(201, "Hazardous", "#7e0023"),
)


def category_of(ppb: float) -> Category:
    return [each for each in CATEGORIES if each.lowest <= max(ppb, 0)][-1]
