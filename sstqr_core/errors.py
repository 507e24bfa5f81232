"""The one error and the one warning that users are meant to see."""

import sys
import warnings


class SSTQRError(ValueError):
    """Input that cannot be used. The message names the cause and the cure."""


class SSTQRWarning(UserWarning):
    """A result that stands, with something its reader should know."""


def warn(message: str) -> None:
    """Give an `SSTQRWarning` that points at the caller's own line, however deep we are."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("sstqr_core."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, SSTQRWarning, stacklevel=level)
