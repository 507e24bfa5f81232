"""What a server offers, and how much its visitors may use.

The field ``max_fits`` is the flag ``--max-fits`` and the variable ``SSTQR_MAX_FITS``, and so on.
"""

import math
import os
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from sstqr_core import SSTQRError

_SWITCH = dict.fromkeys(("1", "true", "yes", "on"), True)
_SWITCH |= dict.fromkeys(("0", "false", "no", "off"), False)


@dataclass
class Settings:
    posteriors: tuple[Path, ...] = ()
    no_shipped: bool = False
    data: tuple[Path, ...] = ()
    read_only: bool = False
    allow_remote_fits: bool = False
    max_fits: int = 1
    max_waiting: int = 8
    max_minutes: float = 60.0
    max_memory_mb: float = 4000.0
    max_upload_mb: float = 500.0

    def load(self, **flags: Any) -> None:
        """Take each setting from its flag if that was given, or else from the environment."""
        for field in fields(self):
            variable, kind = f"SSTQR_{field.name.upper()}", type(field.default)
            if (value := flags.get(field.name)) not in (None, ()):
                source = f"--{field.name.replace('_', '-')}"
            elif text := os.environ.get(variable, "").strip():
                source, value = variable, _parsed(variable, text, kind)
            else:
                continue
            if kind in (int, float):
                _check_limit(source, value, may_be_zero=field.name == "max_waiting")
            setattr(self, field.name, value)


def _parsed(variable: str, text: str, kind: type) -> Any:
    if kind is tuple:
        return tuple(Path(name) for name in text.split(os.pathsep) if name)
    try:
        return _SWITCH[text.lower()] if kind is bool else kind(text)
    except (KeyError, ValueError):
        wanted = {bool: "true or false", int: "a whole number"}.get(kind, "a number")
        raise SSTQRError(f"{variable} is {text!r}. Set it to {wanted}.") from None


def _check_limit(source: str, value: float, *, may_be_zero: bool) -> None:
    if not (0 < value < math.inf or (may_be_zero and value == 0)):
        least = "0 or more" if may_be_zero else "a number above 0"
        raise SSTQRError(f"{source} is {value:g}. Set it to {least}.")


SETTINGS = Settings()
