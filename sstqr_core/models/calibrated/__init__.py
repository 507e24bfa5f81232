"""The default model: the paper's form, with bands that hold.

Equation numbers in this package are those of ``docs/calibrated-model.md``. Start reading at
`estimation`, which runs the steps in order.
"""

from sstqr_core.models.calibrated.estimation import estimate
from sstqr_core.models.calibrated.surface import load_surface

__all__ = ["estimate", "load_surface"]
