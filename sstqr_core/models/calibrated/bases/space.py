"""The terms of equation (2) in their order: splines, and covariates whose effects vary."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr
from scipy import sparse

from sstqr_core.models.calibrated.bases.covariates import Covariates
from sstqr_core.models.calibrated.bases.lattice import Lattice


@dataclass(frozen=True, eq=False)
class SpatialBasis:
    """The coarser splines, the covariates, each covariate times the coarsest splines, the rest.

    A field that varies by year has the first two kinds only, and one of spread fewer splines still.
    So each has the first so many terms.
    """

    lattice: Lattice
    covariates: Covariates
    yearly_knots: int

    @classmethod
    def from_arrays(cls, constants: xr.Dataset, yearly_terms: int) -> "SpatialBasis":
        covariates = Covariates.from_arrays(constants)
        return cls(Lattice.from_arrays(constants), covariates, yearly_terms - len(covariates.names))

    @property
    def yearly_terms(self) -> int:
        return self.yearly_knots + len(self.covariates.names)

    @cached_property
    def group(self) -> np.ndarray:
        """By term: those of one group share a variance. They are numbered in order from 0."""
        level, count = self.lattice.level, len(self.covariates.names)
        added = np.repeat([1, 2], [count, count * (level == 1).sum()])
        coarser, finer = np.split(level, [self.yearly_knots])
        return np.concatenate([coarser, coarser[-1] + added, finer + 2 * (count > 0)])

    def by_term(self, by_knot: np.ndarray) -> np.ndarray:
        """Values at the knots, with zero for the covariates' terms."""
        added = len(self.group) - len(by_knot)
        return np.insert(by_knot, [self.yearly_knots] * added, 0)

    def design(self, xy: np.ndarray) -> sparse.csr_array:
        """Weights (point, term)."""
        splines = self.lattice.design(xy)
        if not self.covariates.names:
            return splines
        values = self.covariates.at(xy)
        coarsest = splines[:, 1 : 1 + (self.lattice.level == 1).sum()]
        varying = [sparse.diags_array(column) @ coarsest for column in values.T]
        before, after = splines[:, : self.yearly_knots], splines[:, self.yearly_knots :]
        return sparse.hstack([before, sparse.csr_array(values), *varying, after], format="csr")
