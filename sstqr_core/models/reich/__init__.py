"""GBSTQR: Reich's (2012) piecewise-Gaussian quantile curves, with Gaussian-process priors."""

from sstqr_core.models.reich.estimation import estimate
from sstqr_core.models.reich.surface import load_surface

__all__ = ["estimate", "load_surface"]
