"""Units of ozone, however they are spelled."""

import re
import unicodedata

from sstqr_core.errors import SSTQRError

# 48 g a mole in 24.06 litres: air at 20 °C and 101.3 kPa, the European reference.
MICROGRAMS_PER_PPB = 1.995
MICROGRAMS = "µg/m³"
PPB_PER_UNIT = {"ppb": 1, "ppm": 1000, MICROGRAMS: 1 / MICROGRAMS_PER_PPB}
_SPELLINGS = {
    "ppb": r"ppbv?|parts per billion|nmol/mol",
    "ppm": r"ppmv?|parts per million",
    MICROGRAMS: r"[uμ]g[ /._]*m[ ^_-]*3|micrograms?( per |/)cubic met(er|re)",
}


def units_in(text: str) -> list[str]:
    """Each unit that ``text`` mentions."""
    plain = unicodedata.normalize("NFKC", text).lower().replace("−", "-")
    return [
        unit
        for unit, spelling in _SPELLINGS.items()
        if re.search(rf"(?<![a-z])({spelling})(?![a-z])", plain)
    ]


def unit_named(text: str) -> str:
    """The one unit that ``text`` names, or ""."""
    units = units_in(text)
    return units[0] if len(units) == 1 else ""


def parse_unit(unit: str) -> str:
    if not (named := unit_named(str(unit))):
        raise SSTQRError(f"Unknown unit {unit!r}. Choose ppb, ppm or ug/m3.")
    return named
