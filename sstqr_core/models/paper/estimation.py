"""From observations to labelled draws."""

from numbers import Integral

import numpy as np
import xarray as xr

from sstqr_core.errors import SSTQRError
from sstqr_core.models.contract import Estimate, Problem, Progress
from sstqr_core.models.paper.scaling import padded_range, to_unit_square

# The draws grow as the cube of the intervals: about 180 MB at this limit.
_MOST_INTERVALS = 20
_MOST_CHAINS = 64
# R-hat splits each chain in two, and needs a variance from each half.
_FEWEST_DRAWS = 4

_CAUTION = (
    "On real monitors the paper's model makes the outer quantiles far too wide, and trends look "
    "surer than they are, because it ignores the weather that neighbouring monitors share."
)


def estimate(
    problem: Problem,
    *,
    seed: int,
    progress: Progress,
    intervals: int = 3,
    sweeps: int = 10_000,
    burn_in: int = 1_000,
    chains: int = 4,
) -> Estimate:
    """``intervals`` is the paper's p, in τ and in space. ``sweeps`` includes the burn-in."""
    intervals = _whole_number("intervals", intervals, 1, _MOST_INTERVALS)
    sweeps = _whole_number("sweeps", sweeps, _FEWEST_DRAWS)
    burn_in = _whole_number("burn_in", burn_in, 0)
    chains = _whole_number("chains", chains, 1, _MOST_CHAINS)
    if sweeps < burn_in + _FEWEST_DRAWS:
        raise SSTQRError(
            f"{sweeps:,} sweeps leave too few draws after a burn-in of {burn_in:,}. "
            f"Use at least {burn_in + _FEWEST_DRAWS:,} sweeps, or a shorter burn-in."
        )
    low, high = padded_range(problem.value)
    bounds = np.array(problem.region.bounds, dtype=float)

    # Imported here so that opening a posterior does not load numba.
    from sstqr_core.models.paper.chains import sample
    from sstqr_core.models.paper.likelihood import index_rows

    location, value = to_unit_square(problem.xy, bounds), (problem.value - low) / (high - low)
    draws = sample(
        index_rows(location, problem.time, value, intervals),
        seed=seed,
        sweeps=sweeps,
        burn_in=burn_in,
        chains=chains,
        progress=lambda share: progress("Sampling", share),
    )
    per_draw = ("chain", "draw")
    coords = {"chain": np.arange(chains), "draw": np.arange(draws.spacings.shape[1])}
    return Estimate(
        posterior=xr.Dataset(
            {"spacings": ((*per_draw, "block", "end", "spacing"), draws.spacings)}, coords
        ),
        constant_data=xr.Dataset(
            {"spline_bounds": ("spline_edge", bounds), "value_range": ("value_edge", [low, high])}
        ),
        sample_stats=xr.Dataset(
            {
                # The prior is flat, so this is the log posterior up to a constant.
                "lp": (per_draw, draws.log_likelihood - len(value) * np.log(high - low)),
                "acceptance_rate": (per_draw, draws.acceptance),
            },
            coords,
        ),
        settings={"intervals": intervals, "sweeps": sweeps, "burn_in": burn_in, "chains": chains},
        has_chains=True,
        cautions=[_CAUTION],
    )


def _whole_number(name: str, value: int, least: int, most: float = np.inf) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= value <= most:
        allowed = f"of at least {least}" if most == np.inf else f"from {least} to {most}"
        raise SSTQRError(f"{name} cannot be {value!r}. Use a whole number {allowed}.")
    return int(value)
