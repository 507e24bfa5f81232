"""What each metric's number is, and what the levels that it is held against mean."""

from typing import NamedTuple

from sstqr_core.observations import Metric


class MeasureWords(NamedTuple):
    choice: str
    """In the menu."""
    subject: str
    """Of a sentence."""
    meaning: str


NO_STANDARD = "No health standard applies to a mean"
MEASURES = {
    "8h-4th": MeasureWords(
        "Fourth-worst day, 8-hour",
        "the fourth-worst day’s ozone",
        "The US health standard is 70 ppb (parts per billion), for a year’s fourth-worst day, "
        "averaged over three years.",
    ),
    "1h-4th": MeasureWords(
        "Fourth-worst day, 1-hour",
        "the fourth-worst day’s peak ozone",
        "California’s 1-hour health standard is 90 ppb (parts per billion). It applies to every "
        "day, so a fourth-worst day under it need not meet it.",
    ),
    "8h-mean": MeasureWords("Average day, 8-hour", "the average day’s ozone", f"{NO_STANDARD}."),
    "1h-mean": MeasureWords(
        "Average day, 1-hour", "the average day’s peak ozone", f"{NO_STANDARD}."
    ),
    "8h-day": MeasureWords(
        "Every day, 8-hour",
        "ozone",
        "70 ppb (parts per billion) is the level of the US health standard. The standard itself "
        "is for a year’s fourth-worst day, averaged over three years.",
    ),
    "1h-day": MeasureWords(
        "Every day, 1-hour",
        "peak ozone",
        "California’s 1-hour health standard is 90 ppb (parts per billion), for any day.",
    ),
}
_STANDARDS = {
    "8h-4th": "US health standard",
    "8h-day": "level of the US standard",
    **dict.fromkeys(("1h-4th", "1h-day"), "California’s 1-hour standard"),
}


def standard_name(metric: Metric, level: float) -> str:
    """Empty unless that level is the standard for this metric."""
    return _STANDARDS[metric.name] if level == metric.standard else ""


def level_label(metric: Metric, level: float) -> str:
    """Such as "70 ppb, US health standard"."""
    return ", ".join(filter(None, [f"{level:g} ppb", standard_name(metric, level)]))
