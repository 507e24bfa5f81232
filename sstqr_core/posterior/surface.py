"""The one thing that a posterior asks of its model."""

from abc import ABC, abstractmethod

import numpy as np

from sstqr_core.posterior.curves import CurveBasis


class Surface(ABC):
    """Quantile curves at the two ends of the period, anywhere. Between them Q is linear in time."""

    curve: CurveBasis

    @abstractmethod
    def ends(self, xy: np.ndarray) -> np.ndarray:
        """Increasing curve coefficients in ppb, shaped (point, draw, end, coefficient).

        ``xy`` is (point, 2) in projected metres, and may lie somewhat outside the region.
        Draws run chain by chain. End 0 is the first year and end 1 the last.
        """

    def mean_ends(self, xy: np.ndarray) -> np.ndarray:
        """The posterior mean of ``ends``. Models override this where they have a short cut."""
        return self.ends(xy).mean(axis=1)
