"""How numbers and degrees of certainty are written."""

from enum import Enum

import numpy as np

from sstqr_core.geography import Spot
from sstqr_core.posterior import QUANTITIES, SURE, Bands, NumberFormat

level, slope, probability = (QUANTITIES[name].number for name in ("ozone", "slope", "threshold"))


class Certainty(Enum):
    """Of a slope's sign, each with the least probability that earns it."""

    ALMOST_CERTAINLY = 0.99
    VERY_LIKELY = SURE
    PROBABLY = 0.85
    UNCLEAR = 0

    @classmethod
    def of(cls, probability: float) -> "Certainty":
        return next((each for each in cls if probability >= each.value), cls.UNCLEAR)

    @property
    def words(self) -> str:
        return self.name.lower().replace("_", " ")


def direction(decline: float, tells_trends: bool, *, is_ahead: bool = False) -> str:
    """From the probability of a ``decline``: such as "probably fell", or "no clear trend"."""
    if not tells_trends:
        return "too few years to tell"
    certainty = Certainty.of(max(decline, 1 - decline))
    if certainty is Certainty.UNCLEAR:
        return "no clear trend"
    fell, rose = ("would fall", "would rise") if is_ahead else ("fell", "rose")
    return f"{certainty.words} {fell if decline > 0.5 else rose}"


def percent(share: float | np.ndarray) -> str:
    """Never rounded to all or nothing."""
    return "under 1%" if share < 0.005 else "over 99%" if share >= 0.995 else f"{share:.0%}"


def people(count: float | np.ndarray) -> str:
    """To two or three figures, such as "4.7 million", "327 million" or "56,000"."""
    short = float(f"{count:.2g}")
    if short >= 1e6:
        return f"{count / 1e6:.{int(short < 1e7)}f} million"
    return f"{short:,.0f}"


def days(count: float | np.ndarray) -> str:
    """Such as "9 days", or "less than 1 day"."""
    return (
        "less than 1 day" if count < 0.5 else f"{count:.0f} day{'s' * (round(float(count)) != 1)}"
    )


def about_days(
    count: float | np.ndarray, lower: float | np.ndarray, upper: float | np.ndarray
) -> str:
    """An estimate in whole days, such as "about 9 days (3 to 18)"."""
    span = f" ({lower:.0f} to {upper:.0f})" * bool(upper >= 0.5)
    return "about " * bool(count >= 0.5) + days(count) + span


def with_range(bands: Bands, show: NumberFormat, unit: str) -> str:
    """A mean, and its 90% credible range if it has one."""
    span = f" ({show(bands.lower90)} to {show(bands.upper90)})"
    return f"{show(bands.mean)} {unit}".strip() + span * (not bands.is_point_estimate)


def when_read(first: int, last: int, year: float) -> str:
    """Of a monitor that was not open in ``year``."""
    return f"last read in {last}" if last < year else f"first read in {first}"


def pin_name(pin: Spot) -> str:
    """A bare point goes by its coordinates."""
    return pin.coordinates if pin == Spot(pin.lon, pin.lat) else pin.name
