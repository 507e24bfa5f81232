"""R-hat and effective sample size of what the maps show, rather than of raw coefficients."""

from typing import Any

import numpy as np
import shapely

from sstqr_core.geography import Region
from sstqr_core.geography.grid import Grid
from sstqr_core.models.surface import Surface
from sstqr_core.models.time import TimeBasis

_LARGEST_GOOD_RHAT = 1.05
_SMALLEST_GOOD_ESS = 100
_CELLS = 80

Convergence = list[dict[str, Any]]
"""One row a map: its ``quantity``, and the median and worst of its R-hat and sample size."""


def convergence_table(
    surface: Surface, region: Region, chains: int, threshold: float
) -> Convergence:
    """One row a map, over a coarse grid, both ends of the period and τ = 0.1, 0.5 and 0.9."""
    from arviz_stats.base import array_stats

    ends = surface.anchors(_places_in(region)).astype(float)
    # Neither diagnostic depends on the unit of time.
    time, weights = TimeBasis.straight(0, 1), surface.curve.weights([0.1, 0.5, 0.9]).T
    curves = time.curves(ends[:, :, None], [0, 1])
    quantities = {
        "ozone": curves @ weights,
        "slope": time.slopes(ends, 0, 1) @ weights,
        "threshold": surface.curve.cdf(curves, threshold),
    }
    rows: Convergence = []
    for name, values in quantities.items():
        series = np.moveaxis(values, 1, -1).reshape(-1, chains, values.shape[1] // chains)
        if chains == 1:
            series = series[..., : series.shape[-1] // 2 * 2].reshape(len(series), 2, -1)
        series = series[np.ptp(series, axis=(1, 2)) > 0]
        if series.size and series.shape[-1] >= 4:
            rhat, ess = array_stats.rhat(series), array_stats.ess(series)
            rows.append(
                {
                    "quantity": name,
                    "median_rhat": float(np.nanmedian(rhat)),
                    "worst_rhat": float(np.nanmax(rhat)),
                    "median_ess": float(np.nanmedian(ess)),
                    "worst_ess": float(np.nanmin(ess)),
                }
            )
    return rows


def _places_in(region: Region) -> np.ndarray:
    """Cells so large can have their middle far out at sea, where no map goes. Those move ashore."""
    middles = shapely.points(Grid.over(region, _CELLS).xy)
    return shapely.get_coordinates(shapely.shortest_line(region.extent, middles))[::2]


def worst_of(rows: Convergence) -> tuple[float, float]:
    """The highest R-hat and the lowest effective sample size."""
    rhat = max((row["worst_rhat"] for row in rows), default=np.inf)
    return rhat, min((row["worst_ess"] for row in rows), default=0)


def has_converged(rows: Convergence) -> bool:
    rhat, ess = worst_of(rows)
    return rhat <= _LARGEST_GOOD_RHAT and ess >= _SMALLEST_GOOD_ESS


def convergence_caution(rows: Convergence, advice: str) -> list[str]:
    if not rows:
        return ["The chains are too short to check, so do not rely on this fit. Run more sweeps."]
    if has_converged(rows):
        return []
    rhat, ess = worst_of(rows)
    return [
        f"The sampler has not converged everywhere (R-hat up to {rhat:.2f}, effective sample size "
        f"down to {ess:.0f}; good is at most {_LARGEST_GOOD_RHAT} and at least "
        f"{_SMALLEST_GOOD_ESS}). {advice or 'Maps and bands could change with a longer run.'}"
    ]


def convergence_words(rows: Convergence, settings: dict[str, Any]) -> str:
    """How long the chains ran, why they stopped, and how far they got."""
    rhat, ess = worst_of(rows)
    sweeps, chains = settings["sweeps"], settings["chains"]
    run = f"{sweeps:,} sweeps of {chains} chain{'s' * (chains > 1)}"
    if has_converged(rows):
        outcome = f"Converged after {run}"
    elif settings.get("until_converged"):
        outcome = f"Stopped at the limit of {run}, without converging"
    else:
        outcome = f"Not converged after {run}"
    reached = f"R-hat is at most {rhat:.3f}, and the effective sample size at least {ess:.0f}"
    return f"{outcome}: {reached}."
