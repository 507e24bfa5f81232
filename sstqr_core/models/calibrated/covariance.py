"""The two large matrices of the smoother (11), each factorised through its smaller side."""

from collections.abc import Callable

import numpy as np
from scipy import linalg, sparse

Product = Callable[[np.ndarray], np.ndarray]
"""Multiplication by some matrix."""


def _gram(rows: sparse.sparray) -> np.ndarray:
    """rows·rowsᵀ. Coarse splines reach most monitors, and are quicker taken as dense."""
    columns = sparse.csc_array(rows)
    is_dense = np.diff(columns.indptr) > rows.shape[0] / 20
    wide, narrow = columns[:, is_dense].toarray(), sparse.csr_array(columns[:, ~is_dense])
    gram = (narrow @ narrow.T).toarray()
    gram += wide @ wide.T
    return gram


def _triangular_inverse(lower: np.ndarray) -> np.ndarray:
    """In single precision, where a product with it is quicker than a triangular solve."""
    return linalg.lapack.strtri(lower.astype(np.float32), lower=True, overwrite_c=True)[0]


def posterior_covariance(
    design: sparse.csr_array, weight: np.ndarray, prior: np.ndarray
) -> Product:
    """Multiplication by (designᵀ·diag(weight)·design + diag(1 / prior))⁻¹, in single precision.

    Terms that no monitor touches keep their prior variance.
    """
    used = np.unique(design.indices)
    weighted = design[:, used] * np.sqrt(np.maximum(weight, 0))[:, None]
    if 3 * design.shape[0] < len(used):
        # Few monitors inform few directions, and shrink the prior only along those.
        _, values, vectors = linalg.svd(weighted.toarray() * np.sqrt(prior[used]), False)
        root = np.sqrt(prior[used]).astype(np.float32)[:, None]
        shrunk = (vectors.T * (values**2 / (1 + values**2))).astype(np.float32)
        vectors = vectors.astype(np.float32)

        def times(part: np.ndarray) -> np.ndarray:
            return root * (root * part - shrunk @ (vectors @ (root * part)))
    else:
        precision = (weighted.T @ weighted).toarray(order="C")
        precision[np.diag_indices_from(precision)] += 1 / prior[used]
        factor = linalg.cholesky(precision.T, lower=True, overwrite_a=True, check_finite=False)
        inverse_factor = _triangular_inverse(factor)
        times = (inverse_factor.T @ inverse_factor).__matmul__

    def product(values: np.ndarray) -> np.ndarray:
        result = prior.astype(np.float32)[:, None] * values
        result[used] = times(values[used])
        return result

    return product


def inverse_covariance(design: sparse.csr_array, variance: np.ndarray, coarse: int) -> Product:
    """Multiplication by (design·designᵀ + diag(variance))⁻¹.

    With fewer monitors than knots the matrix is factorised as it is, and otherwise through
    Woodbury's identity. The columns after the first ``coarse`` should overlap only their near
    neighbours, so that their block is banded.
    """
    used = np.unique(design.indices)
    design = design[:, used]
    if design.shape[0] <= design.shape[1]:
        covariance = _gram(design)
        covariance[np.diag_indices_from(covariance)] += variance
        factor = linalg.cholesky(covariance.T, lower=True, overwrite_a=True, check_finite=False)
        inverse_factor = _triangular_inverse(factor)

        def direct(values: np.ndarray) -> np.ndarray:
            # Single precision takes the quick way, and double precision the accurate one.
            if values.dtype == np.float32:
                return inverse_factor.T @ (inverse_factor @ values)
            return linalg.cho_solve((factor, True), values, check_finite=False)

        return direct

    weighted = sparse.csr_array(design / variance[:, None])
    precision = sparse.csr_array(design.T @ weighted + sparse.eye_array(len(used)))
    solve = _banded_solver(precision, min(int(used.searchsorted(coarse)), len(used) - 1))
    return lambda values: values / variance[:, None] - weighted @ solve(weighted.T @ values)


def _banded_solver(matrix: sparse.csr_array, border: int) -> Product:
    """For a positive definite matrix that is banded beyond its first ``border`` rows."""
    lower = sparse.tril(matrix[border:, border:]).tocoo()
    band = np.zeros(((lower.row - lower.col).max() + 1, lower.shape[0]), order="F")
    band[lower.row - lower.col, lower.col] = lower.data
    factor = linalg.cholesky_banded(band, lower=True, overwrite_ab=True, check_finite=False)

    def triangular_solve(values: np.ndarray, transposed: str = "N") -> np.ndarray:
        return linalg.lapack.dtbtrs(factor, values, uplo="L", trans=transposed)[0]

    coupling = triangular_solve(matrix[border:, :border].toarray(order="F"))
    schur = linalg.cho_factor(matrix[:border, :border].toarray() - coupling.T @ coupling)

    def solve(values: np.ndarray) -> np.ndarray:
        forward = triangular_solve(values[border:])
        first = linalg.cho_solve(schur, values[:border] - coupling.T @ forward, check_finite=False)
        return np.vstack([first, triangular_solve(forward - coupling @ first, "T")])

    return solve
