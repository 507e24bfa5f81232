"""R-hat and effective sample size of what the maps show, rather than of raw coefficients."""

import numpy as np

from sstqr_core.geography import Region
from sstqr_core.geography.grid import Grid
from sstqr_core.models.surface import Surface
from sstqr_core.models.time import TimeBasis

_LARGEST_GOOD_RHAT = 1.05
_SMALLEST_GOOD_ESS = 100
_CELLS = 80


def convergence_table(
    surface: Surface, region: Region, chains: int, threshold: float
) -> list[dict[str, str | float]]:
    """One row a map, over a coarse grid, both ends of the period and τ = 0.1, 0.5 and 0.9."""
    from arviz_stats.base import array_stats

    ends = surface.anchors(Grid.over(region, _CELLS).xy).astype(float)
    # Neither diagnostic depends on the unit of time.
    time, weights = TimeBasis.straight(0, 1), surface.curve.weights([0.1, 0.5, 0.9]).T
    curves = time.curves(ends[:, :, None], [0, 1])
    quantities = {
        "ozone": curves @ weights,
        "slope": time.slopes(ends, 0, 1) @ weights,
        "threshold": surface.curve.cdf(curves, threshold),
    }
    rows: list[dict[str, str | float]] = []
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


def has_converged(rows: list[dict]) -> bool:
    return all(
        row["worst_rhat"] <= _LARGEST_GOOD_RHAT and row["worst_ess"] >= _SMALLEST_GOOD_ESS
        for row in rows
    )


def convergence_caution(rows: list[dict]) -> list[str]:
    if not rows:
        return ["The chains are too short to check, so do not rely on this fit. Run more sweeps."]
    if has_converged(rows):
        return []
    rhat, ess = max(row["worst_rhat"] for row in rows), min(row["worst_ess"] for row in rows)
    return [
        f"The sampler has not converged everywhere (R-hat up to {rhat:.2f}, effective sample size "
        f"down to {ess:.0f}; good is at most {_LARGEST_GOOD_RHAT} and at least "
        f"{_SMALLEST_GOOD_ESS}). Maps and bands could change with a longer run."
    ]
