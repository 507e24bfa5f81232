from .basis import one_basis as one_basis
from .caveats import (
    INCOMPLETE as INCOMPLETE,
    is_partial as is_partial,
    is_unfinished as is_unfinished,
)
from .columns.roles import ROLES as ROLES, SHARED_ROLES as SHARED_ROLES
from .columns.units import UNITS as UNITS
from .daily.clocks import CLOCKS as CLOCKS
from .daily.measured import MeasuredDays as MeasuredDays
from .daily.season import Season as Season
from .downloads.cache import (
    AIRDATA_URL as AIRDATA_URL,
    cache_folder as cache_folder,
    cached_files as cached_files,
    cached_path as cached_path,
)
from .downloads.download import fetch_years as fetch_years
from .metrics import (
    DEFAULT_METRIC as DEFAULT_METRIC,
    METRICS as METRICS,
    Metric as Metric,
    metric_named as metric_named,
)
from .points import (
    checked_points as checked_points,
    kept_columns as kept_columns,
    read_points as read_points,
)
from .reading import (
    preview_observations as preview_observations,
    read_observations as read_observations,
)
from .request import parse_years as parse_years
from .schema.days import checked_rows as checked_rows
from .schema.sites import SiteNames as SiteNames
from .schema.table import (
    SAVED as SAVED,
    checked_observations as checked_observations,
    unsaid as unsaid,
)
from .understanding import TableUnderstanding as TableUnderstanding, Understanding as Understanding
