"""Das & Ghosal's spline model, sampled by block Metropolis-Hastings or by Hamiltonian paths."""

from sstqr_core.models.paper.estimation import estimate
from sstqr_core.models.paper.surface import load_surface

__all__ = ["estimate", "load_surface"]
