"""Why something that a visitor asked for is not done. ``content.reasons`` has the words."""

from typing import Any, Literal

Cause = Literal[
    "model without weather",
    "map without weather",
    "year without weather",
    "nothing to map",
    "same in every year",
    "same at every τ",
    "no second posterior",
    "different metrics",
    "year not covered",
    "weather in only one",
    "second without bands",
    "no common area",
    "point outside",
    "area outside",
    "too many pins",
    "place outside",
    "opened for place",
    "bad link value",
    "fit of another tab",
    "link point outside",
    "bad link pin",
    "too many link pins",
    "tour posterior missing",
    "no years to play",
    "read-only",
    "guest",
    "remote",
]


class Reason:
    def __init__(self, cause: Cause, **facts: Any) -> None:
        self.cause, self.facts = cause, facts
