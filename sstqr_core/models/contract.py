"""What every model is given, and what it hands back.

A model is a package in ``sstqr_core.models`` with two names: ``estimate(problem, *, seed,
progress, **options) -> Estimate`` and ``load_surface(estimate_groups) -> Surface``, whose
arguments are the ``posterior`` and ``constant_data`` datasets of that estimate.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import xarray as xr

from sstqr_core.geography import Region

LONGEST_PERIOD = 10_000
"""In years. Only simulated data can come near it."""

Progress = Callable[[str, float], None]
"""Called on the fitting thread with a stage's name and the share of the whole fit that is done.

Whatever it raises stops the fit.
"""


@dataclass(frozen=True)
class Problem:
    """Checked observations, one entry per row."""

    xy: np.ndarray
    """Positions (row, 2) in metres, in the region's projection."""
    site: np.ndarray
    """Index into ``site_names``."""
    site_names: np.ndarray
    year: np.ndarray
    value: np.ndarray
    region: Region
    days: Sequence[np.ndarray] = ()
    """For a metric of days, those of each row, which is then a monitor-season."""
    threshold: float = 70
    """That of the map whose convergence is checked."""

    @property
    def time(self) -> np.ndarray:
        """The paper's x: 0 in the first year and 1 in the last."""
        return (self.year - self.year.min()) / np.ptp(self.year)


@dataclass
class Estimate:
    posterior: xr.Dataset
    """Coefficients, each with leading dimensions (chain, draw)."""
    constant_data: xr.Dataset
    sample_stats: xr.Dataset
    settings: dict[str, Any]
    """Everything needed to repeat the fit, as JSON values."""
    has_chains: bool
    """Whether the draws come from Markov chains, whose convergence must be checked."""
    cautions: list[str] = field(default_factory=list)
    """Plain sentences that stay with the posterior and are shown wherever it is."""
    convergence: list[dict[str, Any]] | None = None
    """Its `convergence_table`, if the model has already made it."""
    advice: str = ""
    """What to do if the chains have not converged."""
