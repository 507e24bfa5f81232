from .convergence import has_converged as has_converged
from .problem import study_rows as study_rows
from .registry import DEFAULT_MODEL as DEFAULT_MODEL, MODELS as MODELS
from .time import DECADE as DECADE
