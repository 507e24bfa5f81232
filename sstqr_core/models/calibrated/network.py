"""The data of equation (1): a table of monitors by years, and the bases at them."""

import numpy as np
from scipy import sparse

from sstqr_core.errors import SSTQRError
from sstqr_core.models.calibrated.bases.bends import Course
from sstqr_core.models.calibrated.bases.covariates import Covariates
from sstqr_core.models.calibrated.bases.fading import fading_rate
from sstqr_core.models.calibrated.bases.lattice import Lattice
from sstqr_core.models.calibrated.bases.space import SpatialBasis
from sstqr_core.models.contract import Problem

_MOST_YEARS = 100


class Network:
    """Standardised values, shaped (monitor, year) and zero where not ``observed``.

    Several values in one monitor-year count as one: their mean. ``time`` runs from −½ to ½. For a
    bending trend the values are those of equation (5), with a common line and the fading taken out.
    """

    def __init__(self, problem: Problem, *, bending: bool) -> None:
        self.years, year = np.unique(np.floor(problem.year).astype(int), return_inverse=True)
        if len(self.years) > _MOST_YEARS:
            raise SSTQRError(
                f"The observations span {len(self.years)} different years, and the limit is "
                f"{_MOST_YEARS}. Check the year column, or choose a period with --years."
            )
        shape = (len(problem.site_names), len(self.years))
        cell = np.ravel_multi_index((problem.site, year), shape)
        self.centre, self.unit = problem.value.mean(), problem.value.std()
        standard = (problem.value - self.centre) / self.unit
        self.observed = np.bincount(cell, minlength=np.prod(shape)).reshape(shape) > 0
        self.values = np.zeros(shape)
        self.values[self.observed] = _means(np.unique(cell, return_inverse=True)[1], standard)
        self.xy = np.column_stack([_means(problem.site, axis) for axis in problem.xy.T])
        self.time = _means(year, problem.time) - 0.5
        self.fading, self.common_change = 0.0, 0.0
        if bending:
            self.between_and_within_scales()  # Which refuses data that has nothing to fade.
            self.fading = fading_rate(self.xy, self.values, self.observed, self.time)
            site, when = np.nonzero(self.observed)
            self.common_change = np.polyfit(self.time[when], self.values[site, when], 1)[0]
            less_line = self.values - self.common_change * self.time
            self.values = self.observed * less_line * np.exp(-self.fading * self.time)
        period, years = (problem.year.min(), problem.year.max()), _means(year, problem.year)
        self.course = Course.bending(*period, years) if bending else Course.straight(*period)
        self.bends = self.course.basis.weights(years) @ self.course.bends
        """(year, bend)"""
        self.courses = np.column_stack([self.time, self.bends])
        self.contrasts = _orthonormal_contrasts(self.courses)

        self.lattice = Lattice.over(problem.region, self.xy)
        self.spread_lattice = self.lattice.without_finest(problem.region, 2)
        yearly_knots = len(self.lattice.without_finest(problem.region, 1))
        covariates = Covariates.over(problem.region, self.xy)
        self.basis = SpatialBasis(self.lattice, covariates, yearly_knots)
        self.yearly_group = self.basis.group[: self.basis.yearly_terms]
        self.design: sparse.csr_array = self.basis.design(self.xy)
        self.yearly_design = self.design[:, : self.basis.yearly_terms]
        self.spread_design = self.design[:, : len(self.spread_lattice)]

    def between_and_within_scales(self) -> tuple[float, float]:
        """Standard deviations between monitors and within them, around one common line."""
        site, year = np.nonzero(self.observed)
        value, time = self.values[self.observed], self.time[year]
        within, elapsed = (part - _means(site, part)[site] for part in (value, time))
        degrees_of_freedom = len(value) - len(self.xy) - 1
        if degrees_of_freedom < 2:
            return 0.7, 0.7  # Nothing to go by, so split the unit variance evenly.
        within -= elapsed * (elapsed @ within) / (elapsed @ elapsed)
        within_scale = float(np.sqrt(within @ within / degrees_of_freedom))
        if within_scale < 1e-3:
            raise SSTQRError(
                "There is no variation to model: every monitor follows its own level and one "
                "common line exactly. Check that the value column is the right one."
            )
        return max(float(_means(site, value).std()), within_scale / 2), within_scale


def _means(group: np.ndarray, values: np.ndarray) -> np.ndarray:
    return np.bincount(group, values) / np.bincount(group)


def _orthonormal_contrasts(courses: np.ndarray) -> np.ndarray:
    """(year, year − 1), each summing to zero: a rising line, each bend in turn, then the rest."""
    basis, _ = np.linalg.qr(np.column_stack([np.ones(len(courses)), courses]), mode="complete")
    return basis[:, 1:] * np.sign(basis[:, 1] @ courses[:, 0])
