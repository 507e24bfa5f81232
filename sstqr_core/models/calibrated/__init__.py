"""The default model: the paper's form, with bands that hold. See ``docs/calibrated-model.md``."""

from sstqr_core.models.calibrated.estimation import estimate
from sstqr_core.models.calibrated.surface import load_surface

__all__ = ["estimate", "load_surface"]
