from .areas.choropleth import AreaMaps as AreaMaps
from .areas.one_area import AreaDraws as AreaDraws, people_columns as people_columns
from .areas.table import (
    OUTDOOR_AIR as OUTDOOR_AIR,
    PEOPLE_SOURCE as PEOPLE_SOURCE,
    AreaFigures as AreaFigures,
    area_figures as area_figures,
    covered_words as covered_words,
    rounded as rounded,
)
from .fitting import fit as fit
from .maps.aqi import CATEGORIES as CATEGORIES, category_of as category_of
from .maps.dataset import as_dataset as as_dataset
from .maps.differences import Evidence as Evidence, joint_deviation as joint_deviation
from .maps.findings import (
    BandWidths as BandWidths,
    DaysAbove as DaysAbove,
    Finding as Finding,
    LandUnder as LandUnder,
    LevelAndTrend as LevelAndTrend,
    Trend as Trend,
)
from .maps.kind import (
    NOT_LEGAL as NOT_LEGAL,
    Column as Column,
    MapKind as MapKind,
    MapSetting as MapSetting,
    Quantity as Quantity,
    in_kind_of as in_kind_of,
    kind_of_year as kind_of_year,
    picked_by_tau as picked_by_tau,
)
from .maps.kinds import MAP_KINDS as MAP_KINDS, QUANTITIES as QUANTITIES
from .maps.rasters import HALF_BAND as HALF_BAND, LEVELS as LEVELS, Maps as Maps
from .maps.scale import AQI_SCALE as AQI_SCALE, NumberFormat as NumberFormat, Scale as Scale
from .opening import open_posterior as open_posterior
from .posterior import (
    Posterior as Posterior,
    convergence_of as convergence_of,
    draws_at as draws_at,
    draws_of as draws_of,
    draws_over as draws_over,
    maps_of as maps_of,
    reading_of as reading_of,
    region_of as region_of,
    reminders_of as reminders_of,
    tree_of as tree_of,
)
from .questions.bands import SURE as SURE, TAUS as TAUS, Bands as Bands
from .questions.charts import (
    Columns as Columns,
    chart_years as chart_years,
    days_above_columns as days_above_columns,
    history_columns as history_columns,
    measured_columns as measured_columns,
    measured_count_columns as measured_count_columns,
    measured_day_columns as measured_day_columns,
    quantile_curve_columns as quantile_curve_columns,
    slope_curve_columns as slope_curve_columns,
)
from .questions.checks import quantile_levels as quantile_levels, years_near as years_near
from .questions.draws import LocalDraws as LocalDraws
from .questions.turning import Turning as Turning, turning_of as turning_of
from .shipped import (
    has_shipped_tour as has_shipped_tour,
    path_of as path_of,
    shipped_held_out as shipped_held_out,
    shipped_posteriors as shipped_posteriors,
    shipped_tour_file as shipped_tour_file,
    title_and_model as title_and_model,
)
from .storage.netcdf import tree_bytes as tree_bytes
