from .caveats import INCOMPLETE as INCOMPLETE
from .downloads.cache import (
    AIRDATA_URL as AIRDATA_URL,
    annual_path as annual_path,
    cache_folder as cache_folder,
    cached_files as cached_files,
)
from .downloads.download import fetch_years as fetch_years
from .metrics import (
    DEFAULT_METRIC as DEFAULT_METRIC,
    METRICS as METRICS,
    Metric as Metric,
    metric_named as metric_named,
)
from .points import read_points as read_points
from .reading import read_observations as read_observations
from .request import parse_years as parse_years
