"""The few ways in which seasons' curves differ, chosen so that each can be smoothed alone."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr
from scipy import linalg
from scipy.spatial import KDTree

from sstqr_core.models.contract import Problem
from sstqr_core.models.days.curves import GRAM

# Roughly a level, a spread and a skew. On held-out monitors a fourth gains under 1%.
_MOST_MODES = 3
_SMALLEST_SHARE = 1e-6
_PRIOR_SEASONS = 3
_LEAST_STEP_SHARE = 0.05


@dataclass(frozen=True, eq=False)
class Modes:
    """A curve is ``mean + scores @ shapes``. A score of 1 moves it by about 1 ppb."""

    mean: np.ndarray
    shapes: np.ndarray
    """(mode, coefficient), the one that is most like a plain shift first."""

    @classmethod
    def of(cls, curves: np.ndarray, problem: Problem) -> "Modes":
        """The leading principal components, rotated so that their errors are uncorrelated.

        A hot summer lifts the bad days more than the clean ones, and a sheltered site lowers all
        alike. Scores that mixed the two would err together, which separate fits cannot tell.
        """
        mean = curves.mean(axis=0)
        variances, vectors = linalg.eigh(GRAM @ np.cov(curves.T) @ GRAM, GRAM)
        variances, vectors = variances[::-1], vectors[:, ::-1].T
        count = min(_MOST_MODES, int((variances > _SMALLEST_SHARE * variances[0]).sum()))
        scores = (curves - mean) @ GRAM @ vectors[:count].T
        rotation = linalg.eigh(*_weather_and_siting(scores, problem))[1]
        shapes = np.linalg.solve(rotation, vectors[:count])
        shapes /= np.sqrt(np.einsum("mj,jk,mk->m", shapes, GRAM, shapes))[:, None]
        shifts = shapes @ GRAM.sum(axis=0)
        shapes = (shapes * np.where(shifts < 0, -1, 1)[:, None])[np.argsort(-abs(shifts))]
        return cls(mean, shapes)

    @classmethod
    def from_arrays(cls, constants: xr.Dataset) -> "Modes":
        return cls(constants["mean_curve"].values, constants["mode_curve"].values)

    def to_arrays(self) -> dict[str, tuple]:
        return {
            "mean_curve": ("coefficient", self.mean),
            "mode_curve": (("mode", "coefficient"), self.shapes),
        }

    def scores(self, curves: np.ndarray) -> np.ndarray:
        """Shaped (mode, season)."""
        weighted = self.shapes @ GRAM
        return np.linalg.solve(weighted @ self.shapes.T, weighted @ (curves - self.mean).T)

    @property
    def least_steps(self) -> np.ndarray:
        """From each coefficient to the next, in ppb."""
        return np.maximum(_LEAST_STEP_SHARE * np.diff(self.mean), 1e-3)


def _weather_and_siting(scores: np.ndarray, problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """Covariances: from year to year about a common line, and between nearest monitors."""
    columns = np.column_stack([problem.time, scores])
    within = columns - pd.DataFrame(columns).groupby(problem.site).transform("mean").to_numpy()
    time, within = within[:, :1], within[:, 1:]
    anomalies = within - time @ np.linalg.lstsq(time, within, rcond=None)[0]

    xy = pd.DataFrame(problem.xy).groupby(problem.site).mean().to_numpy()
    nearest = KDTree(xy).query(xy, k=2)[1]
    # Where two monitors share a spot, either may be listed first.
    neighbour = np.where(nearest[:, 1] == np.arange(len(xy)), nearest[:, 0], nearest[:, 1])
    table = pd.DataFrame(scores).groupby([problem.site, problem.year]).mean()
    beside = table.reindex(list(zip(neighbour[problem.site], problem.year, strict=True)))
    gaps = (scores - beside.to_numpy())[beside[0].notna()]

    # With few seasons, a few imagined ones keep both well conditioned.
    prior = _PRIOR_SEASONS * np.diag(scores.var(axis=0))
    return anomalies.T @ anomalies + prior, gaps.T @ gaps + prior
