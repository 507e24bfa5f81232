"""The library's messages, which speak of flags and paths, as the page should say them."""

import re
from collections.abc import Mapping
from pathlib import Path

_CONTROLS = {
    "--metric": "Metric",
    "--years": "Years",
    "--region": "Region",
    "--unit": "Unit",
    "--columns": "Column names",
    "--clock": "Clock",
    "--stamped": "Times mark",
    "--date-order": "Order of dates",
    "--encoding": "Encoding",
    "--reference-temperature": "µg/m³ stated at",
    "--where": "Only rows with",
    "--months": "Months",
    "--keep-incomplete": "Keep incomplete years",
    "--exclude-events": "Leave out exceptional events",
}


def for_page(message: str, names: Mapping[Path, str]) -> str:
    """``names`` gives what the visitor calls each stored file."""
    swaps = {flag: f"“{label}”" for flag, label in _CONTROLS.items()}
    swaps["name it as a FILE"] = "upload it"
    swaps["like this: --columns"] = "in “Column names”, like this:"
    for path, name in names.items():
        swaps |= {str(path): name, path.name: name}
    # One pass, so that nothing within a visitor's name is swapped in turn.
    pattern = "|".join(map(re.escape, sorted(swaps, key=len, reverse=True)))
    return re.sub(pattern, lambda found: swaps[found[0]], message)
