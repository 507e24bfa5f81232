"""The paper's model by maximum likelihood."""

from sstqr_core.models.paper.estimation import estimate_ml as estimate
from sstqr_core.models.paper.surface import load_surface

__all__ = ["estimate", "load_surface"]
