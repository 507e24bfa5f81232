"""Checks on the options that models take."""

from collections.abc import Collection
from math import ceil, inf
from numbers import Integral

from sstqr_core.errors import SSTQRError

_MOST_CHAINS = 64
# R-hat splits each chain in two, and needs a variance from each half.
_FEWEST_DRAWS = 4


def whole_number(name: str, value: int, least: int, most: float = inf) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= value <= most:
        allowed = f"of at least {least}" if most == inf else f"from {least} to {most}"
        raise SSTQRError(f"{name} cannot be {value!r}. Use a whole number {allowed}.")
    return int(value)


def one_of(name: str, value: str, choices: Collection[str]) -> str:
    if value not in choices:
        raise SSTQRError(f"{name} cannot be {value!r}. Choose {' or '.join(choices)}.")
    return value


def chain_lengths(sweeps: int, burn_in: int, chains: int) -> dict[str, int]:
    sweeps = whole_number("sweeps", sweeps, _FEWEST_DRAWS)
    burn_in = whole_number("burn_in", burn_in, 0)
    chains = whole_number("chains", chains, 1, _MOST_CHAINS)
    if sweeps < burn_in + _FEWEST_DRAWS:
        raise SSTQRError(
            f"{sweeps:,} sweeps leave too few draws after a burn-in of {burn_in:,}. "
            f"Use at least {burn_in + _FEWEST_DRAWS:,} sweeps, or a shorter burn-in."
        )
    return {"sweeps": sweeps, "burn_in": burn_in, "chains": chains}


def kept_sweeps(sweeps: int, burn_in: int, most: int) -> range:
    """At most ``most`` sweeps, evenly spaced after the burn-in and ending with the last."""
    return range(sweeps, burn_in, -ceil((sweeps - burn_in) / most))[::-1]
