"""How every numba kernel is compiled."""

from collections.abc import Callable
from typing import Any

from numba import njit


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """``njit`` with these options, free of the GIL, and cached on disk wherever that can be."""

    def decorate(function: Callable[..., Any]) -> Any:
        try:
            return njit(cache=True, nogil=True, **options)(function)
        except RuntimeError:
            # Neither the install folder nor the user's cache can be written, as in a container.
            return njit(nogil=True, **options)(function)

    return decorate
