from .agreement import (
    Agreement as Agreement,
    in_sample as in_sample,
    observations_in_period as observations_in_period,
    rows_in_period as rows_in_period,
)
from .networks import SimulatedNetwork as SimulatedNetwork
from .validation import (
    LEVELS as LEVELS,
    cross_validate as cross_validate,
    scores as scores,
    shares_below as shares_below,
    trend_scores as trend_scores,
)
