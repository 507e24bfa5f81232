"""The inverse covariance between monitors, for few of them or for very many."""

from collections.abc import Callable

import numpy as np
from scipy import linalg, sparse


def _gram(rows: sparse.sparray) -> np.ndarray:
    """rows·rowsᵀ. Coarse splines reach most monitors, and are quicker taken as dense."""
    columns = sparse.csc_array(rows)
    is_dense = np.diff(columns.indptr) > rows.shape[0] / 20
    wide, narrow = columns[:, is_dense].toarray(), sparse.csr_array(columns[:, ~is_dense])
    gram = (narrow @ narrow.T).toarray()
    gram += wide @ wide.T
    return gram


def inverse_covariance(
    design: sparse.csr_array, variance: np.ndarray, coarse: int
) -> Callable[[np.ndarray], np.ndarray]:
    """Multiplication by (design·designᵀ + diag(variance))⁻¹, through its smaller side.

    The columns after the first ``coarse`` should overlap only their near neighbours.
    """
    used = np.unique(design.indices)
    design = design[:, used]
    if design.shape[0] <= design.shape[1]:
        covariance = _gram(design)
        covariance[np.diag_indices_from(covariance)] += variance
        double = linalg.cholesky(covariance.T, lower=True, overwrite_a=True, check_finite=False)
        root = linalg.lapack.strtri(double.astype(np.float32), lower=True, overwrite_c=True)[0]

        def direct(values: np.ndarray) -> np.ndarray:
            if values.dtype == np.float32:
                return root.T @ (root @ values)
            return linalg.cho_solve((double, True), values, check_finite=False)

        return direct

    weighted = sparse.csr_array(design / variance[:, None])
    precision = sparse.csr_array(design.T @ weighted + sparse.eye_array(len(used)))
    solve = _banded_solver(precision, min(int(used.searchsorted(coarse)), len(used) - 1))
    return lambda values: values / variance[:, None] - weighted @ solve(weighted.T @ values)


def _banded_solver(matrix: sparse.csr_array, border: int) -> Callable[[np.ndarray], np.ndarray]:
    """For a positive definite matrix that is banded beyond its first ``border`` rows."""
    lower = sparse.tril(matrix[border:, border:]).tocoo()
    band = np.zeros(((lower.row - lower.col).max() + 1, lower.shape[0]), order="F")
    band[lower.row - lower.col, lower.col] = lower.data
    factor = linalg.cholesky_banded(band, lower=True, overwrite_ab=True, check_finite=False)

    def divide(values: np.ndarray, transposed: str = "N") -> np.ndarray:
        return linalg.lapack.dtbtrs(factor, values, uplo="L", trans=transposed)[0]

    link = divide(matrix[border:, :border].toarray(order="F"))
    rest = linalg.cho_factor(matrix[:border, :border].toarray() - link.T @ link)

    def solve(values: np.ndarray) -> np.ndarray:
        half = divide(values[border:])
        first = linalg.cho_solve(rest, values[:border] - link.T @ half, check_finite=False)
        return np.vstack([first, divide(half - link @ first, "T")])

    return solve
