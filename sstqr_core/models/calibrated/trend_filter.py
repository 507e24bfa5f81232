"""Equation (15): each term's path over the years, parted into a trend and the weather."""

import numpy as np
from scipy import linalg

from sstqr_core.models.calibrated.network import Network
from sstqr_core.models.calibrated.smoother import Effects
from sstqr_core.models.calibrated.variances import VarianceComponents

# A year whose weather has over this many times the usual mean square counts for less.
_FREAK_YEAR = 3.0
_REWEIGHTINGS = 3


class TrendFilter:
    """A ridge regression on a constant, the time and the bends, of which only the bends shrink.

    Each term has its own penalty. So the regression is made diagonal once for each group of terms,
    after which a penalty only rescales its components.
    """

    def __init__(self, network: Network, components: VarianceComponents, fitted: Effects) -> None:
        self._network, self._components = network, components
        self._regressors = np.column_stack([np.ones(len(network.time)), network.courses])
        group = network.yearly_group
        weights = np.ones((group.max() + 1, len(network.time)))
        self._diagonalise(weights)
        for _ in range(_REWEIGHTINGS if network.course.basis.bends else 0):
            weather = self.weather(self.shrinkage(components.log_scale[:, None]), fitted.yearly)
            for each, by_year in enumerate(weights):
                part = network.yearly_design @ (weather[..., 0] * (group == each)).T
                size = (part**2).mean(axis=0) + 1e-12
                by_year[:] = np.minimum(1, _FREAK_YEAR * (by_year * size).mean() / size)
            self._diagonalise(weights)

    def shrinkage(self, log_scales: np.ndarray) -> np.ndarray:
        """The factor on each component, shaped (component, yearly term, draw)."""
        _, bend, weather = self._components.yearly_scales(log_scales)
        penalised = self._penalised[self._network.yearly_group].T[..., None]
        return (1 / (1 - penalised + penalised * (weather / bend) ** 2)).astype(np.float32)

    def trend(self, shrinkage: np.ndarray, yearly: np.ndarray) -> np.ndarray:
        """(2 + bend, yearly term, draw), from the contrasts' fields."""
        parts = []
        for each, (forward, back) in enumerate(self._rotations):
            terms = self._network.yearly_group == each
            components = shrinkage[:, terms] * np.tensordot(forward, yearly[:, terms], 1)
            parts.append(np.tensordot(back, components, 1))
        return np.concatenate(parts, axis=1)

    def path(self, trend: np.ndarray) -> np.ndarray:
        """(year, yearly term, draw)"""
        return np.tensordot(self._regressors.astype(np.float32), trend, 1)

    def weather(self, shrinkage: np.ndarray, yearly: np.ndarray) -> np.ndarray:
        by_year = np.tensordot(self._network.contrasts.astype(np.float32), yearly, 1)
        return by_year - self.path(self.trend(shrinkage, yearly))

    def _diagonalise(self, weights: np.ndarray) -> None:
        penalty = np.diag(np.arange(self._regressors.shape[1]) >= 2).astype(float)
        self._rotations, shares = [], []
        for by_year in weights:
            weighted = self._regressors.T * by_year
            share, back = linalg.eigh(penalty, weighted @ self._regressors + penalty)
            forward = back.T @ weighted @ self._network.contrasts
            # Whatever the weights, the constant leaves the weather a mean of zero.
            back[0] = -self._network.courses.mean(axis=0) @ back[1:]
            self._rotations.append((forward.astype(np.float32), back.astype(np.float32)))
            shares.append(np.clip(share, 0, 1))
        self._penalised = np.array(shares)
