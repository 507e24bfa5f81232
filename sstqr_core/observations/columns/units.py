"""Units of ozone, however they are spelled."""

import re
import unicodedata

from sstqr_core.errors import SSTQRError

# 48 g a mole in 24.06 litres: air at 20 °C and 101.3 kPa, the European reference.
MICROGRAMS_PER_PPB, USUAL_CELSIUS = 1.995, 20.0
MICROGRAMS = "µg/m³"
UNITS = {"ppb": "parts per billion", "ppm": "parts per million", "ug/m3": MICROGRAMS}
"""The choices of ``unit=``, each with its description."""
_KELVIN = 273.15
_PER = r"[ /._·*()-]*(per[ _]*|pro[ _]*|par[ _]*|por[ _]*)?"
_CUBIC_METRE = r"(n?m[ ^_*(-]*3|m.?cub\w*|(cubic|kubik)[ _]?met\w+|m[eè]tr\w+ c[uú]b\w+)"
_SPELLINGS = {
    "ppb": rf"ppb_?v?|parts?[ _]*per[ _]*billion|n(ano)?mole?s?{_PER}mole?|nl{_PER}l|1e-0?9",
    "ppm": rf"ppm_?v?|parts?[ _]*per[ _]*million|([uμ]|micro)mole?s?{_PER}mole?|1e-0?6",
    # A micro sign that was saved in one encoding and read in another is often lost or garbled.
    MICROGRAMS: rf"((â?[uμ]|î1⁄4|[?\ufffd]|mc)g|mi[ck]ro ?g(r\w*)?){_PER}{_CUBIC_METRE}|мкг/м3",
}
_OTHER = re.compile(rf"(?<![a-z])([mn]g{_PER}{_CUBIC_METRE}|pphm|pptv?|mol{_PER}mol)(?![a-z])")
_TEMPERATURE = re.compile(r"(?<![0-9.m])(?:(\d\d?) ?(?:°|deg\w* ?|o)? ?c|(2[789]\d)(\.\d+)? ?k)\b")


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text[:2000]).lower().replace("−", "-").replace("â3", "3")


def units_in(text: str) -> list[str]:
    """Each unit that ``text`` mentions."""
    # In a title such as "OzonePPM" only the case tells the words apart.
    plain = _plain(text) + " " + _plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:2000]))
    return [
        unit
        for unit, spelling in _SPELLINGS.items()
        if re.search(rf"((?<![a-z])|(?<=ozone)|(?<=value))({spelling})(?![a-z])", plain)
    ]


def unit_named(text: str) -> str:
    """The one unit that ``text`` names, or ""."""
    units = units_in(text)
    return units[0] if len(units) == 1 else ""


def other_unit_in(text: str) -> str:
    """A unit of concentration that is not converted, such as mg/m3, or ""."""
    found = _OTHER.search(_plain(text))
    return found[0] if found and not units_in(text) else ""


def is_unit(cell: str) -> bool:
    """Whether a cell is a unit of concentration and little else."""
    is_short = len(cell) < 40 and not re.search(r"^\W*\d|\d ?(pp|[uµμm]g)", cell.lower())
    return is_short and bool(unit_named(cell) or other_unit_in(cell))


def celsius_in(text: str) -> float | None:
    """The reference temperature in a unit such as "µg/m³ (25 °C)" or "ug/m3 at 273.15 K"."""
    found = _TEMPERATURE.search(_plain(text))
    return (float(found[1]) if found[1] else float(found[2]) - 273) if found else None


def micrograms_per_ppb(celsius: float) -> float:
    """Warmer air is thinner, so the same share of it weighs less."""
    return round(MICROGRAMS_PER_PPB * (_KELVIN + USUAL_CELSIUS) / (_KELVIN + celsius), 4)


def ppb_per(unit: str, celsius: float = USUAL_CELSIUS) -> float:
    return {"ppb": 1, "ppm": 1000}.get(unit) or 1 / micrograms_per_ppb(celsius)


def parse_unit(unit: str) -> str:
    if not (named := unit_named(str(unit))):
        raise SSTQRError(f"Unknown unit {unit!r}. Choose ppb, ppm or ug/m3.")
    return named


def parse_celsius(given: float) -> float:
    if isinstance(given, bool) or not isinstance(given, int | float) or not 0 <= given <= 30:
        raise SSTQRError(
            f"Cannot use the reference temperature {given!r}. Give it in °C, such as 0, 20 or 25."
        )
    return float(given)
