"""Bayesian spatio-temporal quantile regression for ozone.

The names in ``__all__``, their arguments, and the members of `Posterior` without an underscore keep
working in later releases. Every submodule is private, and may change or move at any time.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sstqr_core.errors import SSTQRError, SSTQRWarning

if TYPE_CHECKING:
    from sstqr_core.observations import read_observations
    from sstqr_core.posterior.fitting import fit
    from sstqr_core.posterior.opening import open_posterior
    from sstqr_core.posterior.posterior import Posterior

__all__ = ["Posterior", "SSTQRError", "SSTQRWarning", "fit", "open_posterior", "read_observations"]

# Loaded on first use, so that `sstqr --help` does not wait for NumPy.
_HOMES = {
    "Posterior": "posterior.posterior",
    "fit": "posterior.fitting",
    "open_posterior": "posterior.opening",
    "read_observations": "observations",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
