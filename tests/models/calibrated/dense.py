"""Equation (1) written out with dense matrices, one row for each observation."""

import numpy as np

from sstqr_core.geography import find_region
from sstqr_core.models.calibrated.network import Network
from sstqr_core.models.calibrated.variances import VarianceComponents
from sstqr_core.models.problem import problem_from, study_rows


def network_of(rows, bending=False):
    problem = problem_from(study_rows(rows, "ohio")[0], find_region("ohio"))
    return Network(problem, bending=bending)


def learned(network):
    components = VarianceComponents(network)
    components.learn(np.random.default_rng(0), lambda done: None)
    return components


class DenseModel:
    """Weather is a fresh field each year, with no contrasts. The smooth fields stay as learned."""

    def __init__(self, network, components):
        self.network, self.components = network, components
        self.year, self.monitor = np.nonzero(network.observed.T)
        self.values = network.values[self.monitor, self.year]
        self.time, self.bends = network.time[self.year], network.bends[self.year]

    def covariances(self, log_scale, design):
        """Of the level, the change, a bend and a year's weather, between the rows of ``design``."""
        level = self.components.prior_scales(log_scale[:, None]).level[:, 0]
        line, bend, weather = np.squeeze(self.components.yearly_scales(log_scale[:, None]))
        yearly = design[:, : len(line)]
        # The line's scale is that of a contrast of unit length. The level's holds the variance of
        # the weather's mean too.
        change = line / np.linalg.norm(self.network.time - self.network.time.mean())
        level_variance = level.astype(float) ** 2
        level_variance[1 : len(line)] -= weather[1:] ** 2 / len(self.network.time)
        parts = [(yearly, scale**2) for scale in (change, bend, weather)]
        return [
            (basis * variance) @ basis.T for basis, variance in [(design, level_variance), *parts]
        ]

    def marginal_covariance(self, log_scale):
        scales = self.components.prior_scales(log_scale[:, None])
        design, pairs = self.network.design.toarray().astype(float), np.ix_(*[self.monitor] * 2)
        level, change, bend, weather = (each[pairs] for each in self.covariances(log_scale, design))
        offset, drift, own_bend = (
            np.diag(each[:, 0] ** 2)[pairs] for each in (scales.offset, *scales.drift[[0, -1]])
        )
        noise = np.diag(scales.noise[self.year, self.monitor, 0] ** 2)
        same_year, times = self.year[:, None] == self.year, np.outer(self.time, self.time)
        courses = times * (change + drift) + self.bends @ self.bends.T * (bend + own_bend)
        return level + offset + courses + same_year * weather + noise
