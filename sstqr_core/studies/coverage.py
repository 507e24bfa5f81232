"""How often 90% credible bands hold the truth on a simulated network."""

import numpy as np

from sstqr_core.posterior.posterior import Posterior
from sstqr_core.posterior.questions.bands import mean_and_band
from sstqr_core.studies.networks import SimulatedNetwork

_LEVELS = [0.1, 0.5, 0.9]


def band_coverage(
    posterior: Posterior, network: SimulatedNetwork, places: int = 100
) -> dict[str, float]:
    """Shares of random places, over τ = 0.1, 0.5, 0.9 and the first, middle and last year."""
    lon, lat = network.random_points(places)

    def held(draws: np.ndarray, truth: np.ndarray) -> float:
        _, lower, upper = mean_and_band(draws.reshape(-1, truth.size).T)
        return float(np.mean((lower <= truth.ravel()) & (truth.ravel() <= upper)))

    years = np.linspace(*posterior.period, 3)
    true_levels = np.stack([network.quantile(lon, lat, year, _LEVELS) for year in years], axis=1)
    slopes, true_slopes = (
        posterior.slope(lon, lat, _LEVELS).values,
        network.slope(lon, lat, _LEVELS),
    )
    return {
        "quantile": held(posterior.quantile(lon, lat, years, _LEVELS).values, true_levels),
        "slope": held(slopes, true_slopes),
        "slope difference": held(slopes @ [-1, 0, 1], true_slopes @ [-1, 0, 1]),
    }
